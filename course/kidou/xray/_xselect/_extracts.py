"""The products that ``extract`` has made, for ``save`` and ``plot``."""

import dataclasses
from collections.abc import Callable

import astropy.units as u

from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import _

from .._files._columns import has_channels
from .._files._events import EventList
from .._products._image import image
from .._products._light_curve import LightCurve, light_curve
from .._products._spectrum import spectrum_in
from ._command import Command, as_flag, as_integer, as_number
from ._settings import Settings
from ._text_plots import Product

PARAMETERS = ("exposure", "binsize_t", "xybinsize_t", "phalcut_t", "phahcut_t", "offset")

Maker = Callable[[EventList], Product | EventList]


def makers(
    kinds: set[str], command: Command, settings: Settings, events: EventList
) -> dict[str, Maker]:
    """How to make each product that the command asks for. "all" is what these events allow."""
    plane, everything = settings.plane(events), "all" in kinds
    found: dict[str, Maker] = {}
    if everything or "events" in kinds:
        found["events"] = lambda kept: kept
    if everything or "curve" in kinds:
        found["curve"] = _curve_maker(command, settings.binsize)
    if "image" in kinds or (everything and set(plane) <= set(events.columns)):
        binning = command.get("xybinsize_t", as_integer, settings.binning(events))
        found["image"] = lambda kept: image(kept, plane, binning)
    if "spectrum" in kinds or (everything and has_channels(events)):
        column, weighted = settings.channel(events), settings.weighted_map(events)
        found["spectrum"] = lambda kept: spectrum_in(kept, column, weighted)
    return found | {"goodtime": lambda kept: kept}


def _curve_maker(command: Command, bin_size: float) -> Maker:
    size = command.get("binsize_t", as_number, bin_size) * u.s
    least, offset = command.get("exposure", as_number, 0.99), command.get("offset", as_flag, True)
    ends = command.get("phalcut_t", as_integer, 0), command.get("phahcut_t", as_integer, 2**31)
    band = ends if {"phalcut_t", "phahcut_t"} & set(command.named) else None

    def make(events: EventList) -> LightCurve:
        curve = light_curve(events, size, band, min_fraction=least)
        if events.gti and not len(curve):
            warn(_("No bin is exposed enough. Set a shorter binsize, or add exposure=0."))
        return dataclasses.replace(curve, _offset=offset)

    return make


class Extracts:
    """Each product with the way to make it, so that it can follow a change made elsewhere."""

    def __init__(self) -> None:
        self._makers: dict[str, Maker] = {}
        self._made: dict[str, Product | EventList] = {}
        self.origins: dict[str, object] = {}
        """What each was made of, in the terms of whoever asked for it."""

    def __contains__(self, kind: str) -> bool:
        return kind in self._makers

    def make(self, new: dict[str, Maker], events: EventList, origin: object) -> None:
        self._made |= {kind: maker(events) for kind, maker in new.items()}
        self._makers |= new
        self.origins |= dict.fromkeys(new, origin)

    def outdate(self) -> None:
        """Make each product again when it is next asked for."""
        self._made = {}

    def drop(self, kind: str) -> None:
        self._makers.pop(kind, None)

    def get(
        self, kind: str, present: Callable[[], EventList], origin: object
    ) -> Product | EventList:
        if kind not in self._makers:
            word = "events" if kind == "goodtime" else kind
            raise KidouError(
                _("That has not been extracted. First type: extract {name}").format(name=word)
            )
        if kind not in self._made:
            self.make({kind: self._makers[kind]}, present(), origin)
            message = _(
                "The steps have changed since extract {name}, so it is made again from them."
            )
            warn(message.format(name=kind))
        return self._made[kind]
