"""The data sets of the course: real ones to download, and simulated ones to build."""

from ._asteroids import apophis, tc3
from ._catalogue import DataSet, catalogue, get, locate
from ._observations import lockman_hole, swift
from ._shield import nustar_shield
from ._vlbi import ivs_session, yamaguchi

__all__ = [
    "DataSet",
    "apophis",
    "catalogue",
    "get",
    "ivs_session",
    "locate",
    "lockman_hole",
    "nustar_shield",
    "swift",
    "tc3",
    "yamaguchi",
]
