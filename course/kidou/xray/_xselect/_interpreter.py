"""Reading commands and keeping the filters: what a session and a recipe have in common."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

from kidou.core import KidouError, MissionClock
from kidou.core._errors import describe, warn
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._text import read_text
from kidou.core._workspace import Workspace

from .._cuts._cut import Cut, During, Where
from .._cuts._ranges import Ranges, grade_spans, spelled
from .._cuts._region import Region
from . import _vocabulary as vocabulary
from ._command import Command, as_integer, as_number, cleansis_cut, is_yes_or_no
from ._filters import Filters, time_filter
from ._script import Ask, Line, Script, split_words, unquoted

MAX_SCRIPT_DEPTH = 16
_IMAGES = {"sky": ("X", "Y"), "detector": ("DETX", "DETY"), "raw": ("RAWX", "RAWY")}
_IMAGES |= {"act": ("ACTX", "ACTY"), "foc": ("FOCX", "FOCY")}


class Interpreter(ABC):
    """Runs scripts. Subclasses say what becomes of the cuts."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._filters = Filters()
        self._xy = ("X", "Y")
        self._regions: dict[str, str] = {}
        self._scripts: list[Path] = []
        self._ended = False

    @abstractmethod
    def _apply(self, cut: Cut) -> None:
        """Make a cut part of the events."""

    @abstractmethod
    def _enter(self, cut: Cut, kind: str, command: Command) -> None:
        """Look at a filter as it is entered, so that a mistake is reported on its own line."""

    @abstractmethod
    def _on_data(self, verb: str, what: str, command: Command) -> None:
        """Run a command that is neither a filter nor a selection."""

    @abstractmethod
    def _clock(self) -> MissionClock: ...

    def _channel(self) -> str:
        return "PI"

    def _directive(self, text: str) -> None:
        """A ``# kidou`` comment. One that spells out a region file lets a script stand alone."""
        kind, _space, rest = text.partition(" ")
        if kind == "region":
            name, _colon, shapes = rest.partition(":")
            self._regions[name.strip()] = shapes

    def _run(self, text: str, source: object, ask: Ask | None = None, named: bool = True) -> None:
        script = Script(text, ask)
        if named:
            script.skip_session_name()
        while script and not self._ended:
            line = script.take()
            with _located(source, line.number):
                self._run_line(line, script)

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
            self._ended = True
        elif verb == "filter":
            self._filter(what, command)
        elif verb == "select":
            self._select(what, command)
        elif verb == "sisclean":
            cut = cleansis_cut(command)
            command.finish()
            self._apply(cut)
        elif verb == "set" and what in ("image", "xyname"):
            self._set_xy(what, command)
        elif verb == "set" and what in vocabulary.HARMLESS:
            if not command.words and what not in ("dumpcat", "quiet"):
                command.script.answer("", "")
            warn(_("{name} is not supported, and is not needed here.").format(name=command.name))
        else:
            if verb == "plot":
                # The real xselect is now in PLT, so a script's next quit leaves only that.
                command.script.take_if(lambda text: text.lower() in ("q", "quit", "exit"))
            self._on_data(verb, what, command)

    def _find(self, name: str) -> Path:
        """A file that a command names: in the working folder, or else beside the script."""
        places: list[str | Path] = [
            name,
            *(script.parent / name for script in reversed(self._scripts)),
        ]
        found = next((p for p in map(self._workspace.readable, places) if p.is_file()), None)
        try:
            return existing_file(found or self._workspace.readable(name))
        except KidouError as error:
            raise KidouError(error.message, source=name) from None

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

    def _set_xy(self, what: str, command: Command) -> None:
        command.accept("xcolf", "ycolf", "coordinates")
        if what == "image":
            word = command.need("coordinates", "sky, detector, raw")
            columns = _IMAGES[vocabulary.expand(word, _IMAGES, after=command.name)]
        else:
            command.words = " ".join(map(unquoted, command.words)).replace(",", " ").split()
            x, y = (command.need(key, _("the X and Y columns")) for key in ("xcolf", "ycolf"))
            columns = (x.upper(), y.upper())
        command.finish()
        self._xy = columns

    def _filter(self, what: str, command: Command) -> None:
        cut: Cut
        if what == "column":
            cut = Ranges(command.need("", _("the ranges"), whole=True).replace('"', " "))
        elif what == "grade":
            grades = grade_spans(command.need("", _("the grades"), whole=True))
            cut = Ranges(spelled({"GRADE": grades}))
        elif what == "pha_cutoff":
            command.accept("phalcut", "phahcut")
            command.words = " ".join(map(unquoted, command.words)).replace(",", " ").split()
            low, high = (
                as_integer(key, command.need(key, _("the first and last channel")))
                for key in ("phalcut", "phahcut")
            )
            cut = Ranges(f"{self._channel()}={low}:{high}")
        elif what == "time":
            cut = time_filter(command, self._find, self._clock)
        else:
            cut = self._region(command)
        command.finish()
        self._enter(cut, what, command)
        self._filters.add(what, cut)

    def _region(self, command: Command) -> Region:
        command.accept("regionfile")
        listed = command.need("regionfile", _("the region file"), whole=True)
        try:
            names = [listed] if listed in self._regions or self._find(listed) else []
        except KidouError:
            names = listed.replace(",", " ").split() or [listed]
        parts = [
            Region(self._regions[name]) if name in self._regions else Region.read(self._find(name))
            for name in names
        ]
        return Region("; ".join(part.text for part in parts), self._xy)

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
        self._enter(cut, what, command)
        return self._filters.add(what, cut)


class _Final(KidouError):
    """An error that already says all that it should about where it arose."""


@contextlib.contextmanager
def _located(source: object, line: int) -> Iterator[None]:
    """Put the script's name and line in front of an error."""
    try:
        yield
    except _Final:
        raise
    except (KidouError, OSError) as error:
        message = describe(error) if isinstance(error, OSError) else str(error)
        raise _Final(message, source=source, line=line if source is not None else None) from None
