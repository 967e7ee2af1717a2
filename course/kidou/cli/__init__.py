"""The ``kidou`` command. Each subcommand is one module, which imports its work only when run."""

from ._main import main

__all__ = ["main"]
