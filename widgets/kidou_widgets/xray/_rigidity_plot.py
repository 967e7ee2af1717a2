"""Count rate against cut-off rigidity."""

from typing import Any, ClassVar

import traitlets as t

from kidou import xray
from kidou.core._i18n import N_, _
from kidou.core._time import from_unix
from kidou.orbit import Track

from .. import _plot
from .._traits import milliseconds
from .._widget import Widget, packed, reference, script, style
from ..views._clock import Clock
from ..views._light_curve import Curves, CurvesTrait


class RigidityPlot(Widget):
    """A dot for each quiet bin of the light curves, and a ring round the one at the ``clock``."""

    curves = CurvesTrait()
    track = t.Instance(Track, allow_none=True)
    clock = reference(Clock)
    log_scale = t.Bool(False).tag(sync=True)
    height = t.Int(240, min=100, help="In pixels.").tag(sync=True)
    _figure = reference()
    _data = t.Dict().tag(sync=True)

    _esm, _css = script(__file__, "time", "export", "scales", "plot"), style(__file__)
    _TEXT: ClassVar = {
        "title": N_("Rate against rigidity"),
        "log": N_("Log scale"),
        "left_out": N_("No dot now: SAA, or no good time"),
    }

    def __init__(
        self,
        curves: Curves | None = None,
        track: Track | None = None,
        *,
        clock: Clock | None = None,
        **traits: Any,
    ) -> None:
        if clock is None:
            clock = self._own(Clock(*(track.time[[0, -1]] if track else from_unix([0, 1]))))
        pens = [(colour, 3.5, 0.6) for colour in _plot.COLOURS]
        figure = self._own(_plot.figure(pens, _("Cut-off rigidity (GV)"), _("counts/s")))
        super().__init__(curves=curves, track=track, clock=clock, _figure=figure, **traits)
        self._first_log = self.log_scale
        self._ready = True
        self._draw(None)

    def reset(self) -> None:
        """Go back to the first scale."""
        self.log_scale = self._first_log

    def _on_reset(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self.reset()

    @t.observe("curves", "track")
    def _draw(self, _change: object) -> None:
        if not self._ready:
            return
        curves, sets = self.curves, []
        for (name, curve), colour in zip(curves.items(), _plot.COLOURS, strict=False):
            if self.track:
                relation = xray.rigidity_relation(curve, self.track)
                columns = {"time": milliseconds(curve.time), "cor": relation.cor.value}
                columns |= {"rate": curve.rate.value, "error": curve.error.value}
                shown = {key: packed(values[relation.quiet]) for key, values in columns.items()}
                sets.append(
                    {
                        "name": name,
                        "colour": colour,
                        "width": float(curve.bin_size.value) * 1000,
                        **shown,
                    }
                )
        with self.hold_sync():
            self._data = {"sets": sets}
            self._credit(curve.provenance for curve in curves.values())
