"""The explorer's pictures of one step: image, light curve, spectrum and map."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import astropy.units as u
import numpy as np

from kidou import xray
from kidou.core import Intervals
from kidou.core._for_widgets import from_unix
from kidou.xray._for_widgets import channel_column, has_channels, image_planes, limits

from ..views._clock import Clock
from ..views._light_curve import LightCurve
from ..views._orbit_map import OrbitMap
from ._event_image import EventImage
from ._framing import bin_for, fit_to, only, track_of
from ._spectrum_plot import SpectrumPlot
from ._step_forms import whole_span

_LARGEST_IMAGE = 1600


def picture(events: xray.EventList, plane: str) -> xray.Image | None:
    """The image in one of the `image_planes`, binned if it would be huge."""
    columns = image_planes(events).get(plane)
    if columns is None:
        return None
    side = max(high - low for low, high in (limits(events, name) for name in columns))
    return xray.image(events, columns, side // _LARGEST_IMAGE + 1)


def removed(before: xray.EventList, after: xray.EventList) -> xray.EventList:
    """The events that a step removed, in the time that it removed if it was a cut on time."""
    rest = before._among(~after._mask)
    lost = before.gti - after.gti
    return dataclasses.replace(rest, gti=lost) if lost.duration > 0 else rest


def _products(
    events: xray.EventList, bin_size: u.Quantity
) -> tuple[xray.LightCurve, xray.Spectrum | None]:
    curve = xray.light_curve(events, bin_size)
    return curve, xray.spectrum(events) if has_channels(events) else None


class Views:
    """Each picture is made again only if its events have changed.

    ``add`` is handed a cut that keeps, or removes, each span, band or shape that is drawn on one.
    """

    def __init__(self, add: Callable[[xray.Cut], None]) -> None:
        self.clock = Clock(*from_unix([0, 1]))
        self.image = EventImage()
        self.light_curve = LightCurve(clock=self.clock, log_scale=True, height=170)
        self.spectrum = SpectrumPlot(height=186)
        self.map = OrbitMap(clock=self.clock)
        self.parts = dict(vars(self))
        self._framed: tuple[xray.Observation | None, float, float] = (None, 0, 0)
        self._shown: tuple[object, ...] = ()
        self._behind = functools.lru_cache(1)(_products)
        self._add, self._removing = add, False
        self.light_curve.observe(self._by_time, "selection")
        self.spectrum.observe(self._by_band, "selection")
        self.image.observe(self._by_region, "region")

    def use(self, observation: xray.Observation, sensor: str) -> None:
        """Frame the pictures, unless they are framed for a sensor that was run at the same time."""
        own = only(observation, [sensor])
        (start, stop), size = own._span, bin_for(own)
        old, old_start, old_stop = self._framed
        if old is observation and max(abs(start - old_start), abs(stop - old_stop)) <= 0.05 * (
            stop - start
        ):
            return
        self._framed = observation, start, stop
        fit_to(own, self.clock)
        self.light_curve._first["bin_size"], self._shown = size, ()
        self.map.track = track_of(observation)
        self.light_curve._show(
            bin_size=size, track=self.map.track, view=None, curves=None, backdrop=None
        )

    def show(self, before: xray.EventList, after: xray.EventList, view: str, plane: str) -> None:
        if self._shown == (before, after, view, plane):
            return
        self._shown = (before, after, view, plane)
        events = (
            before if view == "before" else after if view == "after" else removed(before, after)
        )
        size = self.light_curve.bin_size
        curve, spectrum = _products(events, size)
        behind_curve = behind_spectrum = None
        if events is not before:
            behind_curve, behind_spectrum = self._behind(before, size)
        self.light_curve._show(curves=curve, backdrop=behind_curve)
        with self.spectrum.hold_sync():
            self.spectrum.backdrop, self.spectrum.spectrum = behind_spectrum, spectrum
        with self.image.hold_sync():
            self.image.bad_pixels = after.bad_pixels
            self.image.image = picture(events, plane)
            self.image._explain(events)
        lost = before.gti - after.gti
        self.map.highlight = before.clock.time(np.c_[lost.start, lost.stop]) if lost else None

    def arm(self, mode: str, shape: str) -> None:
        """Set what a drag does: "pan", "keep" or "remove"."""
        cutting, self._removing = mode != "pan", mode == "remove"
        self.light_curve.selecting = self.spectrum.selecting = cutting
        self.image.tool = shape if cutting else "pan"
        if cutting:
            import regions  # noqa: F401  (slow to import, so do it while the mouse is on its way)

    def _by_time(self, change: Any) -> None:
        plot = self.light_curve
        if change["new"] and plot.curves:
            events = next(iter(plot.curves.values())).events
            span = Intervals(
                [[round(float(events.clock.seconds(end)), 1) for end in change["new"]]]
            )
            self._add(xray.Times(whole_span(events) - span if self._removing else span))
            plot.selection = None

    def _by_band(self, change: Any) -> None:
        plot = self.spectrum
        if change["new"] and plot.spectrum:
            low, high = change["new"]
            outside = f"0:{low - 1} " * (low > 0) + f"{high + 1}:"
            ranges = outside if self._removing else f"{low}:{high}"
            self._add(xray.Ranges(f"{channel_column(plot.spectrum.events)}={ranges}"))
            plot.selection = []

    def _by_region(self, change: Any) -> None:
        plot = self.image
        if change["new"] and plot.image:
            self._add(xray.Region("-" * self._removing + change["new"], plot.image.columns))
            plot.region = ""

    def close(self) -> None:
        for part in self.parts.values():
            part.close()
