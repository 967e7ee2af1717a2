"""What a telescope or a radar would measure of a path, and how that depends on its first state."""

import erfa
import numpy as np

from kidou.core._time import DAY
from kidou.core._types import Array, Floats
from kidou.ephemeris._de405 import barycentric

from ._forces import GM_SUN, LIGHT
from ._observations import Radar
from ._trajectory import Trajectory

_SPIN = 7.292115e-5 * DAY
_DOPPLER_STEP = 2.0**-12  # 21 s, and exact in binary


def _length(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def light_margin(state: Floats) -> float:
    """More days than light can need, from a body near this state to the Earth."""
    return (2 * float(_length(state[:3])) + 12) / LIGHT


def sightings(path: Trajectory, rows: Array) -> tuple[Floats, Floats]:
    """The vectors from each observer to where the light left, and their (3, 6) derivatives.

    These are astrometric: no aberration, refraction or bending of light.
    """
    state = path.state(rows["day"])
    # The Sun moves too while the light is under way. One straight-line guess of the delay leaves
    # milliseconds, over which the path is straight.
    delay = _length(state[:, :3] - rows["observer"]) / LIGHT
    delay = _length(state[:, :3] - delay[:, None] * state[:, 3:] - rows["observer"]) / LIGHT
    columns = path.columns(rows["day"] - delay)
    velocity = columns[:, 3:, 0] + rows["sun"]
    sight = columns[:, :3, 0] - rows["observer"] - delay[:, None] * rows["sun"]
    sight -= (_length(sight) / LIGHT - delay)[:, None] * velocity
    partials = columns[:, :3, 1:]
    along = np.einsum("ni,nik->nk", sight / _length(sight)[:, None], partials)
    return sight, partials - velocity[:, :, None] * along[:, None, :] / LIGHT


def optical(path: Trajectory, rows: Array) -> tuple[Floats, Floats, Floats]:
    """Observed minus computed RA cos δ and Dec in arcseconds, the derivatives, and the ranges."""
    sight, partials = sightings(path, rows)
    distance = _length(sight)
    ra, dec = np.arctan2(sight[:, 1], sight[:, 0]), np.arcsin(sight[:, 2] / distance)
    east = np.column_stack([-np.sin(ra), np.cos(ra), np.zeros_like(ra)])
    north = np.column_stack([-np.sin(dec) * np.cos(ra), -np.sin(dec) * np.sin(ra), np.cos(dec)])
    turn = (np.radians(rows["ra"]) - ra + np.pi) % (2 * np.pi) - np.pi
    residuals = np.column_stack([turn * np.cos(dec), np.radians(rows["dec"]) - dec])
    design = np.stack([east, north], axis=1) @ partials / distance[:, None, None]
    return residuals * erfa.DR2AS, design * erfa.DR2AS, distance


def _station(site: Floats, pole: Floats, day: Floats, later: Floats) -> Floats:
    """The barycentric place of a site, some days after the time for which it is given."""
    angle, axial = (_SPIN * later)[..., None], pole * np.sum(site * pole, axis=-1, keepdims=True)
    turned = axial + (site - axial) * np.cos(angle) + np.cross(pole, site) * np.sin(angle)
    return barycentric("earth", day + later)[..., :3] + turned


def _leg(station: Floats, body: Floats, sun: Floats) -> Floats:
    """The light time in days, with the Sun's Shapiro delay."""
    apart, round_sun = _length(body - station), _length(body - sun) + _length(station - sun)
    return (
        apart + 2 * GM_SUN / LIGHT**2 * np.log((round_sun + apart) / (round_sun - apart))
    ) / LIGHT


def echoes(path: Trajectory, radar: Radar) -> tuple[Floats, Floats]:
    """The computed delays in µs or Doppler shifts in Hz, and their derivatives."""
    day, transmitter, receiver, pole = radar._geometry
    later = np.array([-_DOPPLER_STEP, 0, _DOPPLER_STEP])[:, None] + np.zeros_like(day)
    arrival, sun = _station(receiver, pole, day, later), barycentric("sun", day + later)
    down = np.zeros_like(later)
    for _iteration in range(4):
        centre = sun[..., :3] - down[..., None] * sun[..., 3:]
        body = path.state(day + later - down)[..., :3] + centre
        down = _leg(arrival, body, centre)
    up = down
    for _iteration in range(3):
        departure = _station(transmitter, pole, day, later - np.nan_to_num(down + up))
        up = _leg(departure, body, centre)
    outward = sum((body - end) / _length(body - end)[..., None] for end in (arrival, departure))
    partials = np.einsum("tni,tnik->tnk", outward, path.columns(day + later - down)[..., :3, 1:])
    both = np.concatenate([(down + up)[..., None], partials / LIGHT], axis=-1)
    shift = -1e6 * radar._rows["mhz"][:, None] * (both[2] - both[0]) / (2 * _DOPPLER_STEP)
    computed = np.where(radar.is_doppler[:, None], shift, both[1] * DAY * 1e6)
    return computed[:, 0], computed[:, 1:]
