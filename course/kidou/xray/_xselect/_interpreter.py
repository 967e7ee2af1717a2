"""Reading commands and keeping the filters: what a session and a recipe have in common."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from kidou.core import KidouError, MissionClock
from kidou.core._errors import describe, located, warn
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._text import read_text
from kidou.core._workspace import Workspace

from .._cuts._cut import Cut, During, Where
from .._cuts._ranges import Ranges, grade_spans, spelled
from .._files._events import EventList
from .._files._folder import bare_name
from .._products._light_curve import LightCurve
from . import _vocabulary as vocabulary
from ._command import (
    SISCLEAN_LOGPROB,
    Command,
    as_flag,
    as_integer,
    as_number,
    cleansis_cut,
    is_yes_or_no,
)
from ._filters import Entry, Filters, intensity_filter, phase_filter, time_filter
from ._region_files import RegionFiles
from ._script import Ask, Line, Script, split_words, unquoted
from ._settings import Settings

MAX_SCRIPT_DEPTH = 16


class Interpreter(ABC):
    """Runs scripts. Subclasses say what becomes of the cuts."""

    def __init__(self, workspace: Workspace, echo: Callable[[str], object]) -> None:
        self._workspace, self._echo = workspace, echo
        self._filters = Filters()
        self._settings = Settings()
        self._region_files = RegionFiles(self._find)
        self._in_recipe = False
        self._reading = False
        """Whether a further ``read events`` adds its files to those that were read."""
        self._scripts: list[Path] = []
        self._ended = False

    @abstractmethod
    def _apply(self, cut: Cut) -> None:
        """Make a cut part of the events."""

    @abstractmethod
    def _enter(self, cut: Cut, kind: str, command: Command) -> Cut:
        """Look at a filter, so that a mistake is reported on its own line. Return what to enter."""

    @abstractmethod
    def _on_data(self, verb: str, what: str, command: Command) -> None:
        """Run a command that is neither a filter nor a selection."""

    @abstractmethod
    def _clock(self) -> MissionClock: ...

    @abstractmethod
    def _known_events(self) -> EventList | None:
        """The events that the script is for, which tell its mission's defaults."""

    @abstractmethod
    def _curve(self) -> LightCurve:
        """The light curve that was extracted last."""

    @abstractmethod
    def _is_committed(self, entry: Entry) -> bool:
        """Whether ``extract events`` has made a filter part of the events."""

    def _near(self) -> Sequence[Path]:
        """More files that a command may name, wherever they lie."""
        return ()

    def _directive(self, text: str) -> None:
        """A ``# kidou`` comment. One that spells out a region file lets a script stand alone."""
        kind, _space, rest = text.partition(" ")
        if kind == "region":
            name, _colon, shapes = rest.partition(":")
            self._region_files.spelled_out[name.strip()] = shapes
        elif kind == "recipe":
            self._in_recipe, self._reading = True, False

    def _run(self, text: str, source: object, ask: Ask | None = None, named: bool = True) -> None:
        script = Script(text, ask)
        if named:
            script.skip_session_name()
        in_recipe = self._in_recipe
        try:
            while script and not self._ended:
                line = script.take()
                with _in_script(source, line.number):
                    self._run_line(line, script)
        finally:
            self._in_recipe = in_recipe

    def _run_line(self, line: Line, script: Script) -> None:
        if line.directive:
            return self._directive(line.text)
        # What is left of a prompt that kidou does not put, such as "Reset the mission?".
        if not line.text or line.question is not None or is_yes_or_no(line.text):
            return None
        if line.text.startswith("@"):
            return self._include(unquoted(line.text[1:].strip()))
        if line.text.startswith("$"):
            raise KidouError(_("Shell commands are not supported. Run them outside xselect."))
        first, *words = split_words(line.text)
        verb = vocabulary.verb_of(first)
        if not vocabulary.takes_object(verb):
            return self._dispatch(verb, "", Command(verb, words, script))
        if not words and (answer := script.answer(_("which one"), "", needed=True)):
            words = split_words(answer)
        second, *more = unquoted(words[0]).replace(",", " ").split() or [""] if words else [""]
        what = vocabulary.object_of(verb, second)
        return self._dispatch(verb, what, Command(f"{verb} {what}", more + words[1:], script))

    def _dispatch(self, verb: str, what: str, command: Command) -> None:
        if verb in ("exit", "quit", "stop"):
            self._ended, self._reading = True, False
        elif verb == "filter":
            self._filter(what, command)
        elif verb == "select":
            self._select(what, command)
        elif verb == "sisclean":
            cut = cleansis_cut(command)
            command.finish()
            if "logprob" not in command.named:
                message = _("sisclean uses log_prob={value}, the real xselect's default.")
                self._echo(message.format(value=SISCLEAN_LOGPROB))
            self._apply(cut)
        elif verb == "cpd" or (verb == "set" and not what.endswith(("datadir", "hkdir", "mkfdir"))):
            self._settings.set(what or verb, command)
        else:
            if verb == "plot":
                # The real xselect is now in PLT, so a script's next quit leaves only that.
                command.script.take_if(lambda text: text.lower() in ("q", "quit", "exit"))
            self._on_data(verb, what, command)
            if verb == "clear" or (verb == "save" and what in ("events", "all")):
                self._reading = False

    def _find(self, name: str) -> Path:
        """A file that a command names: in the working folder, beside the script, or with the data."""
        bare = name.lower().removesuffix(".gz")
        namesakes = [path for path in self._near() if bare_name(path) == bare]
        beside = [script.parent / name for script in reversed(self._scripts)]
        places: list[str | Path] = [name, *beside, *namesakes[:1]]
        found = next((p for p in map(self._workspace.readable, places) if p.is_file()), None)
        with located(name):
            return existing_file(found or self._workspace.readable(name))

    def _include(self, name: str) -> None:
        try:
            path = self._find(name)
        except KidouError:
            if Path(name).suffix:
                raise
            path = self._find(f"{name}.xco")
        if len(self._scripts) >= MAX_SCRIPT_DEPTH:
            raise _Final(
                _("Scripts call each other over {most} deep. Does one call itself?").format(
                    most=MAX_SCRIPT_DEPTH
                ),
                source=name,
            )
        self._scripts.append(path)
        try:
            self._run(read_text(path), name)
        finally:
            self._scripts.pop()

    def _filter(self, what: str, command: Command) -> None:
        events = self._known_events()
        if what == "region":
            entries = self._region_files.entries(command, self._settings, events)
        else:
            entries = [(what, self._filter_cut(what, command, events))]
        command.finish()
        entries = [(kind, self._enter(cut, kind, command)) for kind, cut in entries]
        self._add_filters(what, entries)

    def _add_filters(self, what: str, entries: Sequence[Entry]) -> None:
        """Enter them, with a remark where they and the earlier ones do not simply both apply."""
        earlier = dict(self._filters.entries()).get(what)
        dropped = set(self._filters.ranges("column"))
        for entry in entries:
            self._filters.add(*entry)
        dropped -= set(self._filters.ranges("column"))
        if dropped and earlier and not self._is_committed((what, earlier)):
            message = _(
                "As in the real xselect, this filter column replaces the one before, so {names} is "
                "no longer filtered. To keep both, write them in one command."
            )
            warn(message.format(names=", ".join(sorted(dropped))))
        united = what in ("time", "region") and dict(self._filters.entries()).get(what) != earlier
        if united and earlier and self._is_committed((what, earlier)):
            message = _(
                "This is united with the earlier filter {name}, to which the events are already cut, "
                "so it removes nothing. To cut further, type clear {name} and enter it again."
            )
            warn(message.format(name=what))
        overruled = self._filters.overruled
        if what in ("column", "pha_cutoff") and overruled and not self._is_committed(overruled):
            message = _(
                "As in the real xselect, filter column on {name} overrules the cut-off of filter "
                "pha_cutoff. To use the cut-off, type: clear column"
            )
            warn(message.format(name=self._settings.channel(self._known_events())))

    def _filter_cut(self, what: str, command: Command, events: EventList | None) -> Cut:
        if what == "column":
            return Ranges(command.need("", _("the ranges"), whole=True).replace('"', " "))
        if what == "grade":
            grades = grade_spans(command.need("", _("the grades"), whole=True))
            column = "GRADE" if events is None else events._instrument.grade_column
            return Ranges(spelled({column: grades}))
        if what == "pha_cutoff":
            command.accept("phalcut", "phahcut")
            command.split()
            low, high = (
                as_integer(key, command.need(key, _("the first and last channel")))
                for key in ("phalcut", "phahcut")
            )
            return Ranges(f"{self._settings.channel(events)}={low}:{high}")
        if what == "time":
            return time_filter(command, self._find, self._clock)
        return (
            phase_filter(command) if what == "phase" else intensity_filter(command, self._curve())
        )

    def _snaps(self, command: Command) -> bool:
        """Whether an ``extract`` moves the good time to whole frames. A recipe says so itself."""
        events = self._known_events()
        usual = events is not None and events._instrument.snaps_to_frames and not self._in_recipe
        return command.get("adjustgti", as_flag, usual)

    def _select(self, what: str, command: Command) -> None:
        command.accept(
            *("sel_expr", "expr", "prefr", "postfr", "mkf_dir", "mkf_name", "save_file"),
            free_text=True,
        )
        text = command.named.get("expr") or command.need("sel_expr", _("the condition"), whole=True)
        if text.startswith("@"):  # a file that holds the expression
            lines = read_text(self._find(text[1:].strip())).split("\n")
            text = " ".join(line for line in lines if not line.lstrip().startswith(("//", "# ")))
        if what == "events":
            return self._apply(Where(text))
        cut = During(text, command.get("prefr", as_number), command.get("postfr", as_number))
        return self._filters.add(what, self._enter(cut, what, command))


class _Final(KidouError):
    """An error that already says all that it should about where it arose."""


@contextlib.contextmanager
def _in_script(source: object, line: int) -> Iterator[None]:
    """Put the script's name and line in front of an error."""
    try:
        yield
    except _Final:
        raise
    except (KidouError, OSError) as error:
        message = describe(error) if isinstance(error, OSError) else str(error)
        raise _Final(message, source=source, line=line if source is not None else None) from None
