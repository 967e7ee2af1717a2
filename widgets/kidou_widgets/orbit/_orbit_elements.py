"""The six elements, as an ellipse in space and as a track on the ground."""

from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np

from kidou import orbit
from kidou.core import KidouError
from kidou.core._for_widgets import N_, _
from kidou.orbit._for_widgets import EARTH_RADIUS_KM, Ellipse, ellipse

from ..shapes import Arc, Path, Plane, Point, Shape, Vector
from ..views._board import Board
from ..views._globe import Globe
from ._orbit_designer import OrbitDesigner

# Round figures for each kind of orbit: height, eccentricity, inclination, node, perigee, anomaly.
# None is Sun-synchronous, as finding such an orbit is an exercise.
_PRESETS = {
    N_("Suzaku"): (566, 0, 31.4, 141, 181, 179),
    N_("Space station"): (420, 0, 51.6, 60, 90, 0),
    "GPS": (20182, 0.01, 55, 60, 90, 0),
    N_("Geostationary"): (35786, 0, 0, 0, 0, 175),
    N_("Michibiki"): (35786, 0.08, 41, 60, 270, 200),
    N_("Molniya"): (20184, 0.74, 63.4, 60, 270, 0),
}
_ORBIT, _NODE, _TILT, _PERIGEE, _FAINT = "#ffd166", "#6cc4ff", "#7be0b0", "#f5a3d0", "#b7c2d0"


class OrbitElements(Board):
    """Six sliders and presets, with the ellipse and its angles on a globe, and the ground track.

    The parts are ``controls``, ``globe``, ``clock`` and ``map``. ``elements`` and the names in
    ``controls.values`` are those of `OrbitDesigner`.
    """

    def __init__(self, *, playing: bool = False, **traits: Any) -> None:
        self._designer = designer = self._own(OrbitDesigner(playing=playing))
        self.controls, self.clock, self.map = designer.sliders, designer.clock, designer.map
        self.globe = Globe(
            clock=self.clock, title=_("The orbit in space"), azimuth=100, elevation=28, height=310
        )
        super().__init__(**traits)
        names = list(self.controls.values)
        self.controls._presets = [
            [_(label), dict(zip(names, values, strict=True))] for label, values in _PRESETS.items()
        ]
        self._arrange([(350, [self.controls]), (380, [self.globe]), (420, [self.map, self.clock])])
        self._follow(self.controls, self._draw, "values")
        self._draw(None)

    @property
    def elements(self) -> orbit.Elements:
        """The last possible orbit that the sliders gave."""
        return self._designer.elements

    def _draw(self, _change: object) -> None:
        values, track = self.controls.values, self.map.track
        time, a = track.time[::120], EARTH_RADIUS_KM + values["height"]
        try:
            steps = orbit.kepler_steps(self._designer._elements(**values), time)
            angles = steps.ascending_node.value, steps.argument_of_perigee.value
            flying = [Point(track.position, time=track.time, color="#ff6a2b", size=12)]
        except KidouError:  # the sliders say why; the ellipse shows it
            angles = np.full(len(time), values["node"]), np.full(len(time), values["perigee"])
            flying = []
        figure = ellipse(time, a, values["eccentricity"], values["inclination"], *angles)
        self.globe.shapes = (*_figure(figure, a, values["eccentricity"], time), *flying)


def _figure(orbit: Ellipse, a: float, e: float, time: Any) -> list[Shape]:
    rim = max(1.5 * EARTH_RADIUS_KM, 1.1 * a * (1 + e)) * u.km
    # The inclination is the angle between the two planes, seen along the line of nodes.
    level, rising = np.cross(orbit.north, orbit.node), np.cross(orbit.normal, orbit.node)
    corner, size = 0.88 * rim * orbit.node, 0.26 * rim
    to_perigee = np.stack([0 * orbit.perigee, orbit.perigee], 1) * 0.8 * rim
    wedge = np.stack([corner + size * level, corner, corner + size * rising], 1)
    drifting = [
        Vector(rim * orbit.node, color=_NODE, label=_("ascending node")),
        Path(to_perigee, color=_PERIGEE, width=1),
        Path(orbit.outline * u.km, color=_ORBIT, width=2.4),
        Arc(orbit.equinox, orbit.node, 0.88 * rim, axis=orbit.north, color=_NODE, label="Ω"),
        Arc(orbit.node, orbit.perigee, 0.8 * rim, axis=orbit.normal, color=_PERIGEE, label="ω"),
        Arc(level, rising, size, axis=orbit.node, centre=corner, color=_TILT, label="i"),
        Path(wedge, color=_TILT, width=1),
        Point(orbit.outline[:, 0] * u.km, color=_PERIGEE, label=_("perigee"), size=7),
    ]
    return [
        Plane(orbit.north[0], rim, color=_FAINT, label=_("equator")),
        Plane(orbit.normal, rim, color=_ORBIT, time=time),
        Vector(1.05 * rim * orbit.equinox[0], color=_FAINT, label=_("vernal equinox")),
        Vector(0.95 * rim * orbit.north[0], color=_FAINT, label=_("north")),
        *(replace(shape, time=time) for shape in drifting),
    ]
