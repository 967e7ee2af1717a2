"""A spectrum."""

from typing import Any, ClassVar

import traitlets as t

from kidou import xray
from kidou.core._i18n import N_, _
from kidou.xray._files._columns import gain

from .. import _plot
from .._widget import Widget, packed, reference, script, style


class SpectrumPlot(Widget):
    """Counts against energy, or against channel where the instrument's scale is not known."""

    spectrum = t.Instance(xray.Spectrum, allow_none=True)
    backdrop = t.Instance(xray.Spectrum, allow_none=True, help="Drawn in grey behind it.")
    log_scale = t.Bool(True).tag(sync=True)
    group = t.Int(8, min=1, help="Channels to a bin.").tag(sync=True)
    selecting = t.Bool(False, help="Whether a drag selects a band, and does not pan.").tag(
        sync=True
    )
    selection: t.List[int] = t.List(help="The first and last channel selected last.").tag(sync=True)
    height = t.Int(240, min=100, help="In pixels.").tag(sync=True)
    _figure = reference()
    _data = t.Dict().tag(sync=True)

    _esm, _css = script(__file__, "export", "scales", "plot"), style(__file__)
    _TEXT: ClassVar = {
        "title": N_("Spectrum"),
        "log": N_("Log scale"),
        "group": N_("Channels a bin"),
        "energy": N_("Energy (keV)"),
        "channel": N_("Channel"),
        "empty": N_("There are no events to plot."),
        "keys": N_("Drag or use the arrow keys to pan; + and − zoom."),
    }

    def __init__(self, spectrum: xray.Spectrum | None = None, **traits: Any) -> None:
        pens = [(_plot.GREY, 1, 0.85), (_plot.COLOURS[0], 1.2, 1.0)]
        figure = self._own(_plot.figure(pens, "", _("counts a bin")))
        super().__init__(spectrum=spectrum, _figure=figure, **traits)
        self._first = (self.log_scale, self.group)

    def reset(self) -> None:
        """Go back to the first scale and bins, and to all channels."""
        self.log_scale, self.group = self._first
        self.send({"type": "home"})

    def _on_reset(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self.reset()

    @t.observe("spectrum", "backdrop")
    def _draw(self, _change: object) -> None:
        main, behind = self.spectrum, self.backdrop
        with self.hold_sync():
            self._credit([main.events.provenance] if main else [])
            self._data = (
                {
                    "first": int(main.channel[0]),
                    "gain": gain(main.events),
                    "counts": packed(main.counts, "<u4"),
                    "backdrop": behind and packed(behind.counts, "<u4"),
                }
                if main
                else {}
            )
