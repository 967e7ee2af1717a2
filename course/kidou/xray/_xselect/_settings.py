"""What ``set`` has chosen. Where it has not, the mission's default holds."""

from dataclasses import dataclass

from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import _

from .._files._columns import channel_column
from .._files._events import EventList
from . import _vocabulary as vocabulary
from ._command import Command, as_integer, as_number

Plane = tuple[str, str]

_RAW = ("RAWX", "RAWY")
_IMAGES = {"sky": ("X", "Y"), "detector": ("DETX", "DETY"), "raw": None}
_IMAGES |= {"act": ("ACTX", "ACTY"), "foc": ("FOCX", "FOCY")}


@dataclass
class Settings:
    binsize: float = 16.0
    xyname: Plane | None = ("X", "Y")
    """None stands for the instrument's raw plane."""
    xybinsize: int | None = None
    phaname: str = ""
    wmapname: Plane | None = None
    wmapbinsize: int | None = None

    def set(self, what: str, command: Command) -> None:
        if what == "cpd" or what in vocabulary.HARMLESS:
            if not command.words and what not in ("dumpcat", "quiet"):
                command.script.answer("", "")
            if what != "cpd":
                warn(
                    _("{name} is not supported, and is not needed here.").format(name=command.name)
                )
        elif what in vocabulary.IGNORED:
            given = command.words or list(iter(lambda: command.script.answer("", ""), None))
            if (what, given) != ("pharebin", ["1"]):
                message = _("{name} is passed over. {instead}")
                warn(message.format(name=command.name, instead=_(vocabulary.IGNORED[what])))
        else:
            value = _value(what, command)
            command.finish()
            setattr(self, "xyname" if what == "image" else what, value)

    def plane(self, events: EventList | None) -> Plane:
        if self.xyname:
            return self.xyname
        known = events is not None and set(events._instrument.raw_plane) <= set(events.columns)
        return events._instrument.raw_plane if events is not None and known else _RAW

    def binning(self, events: EventList | None) -> int:
        return self.xybinsize or (1 if events is None else events._instrument.image_binning)

    def channel(self, events: EventList | None) -> str:
        return self.phaname or ("PI" if events is None else channel_column(events))

    def weighted_map(self, events: EventList) -> tuple[str, str, int] | None:
        x, y, binning = events._instrument.weighted_map or ("", "", 1)
        x, y = self.wmapname or (x, y)
        if self.wmapname and not {x, y} <= set(events.columns):
            warn(
                _("There are no columns {x} and {y}, so there is no weighted map.").format(x=x, y=y)
            )
        return (x, y, self.wmapbinsize or binning) if x else None


def _value(what: str, command: Command) -> object:
    if what == "image":
        command.accept("coordinates")
        word = command.need("coordinates", "sky, detector, raw")
        return _IMAGES[vocabulary.expand(word, _IMAGES, after=command.name)]
    if what in ("xyname", "wmapname"):
        keys = ("xcolf", "ycolf") if what == "xyname" else ("xcolh", "ycolh")
        command.accept(*keys)
        command.split()
        return tuple(command.need(key, _("the X and Y columns")).upper() for key in keys)
    command.accept(what)
    if what == "phaname":
        return command.need(what, _("the column of channels")).upper()
    text = command.need(what, _("the bin size"))
    size = as_number(what, text) if what == "binsize" else as_integer(what, text)
    if size <= 0:
        raise KidouError(_("{key} must be above 0. Correct it.").format(key=what))
    return size
