"""Recipes stored as xselect scripts.

A saved recipe is an ordinary script. Comments that begin ``# kidou`` add what xselect has no words
for: the format's version, the names of the steps, steps that are switched off, and the text of
region files.
"""

import dataclasses
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from kidou.core import KidouError, MissionClock
from kidou.core._files import whole_file
from kidou.core._i18n import _
from kidou.core._text import read_text
from kidou.core._types import PathLike
from kidou.core._workspace import Workspace, current_workspace

from .._cuts._cleansis import CleanSis
from .._cuts._cut import Cut, During, Times, Where, WholeFrames
from .._cuts._ranges import Ranges
from .._cuts._region import Region
from .._files._observation import Observation
from .._screening._steps import Step
from ._command import Command, as_flag, cleansis_cut
from ._filters import cleared_kinds
from ._interpreter import Interpreter
from ._spelling import commands_for, file_list

FORMAT = 1
_NAMES = {Ranges: "column", Where: "select", During: "housekeeping", Times: "time"}
_NAMES |= {Region: "region", CleanSis: "sisclean", WholeFrames: "frames"}


def recipe_script(
    steps: Sequence[Step], observation: Observation | None = None, sensor: str | None = None
) -> str:
    """The steps as an xselect script, which `load_recipe` reads back.

    With an ``observation``, the script also reads the files of one ``sensor`` (the first, by
    default), so that it runs as it stands in the observation's folder.
    """
    lines, context = [f"# kidou recipe {FORMAT}", "kidou"], None
    if observation is not None:
        events = observation.events[sensor] if sensor else observation._first
        paths = [table.path for table in events._rows.tables]
        lines.append(f"read events {file_list('infiles', 'data_dir', paths, observation)}")
        context = observation, events
    for step in steps:
        name = re.sub(r"[^\w-]", "_", step.name) or "step"
        lines += ["", f"# kidou step {name}"]
        commands = commands_for(step.cut, name, context)
        lines += commands if step.enabled else [f"# kidou | {command}" for command in commands]
    return "\n".join([*lines, ""])


def save_recipe(
    steps: Sequence[Step],
    path: PathLike,
    observation: Observation | None = None,
    sensor: str | None = None,
    *,
    overwrite: bool = False,
) -> None:
    """Write `recipe_script` to a file."""
    text = recipe_script(steps, observation, sensor)
    with whole_file(path, overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def load_recipe(path: PathLike, clock: MissionClock | None = None) -> tuple[Step, ...]:
    """The cuts of an xselect script, as steps for `screen`.

    What the script reads, plots and saves is passed over, and ``S0_DTRATE`` becomes each sensor's
    own. ``clock`` is needed only if it gives times as dates or in a GTI file.
    """
    folder = Path(path).expanduser().absolute().parent
    return _recorded(read_text(path), path, Workspace(folder, current_workspace().shared), clock)


def parse_recipe(text: str, clock: MissionClock | None = None) -> tuple[Step, ...]:
    """Like `load_recipe`, for a script given as text. It can name no other file.

    >>> parse_recipe("filter grade 0,2-4")
    (Step(name='column1', cut=Ranges('GRADE=0:0 2:4'), enabled=True),)
    """
    with tempfile.TemporaryDirectory() as empty:
        return _recorded(text, "", Workspace(Path(empty), ()), clock)


def _recorded(
    text: str, source: object, workspace: Workspace, clock: MissionClock | None
) -> tuple[Step, ...]:
    recorder = _Recorder(workspace, clock)
    recorder._run(text, source)
    recorder._extract()
    if not recorder.steps and not recorder.versioned:
        raise KidouError(
            _("The script makes no cut. Add filter or select commands."), source=source
        )
    return tuple(recorder.steps)


def step_for(cut: Cut, taken: Sequence[Step]) -> Step:
    """A step with a name of its own for a cut that came without one."""
    stem, names = _NAMES.get(type(cut), "cut"), {step.name for step in taken}
    name = next(n for k in range(1, len(names) + 2) if (n := f"{stem}{k}") not in names)
    return Step(name, for_any_sensor(cut))


def for_any_sensor(cut: Cut) -> Cut:
    if isinstance(cut, During):
        text = re.sub(r"\bS[0-3]_DTRATE\b", "Sn_DTRATE", cut.expression, flags=re.IGNORECASE)
        return dataclasses.replace(cut, expression=text)
    return cut


class _Recorder(Interpreter):
    """Runs a script with no data, and notes the cuts."""

    def __init__(self, workspace: Workspace, clock: MissionClock | None) -> None:
        super().__init__(workspace)
        self.steps: list[Step] = []
        self.versioned = False
        self._mission_clock = clock
        self._name, self._enabled = "", True
        self._done: list[Cut] = []

    def _directive(self, text: str) -> None:
        kind, _space, rest = text.partition(" ")
        if kind == "recipe":
            if rest.strip() != str(FORMAT):
                raise KidouError(_("This file was saved by a newer kidou. Upgrade to open it."))
            self.versioned = True
        elif kind == "step":
            self._extract()
            self._filters.clear()
            self._name = rest.strip().partition(" ")[0]
        elif kind == "|":
            self._enabled = False
            self._run(rest, None, named=False)
            self._enabled = True
        else:
            super()._directive(text)

    def _apply(self, cut: Cut) -> None:
        step = step_for(cut, self.steps)
        self.steps.append(Step(self._name or step.name, step.cut, self._enabled))
        self._name = ""

    def _extract(self) -> None:
        for _kind, cut in self._filters.entries():
            if cut not in self._done:
                self._apply(cut)
                self._done.append(cut)

    def _enter(self, cut: Cut, kind: str, command: Command) -> None:
        self._done = [old for old in self._done if old != cut]
        if kind == "mkf":
            command.script.answer("", "", _is_one_word)

    def _clock(self) -> MissionClock:
        if self._mission_clock is None:
            raise KidouError(
                _("These times need a mission clock. Pass load_recipe the events' clock.")
            )
        return self._mission_clock

    def _on_data(self, verb: str, what: str, command: Command) -> None:
        if verb == "cleansis":
            self._apply(cleansis_cut(command, "datafile", "outfile", "clobber"))
        elif (verb, what) == ("extract", "events"):
            command.accept("adjustgti", free_text=True)
            self._extract()
            if command.get("adjustgti", as_flag):
                self._apply(WholeFrames())
        elif (verb, what) == ("read", "events") or (verb == "clear" and what in ("all", "data")):
            self._filters.clear()
        elif (verb, what) == ("clear", "events"):
            self.steps, self._done = [], []
        elif verb == "clear":
            self._filters.clear(*cleared_kinds(what))
        if verb in ("read", "save", "set", "clear"):
            while command.script.answer("", "", _is_one_word):
                pass


def _is_one_word(text: str) -> bool:
    return len(text.split()) == 1
