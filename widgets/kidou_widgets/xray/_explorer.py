"""A screening to take apart, step by step."""

import dataclasses
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets
import traitlets as t

from kidou import xray
from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import N_, _
from kidou.xray._files._columns import image_planes
from kidou.xray._files._housekeeping import kind_of
from kidou.xray._screening._screen import Recipe, as_steps, run_steps
from kidou.xray._xselect._recipe import step_for

from .._widget import Widget, script, style
from . import _explorer_files, _explorer_state, _step_forms, _step_text
from ._console import XSelectConsole
from ._explorer_drags import Drags
from ._explorer_views import Views, picture
from ._source_bar import Source, SourceBar

Steps = tuple[xray.Step, ...]

_MOST_STEPS = 100


class ScreeningExplorer(Widget):
    """Shows what each cut does to the image, the light curve and the spectrum.

    ``source`` is an `Observation`, a path or a data set's name; the default is the Lockman Hole.
    ``recipe`` is as for `kidou.xray.screen`. ``chooser``, ``console`` and ``map`` say whether
    those parts are shown.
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

    _esm, _css = script(__file__, "pixels", "step_fields"), style(__file__)
    _TEXT: ClassVar = {
        "sensor": N_("Sensor"),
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
        recipe: Recipe = "background",
        *,
        chooser: bool = True,
        console: bool = True,
        map: bool = True,
        **traits: Any,
    ) -> None:
        self._views = views = self._own(Views())
        self.clock: Any = views.clock
        self._drags = Drags(views, self._add_by_mouse)
        self._bar = self._own(SourceBar(self._use, self._take_upload))
        super().__init__(**traits)
        self._recipe = recipe
        self._stages: tuple[xray.Stage, ...] = ()
        self._history: list[tuple[Steps, int]] = []
        self._last_edit: object = None
        self._standard: dict[str, xray.Cut | str] = {}
        self.console = self._own(XSelectConsole(self)) if console else None
        hidden = [] if map else ["map", "clock"]
        parts = {"source": self._bar, "console": self.console, **views.parts}
        self._parts = {name: part for name, part in parts.items() if part and name not in hidden}
        self._bar._locked = not chooser
        self._bar.start(source)

    def load(self, source: Source) -> None:
        """Show another observation. If it cannot be read, the page says why and keeps this one."""
        self._bar.start(source)

    def add(self, cut: xray.Cut | xray.Step) -> None:
        """Add a step at the end, and show it."""
        step = cut if isinstance(cut, xray.Step) else step_for(cut, self.steps)
        self._change((*self.steps, step), len(self.steps) + 1)

    def undo(self) -> None:
        """Take back the last change to the steps."""
        if self._history:
            self._change(*self._history.pop(), remember=False)

    def reset(self) -> None:
        """Go back to the first recipe and views. `undo` brings the steps back."""
        if self.raw is not None:
            self._change(as_steps(self._recipe, self.raw), 1)
        self.view, self._mouse = "after", "pan"
        for part in self._views.parts.values():
            part.reset()

    def _use(self, observation: xray.Observation, steps: Steps | None = None) -> None:
        """Take an observation. The steps stay if it is of the same instrument and they still run."""
        sensor = (
            self.sensor if self.sensor in observation.events else next(iter(observation.events))
        )
        raw, old = observation.events[sensor], self.raw
        if (
            steps is None
            and old is not None
            and old._rows.files[0].mode[::2] == raw._rows.files[0].mode[::2]
        ):
            steps = self.steps
        try:
            stages = run_steps(
                raw,
                observation.housekeeping,
                as_steps(self._recipe, raw) if steps is None else steps,
            )
        except KidouError:
            stages = run_steps(raw, observation.housekeeping, as_steps("background", raw))
            warn(
                _(
                    "The steps do not suit these data, so the thesis's are used. Undo shows the old ones."
                )
            )
        self._standard = _step_text.standard_cuts(observation, raw)
        self._views.use(observation)
        self._ready = False
        self.set_trait("observation", observation)
        self.sensor, self._stages = sensor, stages
        if self.plane not in image_planes(raw):
            self.plane = next(iter(image_planes(raw)), "chip")
        self._change(
            tuple(stage.step for stage in stages if stage.step), self.step, remember=old is not None
        )

    def _change(
        self, steps: Sequence[xray.Step], show: int, remember: bool = True, edit: object = None
    ) -> None:
        """Run new steps. If they cannot run, this raises and nothing has changed."""
        if self.observation is None:
            raise KidouError(_("Open an observation first."))
        if len(steps) > _MOST_STEPS:
            raise KidouError(
                _("A recipe can have {most} steps here. Delete some.").format(most=_MOST_STEPS)
            )
        raw = self.observation.events[self.sensor]
        self._stages = run_steps(raw, self.observation.housekeeping, steps, self._stages)
        if remember and tuple(steps) != self.steps and (edit is None or edit != self._last_edit):
            self._remember(self.steps)
        self._last_edit, self._ready = edit, False
        try:
            with self.hold_sync():
                self.steps, self.step = tuple(steps), max(0, min(show, len(steps)))
                self._draw()
        finally:
            self._ready = True
        self.set_trait("raw", raw)
        self.set_trait("events", self._stages[-1].events)

    def _remember(self, steps: Steps) -> None:
        self._history = [*self._history[-199:], (steps, self.step)]

    def _draw(self) -> None:
        assert self.observation is not None
        stages, index = self._stages, self.step
        self._views.show(
            stages[max(index - 1, 0)].events, stages[index].events, self.view, self.plane
        )
        self._state = {
            "sensors": list(self.observation.events),
            "planes": list(image_planes(stages[0].events)),
            "funnel": _explorer_state.funnel(stages),
            "step": {"index": index, **_explorer_state.details(self.observation, stages, index)},
            "score": _explorer_state.score(stages[-1].events),
            "offers": _explorer_state.offers(self._standard),
            "remarks": [remark for stage in stages for remark in stage.remarks],
            "can_undo": bool(self._history),
        }

    def _menus(self) -> dict[str, Any]:
        return {name: self._state.get(f"{name}s", ()) for name in ("sensor", "plane")}

    @t.validate("steps")
    def _runnable(self, proposal: Any) -> Steps:
        if not (self._ready and self.observation and self.raw is not None):
            return tuple(proposal["value"])
        steps = as_steps(proposal["value"], self.raw)
        self._stages = run_steps(self.raw, self.observation.housekeeping, steps, self._stages)
        return steps

    @t.validate("sensor")
    def _known_sensor(self, proposal: Any) -> str:
        if self.observation and proposal["value"] not in self.observation.events:
            names = ", ".join(self.observation.events)
            raise KidouError(
                _("There is no sensor {name}. Choose one of: {names}.").format(
                    name=proposal["value"], names=names
                )
            )
        return proposal["value"]

    @t.observe("steps", "sensor", "step", "view", "plane")
    def _set_from_outside(self, change: Any) -> None:
        if self._ready:
            if change["name"] == "steps":
                self._remember(change["old"])
            self._change(self.steps, self.step)

    @t.observe("_mouse", "_shape")
    def _arm_mouse(self, _change: object) -> None:
        self._drags.arm(self._mouse, self._shape)

    def _add_by_mouse(self, cut: xray.Cut) -> None:
        with self._noting():
            self.add(cut)

    def _take_upload(self, folder: Path) -> bool:
        """Recipes, regions and housekeeping can come without events, for the data in hand."""
        files = sorted(file for file in folder.iterdir() if file.is_file())
        extras = [
            file for file in files if file.suffix.lower() in (".xco", ".reg") or kind_of(file)
        ]
        if not files or extras != files or self.observation is None:
            return False
        self._add_housekeeping([file for file in files if kind_of(file)])
        recipes = [file for file in files if file.suffix.lower() == ".xco"]
        for file in recipes or [file for file in files if not kind_of(file)]:
            try:
                if recipes:
                    self._change(xray.load_recipe(file, self.observation.clock), 1)
                else:
                    self.add(xray.Region.read(file))
            except KidouError as error:
                raise KidouError(error.message, source=file.name, line=error.line) from None
        return True

    def _add_housekeeping(self, paths: Sequence[Path]) -> None:
        assert self.observation is not None
        old = self.observation.housekeeping
        if set(paths) - set(old.paths):
            files = xray.Housekeeping([*paths, *old.paths], self.observation.clock)
            files._span = old._span
            self._use(dataclasses.replace(self.observation, housekeeping=files), self.steps)

    def _on_act(self, message: dict[str, Any], buffers: list[Any]) -> None:
        """One request from the page. It sends the next only when this one is done."""
        try:
            with self._noting():
                self._act(message["action"], message)
        finally:
            self.send({"type": "done", "token": message["token"]})

    def _act(self, action: str, message: dict[str, Any]) -> None:
        if self.observation is None or self.raw is None or self.events is None:
            raise KidouError(_("Open an observation first."))
        steps, index = list(self.steps), message.get("index", 0)
        if action in ("undo", "reset"):
            getattr(self, action)()
        elif action == "add":
            self.add(self._offered(message["key"], str(message["text"])))
        elif action == "save":
            with tempfile.TemporaryDirectory() as folder:
                size = self._views.light_curve.bin_size
                what = (
                    self.observation,
                    self.sensor,
                    self.steps,
                    self.events.during(self.events.gti),
                    size,
                )
                path = _explorer_files.save(
                    message["kind"], Path(folder), *what, lambda e: picture(e, self.plane)
                )
                self._download(message, path)
        elif 0 < index <= len(steps):
            old = steps[index - 1]
            if message.get("name", old.name) != old.name:
                return  # the page still showed a step that has since gone
            if action == "delete":
                del steps[index - 1]
            elif action == "switch":
                steps[index - 1] = dataclasses.replace(old, enabled=bool(message["value"]))
            else:
                cut = _step_forms.edited(old.cut, message["key"], message["value"], self.raw)
                steps[index - 1] = xray.Step(old.name, cut)
                if message["key"] == "text":  # a typing slip must not pass for missing data
                    cut.apply(self._stages[index - 1].events, self.observation.housekeeping)
            self._change(steps, index, edit=message.get("gesture"))

    def _offered(self, key: str, text: str) -> xray.Cut | xray.Step:
        assert self.raw is not None
        if isinstance(standard := self._standard.get(key), xray.Cut):
            return xray.Step(key, standard)
        if key == "region":
            return xray.Region(text, image_planes(self.raw).get(self.plane, ("X", "Y")))
        if key == "time":
            return xray.Times(_step_forms.read_times(text, self.raw))
        return {"select": xray.Where, "housekeeping": xray.During}.get(key, xray.Ranges)(text)
