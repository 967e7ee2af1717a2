"""A proton's motion through the geomagnetic field: the loops that numba compiles.

Lengths are in units of the IGRF's reference radius, on axes that turn with the Earth.
"""

import math
from typing import Any

import numpy as np

from kidou.core._types import Array, Floats

REFERENCE_KM = 6371.2
FLOOR_KM = 20.0
ESCAPED, GROUNDED, TRAPPED = 0, 1, 2

_ESCAPE = 25.0
_LONGEST = 100.0
_EQUATOR = (6378.137 + FLOOR_KM) / REFERENCE_KM
_POLE = (6356.752 + FLOOR_KM) / REFERENCE_KM
_CURVATURE = 2.99792458e-7 * REFERENCE_KM  # of the path of 1 GV across 1 nT
_TURN = 0.1  # the most that a step may turn the path, in radians
_REACH = 0.04  # the longest step, as a share of the distance from the Earth's centre


def field_at(x: Any, y: Any, z: Any, terms: Floats, degree: int) -> tuple[Any, Any, Any]:
    """The field in nT at one place, or in NumPy at many. ``terms`` is from `_igrf.terms`.

    The solid harmonics come from Cunningham's recursion, which needs no angle and so has no
    trouble at the poles. The gradient of one degree is a sum over those of the next.
    """
    inverse = 1 / (x * x + y * y + z * z)
    x, y, z = x * inverse, y * inverse, z * inverse
    bx, by, bz = 0 * x, 0 * x, 0 * x
    top_cos, top_sin = np.sqrt(inverse), 0 * x
    for m in range(degree + 2):
        cos, sin, last_cos, last_sin = top_cos, top_sin, 0 * x, 0 * x
        for n in range(m, degree + 2):
            bx = bx + (terms[m, n, 0] * cos + terms[m, n, 1] * sin)
            by = by + (terms[m, n, 2] * cos + terms[m, n, 3] * sin)
            bz = bz + (terms[m, n, 4] * cos + terms[m, n, 5] * sin)
            up, back = terms[m, n, 6] * z, terms[m, n, 7] * inverse
            cos, last_cos = up * cos - back * last_cos, cos
            sin, last_sin = up * sin - back * last_sin, sin
        top_cos, top_sin = (
            (2 * m + 1) * (x * top_cos - y * top_sin),
            (2 * m + 1) * (x * top_sin + y * top_cos),
        )
    return bx, by, bz


def trace_back(
    start: Floats, outward: Floats, rigidities: Floats, terms: Floats, reach: Floats, path: Floats
) -> tuple[Array, int]:
    """Follow protons back in time: each one's fate, and how many rows of ``path`` the last filled.

    A step drifts, turns about the field, and drifts again. The turn is Boris's, which keeps the
    speed and the radius of gyration exact. Degree n is left out beyond the distance ``reach[n]``.
    Whenever ``path`` is full, every other point of it is dropped.
    """
    fates = np.full(len(rigidities), TRAPPED, np.int8)
    kept = 0
    for ray in range(len(rigidities)):
        x, y, z = start[0], start[1], start[2]
        ux, uy, uz = outward[0], outward[1], outward[2]
        bend = _CURVATURE / rigidities[ray]
        degree = len(reach) - 1
        bx, by, bz = field_at(x, y, z, terms, degree)
        flown, steps, stride, kept = 0.0, 0, 1, 0
        while flown < _LONGEST:
            if len(path) and steps % stride == 0:
                if kept == len(path) - 1:
                    kept, stride = (kept + 1) // 2, 2 * stride
                    for row in range(kept):
                        for axis in range(3):
                            path[row, axis] = path[2 * row, axis]
                path[kept, 0], path[kept, 1], path[kept, 2] = x, y, z
                kept += 1
            distance = math.sqrt(x * x + y * y + z * z)
            if distance > _ESCAPE:
                fates[ray] = ESCAPED
                break
            if steps and (x * x + y * y) / _EQUATOR**2 + z * z / _POLE**2 < 1:
                fates[ray] = GROUNDED
                break
            while degree > 1 and distance > reach[degree]:
                degree -= 1
            while degree < len(reach) - 1 and distance < reach[degree + 1]:
                degree += 1
            strength = math.sqrt(bx * bx + by * by + bz * bz)
            half = 0.5 * min(_TURN / (bend * strength), _REACH * distance)
            x, y, z = x + half * ux, y + half * uy, z + half * uz
            bx, by, bz = field_at(x, y, z, terms, degree)
            tx, ty, tz = bend * half * bx, bend * half * by, bend * half * bz
            vx, vy, vz = ux + ty * uz - tz * uy, uy + tz * ux - tx * uz, uz + tx * uy - ty * ux
            scale = 2 / (1 + tx * tx + ty * ty + tz * tz)
            ux += scale * (ty * vz - tz * vy)
            uy += scale * (tz * vx - tx * vz)
            uz += scale * (tx * vy - ty * vx)
            x, y, z = x + half * ux, y + half * uy, z + half * uz
            flown += 2 * half
            steps += 1
        if len(path):
            path[kept, 0], path[kept, 1], path[kept, 2] = x, y, z
            kept += 1
    return fates, kept
