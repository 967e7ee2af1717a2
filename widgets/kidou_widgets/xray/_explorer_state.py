"""What the explorer's panels say, as plain data for the browser."""

import textwrap
from collections.abc import Sequence
from typing import Any

from kidou import xray
from kidou.core import KidouError
from kidou.core._for_widgets import _
from kidou.xray._for_widgets import ORIGIN_COLUMN, Bench, commands_for, numpy_line

from . import _step_forms, _step_text, _uploads


def state(bench: Bench, index: int, offered: dict[str, xray.Cut | str]) -> dict[str, Any]:
    """All of it, with the stage ``index`` on show."""
    observation, stages = bench.observation, bench.stages
    assert observation is not None
    names = ("background", "standard") if bench.raw._instrument.standard else ("background",)
    rows = funnel(stages)
    return {
        "sensors": list(observation.events),
        "recipes": names,
        "recipe": next((n for n in names if bench.first_steps(bench.raw, n) == bench.steps), "own"),
        "funnel": rows,
        "step": {"index": index, **rows[index], **details(bench, index)},
        "score": score(bench.events),
        "offers": offers(offered, observation),
        "remarks": [remark for stage in stages for remark in stage.remarks],
        "can_undo": bench.can_undo,
    }


def funnel(stages: Sequence[xray.Stage]) -> list[dict[str, Any]]:
    return [
        {
            "name": stage.name,
            "title": _step_text.describe(stage.name)[0],
            "purpose": _step_text.describe(stage.name)[1],
            "enabled": stage.step.enabled and not stage.skipped if stage.step else None,
            "skipped": stage.skipped,
            "events": len(stage.events),
            "exposure": stage.events.gti.duration,
            "warned": bool(stage.remarks),
        }
        for stage in stages
    ]


def details(bench: Bench, index: int) -> dict[str, Any]:
    """The chosen step's effect, controls and code."""
    observation, stage = bench.observation, bench.stages[index]
    assert observation is not None
    if stage.step is None:
        read = xray.recipe_script((), observation, bench.sensor).split("\n")[2]
        return {"fields": [], "removed": "", "xselect": read, "numpy": "ev = explorer.raw"}
    cut, before = stage.step.cut, bench.stages[index - 1].events
    shown: dict[str, Any] = {"fields": _step_forms.fields(cut, before)}
    shown["removed"] = _("This step removes {events:,} events and {seconds:,.0f} s.").format(
        events=len(before) - len(stage.events),
        seconds=max(before.gti.duration - stage.events.gti.duration, 0),
    )
    try:
        shown["xselect"] = "\n".join(commands_for(cut, stage.name, (observation, before)))
        if stage.skipped:
            shown["xselect"] = textwrap.indent(shown["xselect"], "# ")
        shown["numpy"] = "" if stage.skipped else numpy_line(cut, before, observation.housekeeping)
    except KidouError as error:  # a step that is off may not suit the data
        shown.setdefault("xselect", f"# {error}")
    return shown


def score(events: xray.EventList) -> dict[str, Any] | None:
    if ORIGIN_COLUMN not in events.columns:
        return None
    result = xray.score(events)
    return {
        "sky": result.sky_kept,
        "background": result.background_left,
        "origins": [
            [_(label), result.kept[origin], result.raw[origin]]
            for origin, label in _step_text.ORIGINS.items()
            if result.raw[origin]
        ],
    }


def offers(
    standard: dict[str, xray.Cut | str], observation: xray.Observation
) -> list[dict[str, Any]]:
    """The menu of cuts to add."""
    return [
        *(
            {
                "key": name,
                "title": _step_text.describe(name)[0],
                "off": cut if isinstance(cut, str) else "",
            }
            for name, cut in standard.items()
        ),
        *(
            {"key": name, "title": _step_text.describe(name)[0], "example": example}
            for name, example in _step_text.TYPED.items()
        ),
        *({"key": f"file:{name}", "title": name} for name in _uploads.cut_files(observation)),
    ]
