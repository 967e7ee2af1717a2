"""A simulator of Suzaku's Lockman Hole observation, which writes it as the archive would."""

from ._archive import FILES_VERSION, simulate_lockman_hole

__all__ = ["FILES_VERSION", "simulate_lockman_hole"]
