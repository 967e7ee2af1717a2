"""The CCD: its defects, and how it records a cloud of charge."""

from dataclasses import dataclass

import numpy as np

from kidou.core._types import Array, Floats

from .._missions._suzaku import GRADES, KEV_PER_CHANNEL

# RandomState, because NumPy promises never to change its streams: every install gets these events.
Random = np.random.RandomState

SIZE = 1024
CORNER_RADIUS = 200
INJECTION_ROWS = (*range(52, 971, 54), 1022)
_SPLIT_THRESHOLD = 20


@dataclass(frozen=True)
class Chip:
    """One sensor's STATUS for each [ACTY, ACTX], and its bad pixels as (x, y) rows."""

    status: Array
    hot: Array
    flickering: Array


def make_chip(random: Random) -> Chip:
    status = np.zeros((SIZE, SIZE), dtype=np.uint32)

    def mark(lines: Array, places: Array | tuple[int, ...], bits: dict[int, int]) -> None:
        for step, bit in bits.items():
            near = np.asarray(places) + step
            lines[near[(near >= 0) & (near < SIZE)]] |= np.uint32(1 << bit)

    mark(status, INJECTION_ROWS, {0: 31, -1: 28, -2: 15, 1: 29, 2: 18, 3: 9})
    mark(status.T, random.choice(SIZE, 20, replace=False), {0: 20, -1: 12, 1: 12, -2: 4, 2: 4})
    mark(status.T, (255, 511, 767), {0: 17, 1: 17, -1: 8, 2: 8, -2: 2, 3: 2})
    for lines in (status, status.T):
        mark(lines, (0, SIZE - 1), {0: 23, -1: 19, 1: 19, -2: 7, 2: 7})
    y, x = np.ogrid[:SIZE, :SIZE]
    to_corner = np.hypot(np.minimum(x, SIZE - 1 - x), SIZE - 1 - y)
    status[to_corner <= CORNER_RADIUS] |= np.uint32(1 << 16)

    # These are not in the calibration's list of bad pixels, so only cleansis can find them.
    sound = np.argwhere(status.T == 0)
    bad = sound[random.choice(len(sound), 60, replace=False)]
    return Chip(status, bad[:10], bad[10:])


def channels(random: Random, energy: Floats) -> Array:
    """The PI of each energy in keV, blurred by 135 eV FWHM at 5.9 keV."""
    sigma = 0.135 / 2.355 * np.sqrt(energy / 5.9)
    measured = (energy + sigma * random.standard_normal(len(energy))) / KEV_PER_CHANNEL
    return np.clip(measured, 3 * _SPLIT_THRESHOLD, 4095).astype(np.int16)


_PATTERNS = np.zeros((12, 12, 9), dtype=np.int16)  # grade, one of twelve draws, pixel
for _grade, (_name, _lit) in GRADES.items():
    for _draw in range(12):
        _PATTERNS[_grade, _draw, list(_lit[_draw % len(_lit)])] = 1


def pulse_heights(random: Random, grade: Array, pha: Array) -> tuple[Array, Array]:
    """The 3×3 pulse heights (PHAS) of each event, and its grade.

    The centre is the highest, lit neighbours reach the split threshold, and together they make up
    the PHA. An event with too little charge for its pattern becomes a single pixel.
    """
    count = len(grade)
    lit = _PATTERNS[grade, random.randint(0, 12, count, dtype=np.int8)]
    share = pha // (lit.sum(axis=1, dtype=np.int16) + 1) - 1
    faint = share < _SPLIT_THRESHOLD
    lit[faint] = 0
    room = np.maximum(share - _SPLIT_THRESHOLD, 0).astype(np.int32)
    draws = np.frombuffer(random.bytes(9 * count), dtype=np.uint8).reshape(count, 9)
    heights = lit * (_SPLIT_THRESHOLD + (room[:, None] * draws >> 8)).astype(np.int16)
    centre = pha - heights.sum(axis=1, dtype=np.int16)
    noise = (draws & 3).astype(np.int16) + (draws >> 2 & 3) - 3
    heights += noise * (1 - lit)
    heights[:, 0] = centre
    return heights, np.where(faint, 0, grade).astype(np.int16)
