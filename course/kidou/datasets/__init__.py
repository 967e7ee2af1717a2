"""The data sets of the course: real ones to download, and simulated ones to build."""

from ._catalogue import DataSet, catalogue, get, locate
from ._observations import lockman_hole, swift

__all__ = ["DataSet", "catalogue", "get", "locate", "lockman_hole", "swift"]
