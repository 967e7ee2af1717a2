"""A spectrum."""

import math
from typing import Any, ClassVar

import astropy.units as u
import traitlets as t

from kidou import xray
from kidou.core import KidouError
from kidou.core._i18n import N_, _
from kidou.xray._files._columns import gain

from .. import _plot
from .._widget import Widget, reference, script, style
from ._counts import packed_counts


class _RangeTrait(t.TraitType[Any, Any]):
    """A low and a high end as plain numbers, or None. Energies are taken in keV."""

    def validate(self, obj: Any, value: Any) -> tuple[float, float]:
        try:
            low, high = (float(u.Quantity(end, u.keV).value) for end in value)
        except (TypeError, ValueError):
            low = high = math.nan
        if not -math.inf < low < high < math.inf:
            raise KidouError(_("view takes a low and a high end, such as (6.3, 6.5) * u.keV."))
        return low, high


class SpectrumPlot(Widget):
    """Counts against energy, or against channel where the instrument's scale is not known.

    The browser holds every channel, so it zooms and bins without the kernel.
    """

    spectrum = t.Instance(xray.Spectrum, allow_none=True)
    backdrop = t.Instance(xray.Spectrum, allow_none=True, help="Drawn in grey behind it.")
    log_scale = t.Bool(True).tag(sync=True)
    group = t.Int(0, min=0, help="Channels to a bin; 0 follows the zoom.").tag(sync=True)
    view = _RangeTrait(
        None, allow_none=True, help="The keV or channels in sight, or None for all."
    ).tag(sync=True)
    selecting = t.Bool(False, help="Whether a drag selects a band, and does not pan.").tag(
        sync=True
    )
    selection: t.List[int] = t.List(help="The first and last channel selected last.").tag(sync=True)
    height = t.Int(240, min=100, help="In pixels.").tag(sync=True)
    _figure = reference()
    _data = t.Dict().tag(sync=True)

    _esm, _css = script(__file__, "export", "scales", "plot", "counts", "channels"), style(__file__)
    _TEXT: ClassVar = {
        "title": N_("Spectrum"),
        "log": N_("Log scale"),
        "group": N_("Channels a bin"),
        "energy": N_("Energy (keV)"),
        "channel": N_("Channel"),
        "empty": N_("There are no events to plot."),
        "auto": N_("auto"),
        "centre": N_("centre {place}"),
        "from": N_("From"),
        "to": N_("To"),
        "counts": N_("counts / {width}"),
        "hint": N_("Drag to zoom; click a peak to read it."),
        "keys": N_(
            "Drag or pinch to zoom, and click a peak to read it. Enter goes from peak to peak, "
            "arrow keys move the marker and, with Shift, pan; + and − zoom; [ and ] mark the ends "
            "of a band."
        ),
    }

    def __init__(self, spectrum: xray.Spectrum | None = None, **traits: Any) -> None:
        pens = [(_plot.GREY, 1, 0.85), (_plot.COLOURS[0], 1, 0.45), (_plot.COLOURS[0], 1.2, 1.0)]
        figure = self._own(_plot.figure(pens, "", "", top=_plot.STRIP))
        super().__init__(spectrum=spectrum, _figure=figure, **traits)
        self._first = (self.log_scale, self.group, self.view)

    def reset(self) -> None:
        """Go back to the first scale, bins and range."""
        self.log_scale, self.group, self.view = self._first
        self.send({"type": "home"})

    def _on_reset(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self.reset()

    @t.observe("spectrum", "backdrop")
    def _draw(self, _change: object) -> None:
        main, behind, old = self.spectrum, self.backdrop, self._data.get("main")
        data = {"main": _sent(main), "backdrop": _sent(behind)} if main else {}
        with self.hold_sync():
            self._credit([main.events.provenance] if main else [])
            if old and _axis(old) != (main and _axis(data["main"])):
                self.view = None  # it was a range of another instrument
            self._data = data


def _sent(spectrum: xray.Spectrum | None) -> dict[str, Any]:
    if spectrum is None:
        return {}
    counts = packed_counts(spectrum.counts)
    return {"first": int(spectrum.channel[0]), "gain": gain(spectrum.events), "counts": counts}


def _axis(sent: dict[str, Any]) -> tuple[object, ...]:
    return sent["first"], sent["gain"], sent["counts"]["size"]
