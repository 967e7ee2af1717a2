"""A screening to take apart, step by step."""

import functools
import tempfile
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets
import traitlets as t

from kidou import xray
from kidou.core._for_widgets import N_
from kidou.xray._for_widgets import (
    Bench,
    Recipe,
    Steps,
    as_steps,
    check_sensor,
    image_planes,
    step_for,
)

from .._widget import Widget, script, style
from . import _explorer_edits, _explorer_files, _explorer_state, _step_text
from ._console import XSelectConsole
from ._explorer_views import Views
from ._file_report import FileReport
from ._source_bar import Source, SourceBar

_MOST_STEPS = 100


class ScreeningExplorer(Widget):
    """Shows what each cut does to the image, the light curve and the spectrum.

    ``source`` is an `Observation`, a path or a data set's name; the default is the Lockman Hole.
    ``recipe`` is as for `kidou.xray.screen`. Without one, Suzaku's data start with the thesis's steps
    and another mission's with its standard ones; but a ``step`` that is given counts the thesis's.
    ``chooser``, ``console`` and ``map`` say whether those parts are shown. With no chooser and an
    empty recipe the screening is the user's to build, and no ready one is offered.

    A `Stage` can show some of its panels alone, by these names as ``controls``: "steps", "add",
    "editor", "score", "view", "image", "light_curve", "spectrum", "code" and "tools".
    """

    observation = t.Instance(xray.Observation, allow_none=True, read_only=True)
    raw = t.Instance(xray.EventList, allow_none=True, read_only=True, help="The sensor's events.")
    events = t.Instance(
        xray.EventList, allow_none=True, read_only=True, help="What all steps leave."
    )
    sensor = t.Unicode().tag(sync=True)
    steps = t.Any((), help="The recipe, as a tuple of steps.")
    step = t.Int(1, help="The step on show; 0 is the raw data.").tag(sync=True)
    view = t.Enum(["before", "after", "removed"], "after").tag(sync=True)
    plane = t.Enum(["chip", "detector", "sky"], "chip", help="The image's coordinates.").tag(
        sync=True
    )
    _mouse = t.Enum(["pan", "keep", "remove"], "pan").tag(sync=True)
    _shape = t.Enum(["circle", "annulus", "box"], "circle").tag(sync=True)
    _parts = t.Dict().tag(sync=True, **ipywidgets.widget_serialization)
    _state = t.Dict().tag(sync=True)

    _inputs = (
        *("steps", "add", "editor", "score", "view"),
        *("image", "light_curve", "spectrum", "code", "tools"),
    )
    _esm, _css = script(__file__, "pixels", "step_fields"), style(__file__)
    _TEXT: ClassVar = {
        "sensor": N_("Sensor"),
        "recipe": N_("Screening"),
        "background": N_("Thesis (keeps the SAA)"),
        "standard": N_("Mission standard"),
        "own": N_("Your own steps"),
        "undo": N_("Undo"),
        "save": N_("Save"),
        "file": N_("File"),
        "steps": N_("Steps"),
        "events": N_("Events"),
        "exposure": N_("Exposure (s)"),
        "add": N_("Add"),
        "add_cut": N_("Add a cut"),
        "typed": N_("Type it"),
        "apply": N_("Apply"),
        "delete": N_("Delete this step"),
        "off": N_("off"),
        "view": N_("Show"),
        "before": N_("Before"),
        "after": N_("After"),
        "removed": N_("Removed"),
        "mouse": N_("Dragging"),
        "pan": N_("pans"),
        "keep": N_("keeps"),
        "remove": N_("removes"),
        "shape": N_("Shape"),
        "circle": N_("circle"),
        "annulus": N_("annulus"),
        "box": N_("box"),
        "plane": N_("Image"),
        "chip": N_("chip"),
        "detector": N_("detector"),
        "sky": N_("sky"),
        "score": N_("Score, from the simulation's true origins"),
        "use": N_("Use {name}"),
        "sky_kept": N_("Sky kept"),
        "background_left": N_("Background left"),
        "map_note": N_("Orange marks where the time that this step removes was flown."),
        "numpy_note": N_("ev: the events before this step; hk: the housekeeping"),
        **_explorer_files.KINDS,
    }

    def __init__(
        self,
        source: Source = None,
        recipe: Recipe | None = None,
        *,
        chooser: bool = True,
        console: bool = True,
        map: bool = True,
        **traits: Any,
    ) -> None:
        if recipe is None and "step" in traits:
            recipe = "background"
        self._bench = bench = Bench(recipe, _MOST_STEPS)
        self._views = views = self._own(Views(self._add_by_mouse))
        self.clock: Any = views.clock
        take = functools.partial(_explorer_edits.take_files, bench)
        self._bar = self._own(SourceBar(self._use, lambda: bench.observation, take))
        self._files = self._own(FileReport())
        super().__init__(**traits)
        self._offers: dict[str, xray.Cut | str] = {}
        self._opening = False
        self._unaided = not chooser and isinstance(recipe, list | tuple) and not recipe
        bench.listeners.append(self._follow_bench)
        self.console = self._own(XSelectConsole(self)) if console else None
        hidden = [] if map else ["map", "clock"]
        parts = {"source": self._bar, "files": self._files, "console": self.console, **views.parts}
        self._parts = {name: part for name, part in parts.items() if part and name not in hidden}
        self._bar._locked = not chooser
        self._bar.start(source)

    def load(self, source: Source) -> None:
        """Show another observation. If it cannot be read, the page says why and keeps this one."""
        self._bar.start(source)

    def add(self, cut: xray.Cut | xray.Step) -> None:
        """Add a step at the end, and show it."""
        step = cut if isinstance(cut, xray.Step) else step_for(cut, self._bench.steps)
        self._bench.change((*self._bench.steps, step))

    def undo(self) -> None:
        """Take back the last change to this observation's steps."""
        self._bench.undo()

    def reset(self) -> None:
        """Go back to the first recipe and views. `undo` brings the steps back."""
        if self.raw is not None:
            self._bench.change(self._bench.first_steps(self.raw))
            self.step = 1
        self.view, self._mouse = "after", "pan"
        for part in self._views.parts.values():
            part.reset()

    def _forget_history(self) -> None:
        """For the next student, whose Undo and console must not hold the last one's work."""
        if self.observation is not None:
            self._bench.forget()
        if self.console:
            self.console.session._written, self.console._files = [], []
            self.console.reset()

    def _use(self, observation: xray.Observation) -> None:
        self._opening = True
        try:
            self._bench.open(observation, self.sensor if self.sensor in observation.events else "")
        finally:
            self._opening = False

    def _follow_bench(self) -> None:
        """The traits and the page are only a picture of the bench."""
        bench = self._bench
        observation, raw = bench.observation, bench.raw
        assert observation is not None
        if observation is not self.observation:
            self._files.lines = observation.report() if not self._bar._locked else []
            if not self._opening:  # the console has read files
                self._bar._chosen, self._bar._notes = "", []
        if observation is not self.observation or raw is not self.raw:
            self._views.use(observation, bench.sensor)
            self._offers = _step_text.offered_cuts(observation, raw)
        touched = bench.touched is not None and self.steps != bench.steps  # not set as a trait
        step = bench.touched if touched else self.step
        self._draw(step=step, sensor=bench.sensor, steps=bench.steps)
        for name, value in (("observation", observation), ("raw", raw), ("events", bench.events)):
            self.set_trait(name, value)

    def _draw(self, **traits: Any) -> None:
        """Set these traits, which the bench need not hear of, and show the chosen step."""
        bench, self._ready = self._bench, False
        try:
            with self.hold_sync():
                self._set_together(**traits)
                planes = list(image_planes(bench.raw))
                self.plane = self.plane if self.plane in planes else next(iter(planes), "chip")
                self.step = index = max(0, min(self.step, len(bench.steps)))
                before, after = (bench.stages[n].events for n in (max(index - 1, 0), index))
                self._views.show(before, after, self.view, self.plane)
                state = _explorer_state.state(bench, index, self._offers) | {"planes": planes}
                self._state = state | ({"recipes": [], "recipe": "own"} if self._unaided else {})
        finally:
            self._ready = True

    def _menus(self) -> dict[str, Any]:
        return {name: self._state.get(f"{name}s", ()) for name in ("sensor", "plane")}

    @t.validate("steps")
    def _runnable(self, proposal: Any) -> Steps:
        if not self._ready:
            return tuple(proposal["value"])
        steps = as_steps(proposal["value"], self._bench.raw)
        self._bench.tried(steps)
        return steps

    @t.validate("sensor")
    def _known_sensor(self, proposal: Any) -> str:
        if self._ready and self.observation:
            check_sensor(proposal["value"], self.observation.events)
        return proposal["value"]

    @t.observe("steps")
    def _steps_set(self, _change: object) -> None:
        if self._ready:
            self._bench.change(self.steps)

    @t.observe("sensor")
    def _sensor_set(self, _change: object) -> None:
        if self._ready and self.observation:
            with self._noting():
                self._bench.open(self.observation, self.sensor)

    @t.observe("step", "view", "plane")
    def _view_set(self, _change: object) -> None:
        if self._ready:
            self._draw()

    @t.observe("_mouse", "_shape")
    def _arm_mouse(self, _change: object) -> None:
        self._views.arm(self._mouse, self._shape)

    def _add_by_mouse(self, cut: xray.Cut) -> None:
        with self._noting():
            self.add(cut)

    def _on_act(self, message: dict[str, Any], buffers: list[Any]) -> None:
        """One request from the page. It sends the next only when this one is done."""
        try:
            with self._noting():
                self._act(message["action"], message)
        finally:
            self.send({"type": "done", "token": message["token"]})

    def _act(self, action: str, message: dict[str, Any]) -> None:
        bench, raw = self._bench, self._bench.raw
        if action in ("undo", "reset"):
            getattr(self, action)()
        elif action == "recipe":
            bench.change(bench.first_steps(raw, message["name"]))
            self.step = len(bench.steps)
        elif action == "add":
            columns = image_planes(raw).get(self.plane, ("X", "Y"))
            key, text = message["key"], str(message["text"])
            self.step = _explorer_edits.add(bench, self._offers, key, text, columns)
        elif action == "save":
            with tempfile.TemporaryDirectory() as folder:
                size = self._views.light_curve.bin_size
                file = _explorer_files.save(message["kind"], Path(folder), bench, size, self.plane)
                self._download(message, file)
        else:
            _explorer_edits.edit(bench, action, message)
