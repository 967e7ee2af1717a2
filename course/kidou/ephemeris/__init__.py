"""Where the Sun is."""

from ._sun import sun_direction

__all__ = ["sun_direction"]
