"""Results as files for other programs."""

from ._tour import write_kmz

__all__ = ["write_kmz"]
