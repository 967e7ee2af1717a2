"""Facts about Suzaku's XIS: its clock, the grades and the STATUS bits."""

import numpy as np

from kidou.core import MissionClock
from kidou.core._i18n import N_
from kidou.core._types import Array

SUZAKU_CLOCK = MissionClock(51544, 7.428703703703700e-4)
KEV_PER_CHANNEL = 0.00365
X_RAY_GRADES = (0, 2, 3, 4, 6)

# PHAS holds the centre and then its neighbours, numbered   6 7 8
#                                                           4 0 5
# Each grade lists neighbours that are lit in its patterns. 1 2 3
GRADES: dict[int, tuple[str, tuple[tuple[int, ...], ...]]] = {
    0: (N_("single pixel"), ((),)),
    1: (N_("single, with a detached corner"), ((8,), (6,), (1,), (3,))),
    2: (N_("split vertically"), ((7,), (2,))),
    3: (N_("split to the left"), ((4,),)),
    4: (N_("split to the right"), ((5,),)),
    5: (N_("split, with a touching corner"), ((5, 8), (4, 1), (7, 6), (2, 3))),
    6: (N_("L or square"), ((5, 7), (4, 7), (2, 4), (2, 5), (5, 7, 8), (4, 6, 7))),
    7: (N_("large, beyond 3×3"), ((1, 2, 3, 4, 5, 6, 7, 8), (1, 2, 7, 8), (3, 4, 5, 6), (2, 7))),
    9: (N_("large, within 3×3"), ((4, 5, 7), (2, 4, 7), (4, 5))),
    10: (N_("split, reaching the 5×5 ring"), ((5,), (4,), (7,), (2,))),
    11: (N_("square, with the corner highest"), ((5, 7, 8),)),
}

STATUS_BITS = {
    1: N_("edge of the area-discrimination window"),
    2: N_("2 pixels from a segment boundary"),
    3: N_("2 pixels from the part before a bad column"),
    4: N_("2 pixels from a bad column"),
    5: N_("2 pixels from a hot pixel"),
    6: N_("2 pixels from a flickering pixel"),
    7: N_("2 pixels from the frame's edge"),
    8: N_("1 pixel from a segment boundary"),
    9: N_("3rd row after an injection row"),
    10: N_("1 pixel from the part before a bad column"),
    11: N_("on the part before a bad column"),
    12: N_("1 pixel from a bad column"),
    13: N_("1 pixel from a hot pixel"),
    14: N_("1 pixel from a flickering pixel"),
    15: N_("2nd row before an injection row"),
    16: N_("calibration-source area"),
    17: N_("on a segment boundary"),
    18: N_("2nd row after an injection row"),
    19: N_("1 pixel from the frame's edge"),
    20: N_("on a bad column"),
    21: N_("on a hot pixel"),
    22: N_("on a flickering pixel"),
    23: N_("on the frame's edge"),
    24: N_("outside the area-discrimination window"),
    25: N_("on another bad pixel"),
    28: N_("1st row before an injection row"),
    29: N_("1st row after an injection row"),
    30: N_("on an injection row read as AP4 or AP256"),
    31: N_("on a charge-injection row"),
}


def actx(segment: Array, rawx: Array) -> Array:
    """The column on the chip. Segments B and D are read out from right to left."""
    return np.asarray(256 * segment + np.where(segment % 2, 255 - rawx, rawx))
