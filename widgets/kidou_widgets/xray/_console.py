"""An xselect prompt in the page."""

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

import traitlets as t

from kidou import xray
from kidou.core import KidouError
from kidou.core._errors import collect_warnings
from kidou.core._i18n import N_
from kidou.xray._xselect._recipe import for_any_sensor, step_for

from .._widget import Widget, script, style

if TYPE_CHECKING:
    from ._explorer import ScreeningExplorer

_MOST_ENTRIES = 300


class XSelectConsole(Widget):
    """Runs typed xselect commands in ``session``. None of the text is ever run as Python.

    Tied to an ``explorer``, it starts from the events that the explorer's steps leave, and each cut
    that it applies becomes a step there.
    """

    _log: t.List[Any] = t.List().tag(sync=True)
    _prompt = t.Unicode().tag(sync=True)
    _files: t.List[str] = t.List().tag(sync=True)

    _esm, _css = script(__file__), style(__file__)
    _TEXT: ClassVar = {
        "title": N_("xselect console"),
        "run": N_("Run"),
        "hint": N_("Type help, or paste a script. Enter runs it; Shift+Enter starts a new line."),
        "files": N_("Download:"),
    }

    def __init__(self, explorer: "ScreeningExplorer | None" = None, **traits: Any) -> None:
        super().__init__(**traits)
        self._explorer, self._pushing = explorer, False
        self._entries: list[tuple[str, str]] = []
        self.reset()
        if explorer:
            self._follow(explorer, self._pull, "events")

    def reset(self) -> None:
        """Start a new session with an empty log. Saved files stay."""
        written = self.session._written if hasattr(self, "session") else []
        self.session: xray.XSelect = xray.XSelect(
            echo=lambda text: self._entries.append(("output", text))
        )
        self.session._written = written
        self._log, self._entries = [], []
        self._pull(None)

    def run(self, commands: str) -> None:
        """Run commands as if they were typed. A mistake is shown in the log, and not raised."""
        self._entries.append(("input", self.session.prompt + commands.strip()[:4000]))
        with collect_warnings() as remarks:
            actions: list[Callable[[], None]] = [lambda: self.session.run(commands), self._push]
            for action in actions:
                try:
                    action()
                except KidouError as error:
                    self._entries.append(("error", str(error)))
        self._entries = [*self._entries, *(("remark", remark) for remark in remarks)][
            -_MOST_ENTRIES:
        ]
        with self.hold_sync():
            self._log, self._prompt = list(self._entries), self.session.prompt
            self._files = list(dict.fromkeys(path.name for path in self.session._written))

    def _on_run(self, message: dict[str, Any], buffers: list[Any]) -> None:
        try:
            self.run(str(message["text"]))
        finally:
            self.send({"type": "done"})

    def _on_reset(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self.reset()

    def _on_download(self, message: dict[str, Any], buffers: list[Any]) -> None:
        with self._noting():
            self._download(
                message, {path.name: path for path in self.session._written}[message["name"]]
            )

    def _pull(self, _change: object) -> None:
        """Start from what the explorer shows. Filters that wait for an extract go on waiting."""
        session, explorer = self.session, self._explorer
        if explorer and explorer.observation and explorer.raw is not None and not self._pushing:
            same = session._data.observation is explorer.observation
            waiting = [
                entry for entry in session._filters.entries() if entry[1] not in session._applied
            ]
            sources, hk = session._sources, session._data.hk
            session._data.use(explorer.observation, explorer.raw)
            session._start_from(explorer.events)
            if explorer.events is not None:
                session._products["events"] = explorer.events
            if same:
                session._sources, session._data.hk = sources, hk
                for kind, cut in waiting:
                    session._filters.add(kind, cut)
        self._seen = (session._restarts, len(session._applied))
        self._prompt = session.prompt

    def _push(self) -> None:
        """Give the explorer the files that were read and the cuts that were applied."""
        session, explorer = self.session, self._explorer
        observation = session._data.observation
        if explorer is None or observation is None:
            return
        restarted = session._restarts != self._seen[0]
        cuts = session._applied[0 if restarted else self._seen[1] :]
        self._seen = (session._restarts, len(session._applied))
        if not (restarted or cuts):
            return
        self._pushing = True
        try:
            steps = [
                dataclasses.replace(step, enabled=step.enabled and not restarted)
                for step in explorer.steps
            ]
            if observation is not explorer.observation:
                explorer._use(observation, tuple(steps))
                explorer._bar._chosen = ""
            explorer._add_housekeeping(
                [p for cut in cuts if cut in session._sources for p in session._sources[cut].paths]
            )
            session._data.observation = explorer.observation
            shown = 0
            for cut in cuts:
                shown = _switch_on(steps, cut)
            explorer._change(steps, shown)
        finally:
            self._pushing = False


def _switch_on(steps: list[xray.Step], cut: xray.Cut) -> int:
    """Put a cut after all that are on, in a waiting step that makes it if there is one."""
    first = max((number for number, step in enumerate(steps, 1) if step.enabled), default=0)
    for index in range(first, len(steps)):
        if steps[index].cut == for_any_sensor(cut):
            steps[index] = dataclasses.replace(steps[index], enabled=True)
            return index + 1
    steps.append(step_for(cut, steps))
    return len(steps)
