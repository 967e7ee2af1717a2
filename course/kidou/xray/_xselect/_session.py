"""An xselect session on real files."""

from collections.abc import Callable
from pathlib import Path

import astropy.units as u

from kidou.core import KidouError, MissionClock
from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._text import read_text
from kidou.core._types import PathLike
from kidou.core._workspace import Workspace, current_workspace

from .._cuts._cleansis import CleanSis
from .._cuts._cut import Cut, During, WholeFrames
from .._files._columns import channel_column, has_channels
from .._files._events import EventList, read_events
from .._files._housekeeping import Housekeeping
from .._products._image import image
from .._products._light_curve import light_curve
from .._products._spectrum import spectrum
from .._screening._screen import nothing_left
from . import _vocabulary as vocabulary
from ._command import Command, as_flag, as_integer, as_number, cleansis_cut
from ._data import Data
from ._filters import cleared_kinds
from ._interpreter import Interpreter
from ._saving import ENDINGS, save
from ._script import Ask, Script, unquoted
from ._spelling import filter_lines
from ._text_plots import Product, text_plot


class XSelect(Interpreter):
    """A session of xselect commands. ``help`` lists them.

    Relative paths start from ``folder``, or else from the working folder. Under Voilà they start
    from the visitor's own folder, and reach only that and the course's data. What the commands
    report goes to ``echo``, and what ``plot`` draws goes to ``plot``, or else to ``echo`` as text.
    """

    def __init__(
        self,
        folder: PathLike | None = None,
        *,
        echo: Callable[[str], object] = print,
        plot: Callable[[Product], object] | None = None,
    ) -> None:
        workspace = current_workspace()
        if folder is not None:
            workspace = Workspace(Path(folder).expanduser().absolute(), workspace.shared)
        super().__init__(workspace)
        self._echo = echo
        self._plot = plot or (lambda product: echo(text_plot(product)))
        self._data = Data(workspace, self._find)
        self._bin_size, self._xy_bin = 16.0, 1
        self._restarts = 0
        self._written: list[Path] = []
        self._start_from(None)

    def _start_from(self, events: EventList | None) -> None:
        self._events = events
        self._restarts += 1
        self._applied: list[Cut] = []
        self._sources: dict[Cut, Housekeeping] = {}
        self._products: dict[str, Product | EventList] = {}
        self._filters.clear()

    @property
    def events(self) -> EventList:
        """The present events: as read, or as left by ``extract events``, ``select`` or ``sisclean``."""
        self._data.need_events()
        assert self._events is not None
        return self._events

    @property
    def prompt(self) -> str:
        """The prompt, which names the mission, the sensor and the mode as the real one does."""
        raw = self._data.raw
        words = (
            [raw._rows.first.text(k) for k in ("TELESCOP", "INSTRUME", "DATAMODE")]
            if raw is not None
            else []
        )
        return f"xsel:{'-'.join(filter(None, words)) or 'KIDOU'} > "

    def run(self, commands: str) -> None:
        """Run a script or a pasted transcript, up to its end, an ``exit`` or its first mistake."""
        self._start(commands, "" if "\n" in commands.strip() else None, None)

    def run_file(self, path: PathLike) -> None:
        """Run the script in a file."""
        file = self._workspace.readable(path)
        self._scripts.append(file)
        try:
            self._start(read_text(file), path, None)
        finally:
            self._scripts.pop()

    def _start(self, commands: str, source: object, ask: Ask | None) -> None:
        self._ended = False
        self._run(commands, source, ask, named=source is not None)

    def _clock(self) -> MissionClock:
        return self.events.clock

    def _channel(self) -> str:
        return channel_column(self.events)

    def _cut(self, cut: Cut, events: EventList) -> EventList:
        housekeeping = self._sources.get(cut, self._data.need_events()[0].housekeeping)
        kept = cut.apply(events, housekeeping)
        if len(events) and not len(kept):
            warn(nothing_left(cut, events, housekeeping))
        return kept

    def _enter(self, cut: Cut, kind: str, command: Command) -> None:
        if isinstance(cut, During):
            self._sources[cut] = self._data.for_selection(kind, command)
        tried = cut.apply(self.events, self._sources.get(cut))
        if cut._on_time_alone:
            self._echo(
                _("This filter leaves {seconds:,.3f} s in {count} intervals.").format(
                    seconds=tried.gti.duration, count=len(tried.gti)
                )
            )

    def _apply(self, cut: Cut) -> None:
        self._events = self._products["events"] = self._cut(cut, self.events)
        self._applied.append(cut)
        if isinstance(cut, CleanSis):
            self._report_pixels(self._events)
        self._report(self._events)

    def _waiting(self) -> list[Cut]:
        return [cut for _kind, cut in self._filters.entries() if cut not in self._applied]

    def _report(self, events: EventList) -> None:
        self._echo(
            _("{count:,} events in {seconds:,.3f} s: {sensor}, {origin}").format(
                count=len(events),
                seconds=events.gti.duration,
                sensor=events.sensor,
                origin=events.provenance,
            )
        )

    def _report_pixels(self, events: EventList) -> None:
        assert events.bad_pixels is not None
        hot = int(events.bad_pixels.hot.sum())
        self._echo(
            _("{hot} hot and {flickering} flickering pixels are removed.").format(
                hot=hot, flickering=len(events.bad_pixels) - hot
            )
        )

    def _on_data(self, verb: str, what: str, command: Command) -> None:
        getattr(self, f"_do_{verb}")(what, command)

    def _do_set(self, what: str, command: Command) -> None:
        if what.endswith("dir"):
            self._data.set_folder(what, command.need("", _("the folder"), whole=True))
            return
        text = command.need("", _("the bin size"))
        command.finish()
        size = as_number(what, text) if what == "binsize" else as_integer(what, text)
        if size <= 0:
            raise KidouError(_("{key} must be above 0. Correct it.").format(key=what))
        if what == "binsize":
            self._bin_size = size
        else:
            self._xy_bin = int(size)

    def _do_read(self, what: str, command: Command) -> None:
        if what == "hk":
            names = ", ".join(path.name for path in self._data.read_hk(command).paths)
            self._echo(_("Housekeeping: {names}").format(names=names))
        else:
            self._data.read_events(command)
            self._start_from(self._data.raw)
            self._report(self.events)

    def _do_extract(self, what: str, command: Command) -> None:
        command.accept(
            "exposure",
            "binsize_t",
            "xybinsize_t",
            "phalcut_t",
            "phahcut_t",
            "adjustgti",
            "copyall",
            "offset",
        )
        kinds = {what, *(vocabulary.object_of("extract", unquoted(word)) for word in command.words)}
        cuts = self._waiting() + [WholeFrames()] * command.get("adjustgti", as_flag, False)
        events = self.events.during(self.events.gti)
        for cut in cuts:
            events = self._cut(cut, events)
        made: dict[str, Product | EventList] = {}
        if kinds & {"curve", "all"}:
            size = command.get("binsize_t", as_number, self._bin_size) * u.s
            band = (
                command.get("phalcut_t", as_integer, 0),
                command.get("phahcut_t", as_integer, 2**31),
            )
            banded = {"phalcut_t", "phahcut_t"} & set(command.named)
            least = command.get("exposure", as_number, 0.99)
            made["curve"] = curve = light_curve(
                events, size, band if banded else None, min_fraction=least
            )
            if events.gti and not len(curve):
                warn(_("No bin is exposed enough. Set a shorter binsize, or add exposure=0."))
        if kinds & {"image", "all"}:
            made["image"] = image(
                events, self._xy, command.get("xybinsize_t", as_integer, self._xy_bin)
            )
        if "spectrum" in kinds or ("all" in kinds and has_channels(events)):
            made["spectrum"] = spectrum(events)
        if kinds & {"events", "all"}:
            made["events"] = events
        if "events" in kinds:
            self._events, self._applied = events, self._applied + cuts
        self._products |= made | {"goodtime": events}
        self._report(events)

    def _product(self, what: str) -> Product | EventList:
        if what not in self._products:
            word = "events" if what == "goodtime" else what
            raise KidouError(
                _("That has not been extracted. First type: extract {name}").format(name=word)
            )
        return self._products[what]

    def _do_save(self, what: str, command: Command) -> None:
        kinds = [kind for kind in ENDINGS if kind in self._products] if what == "all" else [what]
        products = {kind: self._product(kind) for kind in kinds or ["events"]}
        written, use_events = save(command, products, self._workspace)
        if written and products.get("events") is self._events and self._waiting():
            warn(_("Filters entered since the last extract events are not in the saved events."))
        for name, path in written.items():
            self._written.append(path)
            self._echo(_("Wrote {name}").format(name=name))
        if use_events:
            self._data.raw = self._events

    def _do_plot(self, what: str, command: Command) -> None:
        product = self._product(what)
        assert not isinstance(product, EventList)
        self._plot(product)

    def _do_clear(self, what: str, command: Command) -> None:
        if what in ("all", "data"):
            self._data.observation = self._data.raw = self._data.hk = None
            self._start_from(None)
        elif what == "events":
            self._events, self._applied = self._data.raw, []
            self._products.pop("events", None)
            self._restarts += 1
        else:
            if not command.words:
                command.script.answer("", "", lambda text: text.lower() == "all")
            elif unquoted(command.words[0]).lower() != "all" and what in ("time", "region"):
                raise KidouError(
                    _("Filters are cleared a kind at a time. Type: clear {name} all").format(
                        name=what
                    )
                )
            self._filters.clear(*cleared_kinds(what))

    def _do_show(self, what: str, command: Command) -> None:
        if what != "filter":
            self._echo(
                f"binsize {self._bin_size:g} s, xyname {' '.join(self._xy)}, xybinsize {self._xy_bin}"
            )
            if self._data.raw is None:
                self._echo(_("No events have been read. First type: read events FILE"))
            else:
                self._echo(", ".join(table.path.name for table in self.events._rows.tables))
                self._report(self.events)
        lines = [line for kind, cut in self._filters.entries() for line in filter_lines(cut, kind)]
        self._echo("\n".join(lines) or _("No filters are entered."))

    def _do_help(self, what: str, command: Command) -> None:
        topics = [vocabulary.verb_of(word) for word in command.words[:1]]
        for topic in [topic for topic in topics if topic in vocabulary.HELP] or vocabulary.HELP:
            usage, meaning = vocabulary.HELP[topic]
            self._echo(f"{usage}\n    {_(meaning)}")

    def _do_echo(self, what: str, command: Command) -> None:
        self._echo(" ".join(map(unquoted, command.words)))

    def _do_cleansis(self, what: str, command: Command) -> None:
        cut = cleansis_cut(command, "datafile", "outfile", "clobber")
        source, target = (command.need(key, key) for key in ("datafile", "outfile"))
        command.finish()
        path = self._workspace.writable(target.removeprefix("!"))
        if path.is_file() and not (target.startswith("!") or command.get("clobber", as_flag)):
            raise KidouError(
                _("The file exists. Choose another name, or add clobber=yes."), source=target
            )
        cleaned = cut.apply(read_events(self._data._listed(source, "datadir")))
        cleaned.write(path, overwrite=True)
        self._written.append(path)
        self._report_pixels(cleaned)
        self._report(cleaned)


def run_cleansis(words: list[str], echo: Callable[[str], object]) -> None:
    """Run ``cleansis`` on arguments that a shell has already split."""
    XSelect(echo=echo)._do_cleansis("", Command("cleansis", words, Script("")))
