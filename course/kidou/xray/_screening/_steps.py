"""Steps of a screening, and the recipes that kidou knows."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kidou.core import KidouError
from kidou.core._i18n import N_, _

from .._cuts._cleansis import CleanSis
from .._cuts._cut import Cut, During, DuringIn, Times, Where, WholeFrames
from .._cuts._phases import Phases
from .._cuts._ranges import Ranges
from .._cuts._region import Region
from .._files._events import EventList
from .._missions import Rule, _suzaku, known_rules


@dataclass(frozen=True)
class Step:
    """A named cut in a recipe. A step that is not ``enabled`` keeps its place and does nothing."""

    name: str
    cut: Cut
    enabled: bool = True


_CUTS: dict[str, Callable[[str], Cut]] = {
    "ranges": Ranges,
    "where": Where,
    "during": During,
    "cleansis": lambda _text: CleanSis(),
    "frames": lambda _text: WholeFrames(),
}


def step_of(rule: Rule) -> Step:
    return Step(rule.name, _CUTS[rule.kind](rule.text))


BACKGROUND_STEPS = tuple(map(step_of, _suzaku.THESIS))
"""The thesis's six steps. They keep the SAA and the night Earth, to show the background there."""

STANDARD_STEPS = tuple(map(step_of, _suzaku.STANDARD))
"""The screening behind the cleaned XIS files in the archive."""

RECIPES = {
    "background": N_(
        "Recipe: background, the thesis's six steps. It keeps the SAA and the night Earth on "
        "purpose; to study a source, use the standard recipe."
    ),
    "standard": N_("Recipe: standard, the mission's own screening."),
}


def recipe_for(name: str, events: EventList) -> tuple[Step, ...]:
    """The recipe "background" or "standard", as it applies to this instrument."""
    standard = tuple(map(step_of, events._instrument.standard))
    if name == "background":
        own = [step for step in standard if step.name == "grade_status"]
        return (*(own or BACKGROUND_STEPS[:1]), *BACKGROUND_STEPS[1:])
    if name != "standard":
        raise KidouError(
            _(
                "There is no recipe {name}. Choose background or standard, or name a recipe file."
            ).format(name=repr(name))
        )
    if not standard:
        raise KidouError(
            _(
                "kidou knows no standard recipe for {sensor} in this mode. Give a recipe file."
            ).format(sensor=events.sensor)
        )
    return standard


def first_recipe(events: EventList) -> str:
    """The name of the recipe that a page starts with: the thesis's only where it is the best."""
    instrument = events._instrument
    return instrument.first_recipe if instrument.standard else "background"


def is_optional(step: Step) -> bool:
    """A step of kidou's own is skipped if the data lack its columns. Any other is a mistake."""
    return step.name in known_rules()


def is_xis(events: EventList) -> bool:
    """Whether the thesis's grades, STATUS bits and housekeeping columns are these events' own."""
    return events.sensor.startswith(_suzaku.Xis.prefix)


def unsuited(step: Step, events: EventList) -> str:
    """Why one of kidou's steps would mean something else on these events, if it would."""
    instrument, thesis_grades = events._instrument, step == BACKGROUND_STEPS[0]
    if is_xis(events):
        if instrument.no_image and (thesis_grades or isinstance(step.cut, CleanSis)):
            return _("P-sum data have other grades, and no rows of pixels.")
        return ""
    if step.name == "cleansis":
        return instrument.no_pixel_test
    if step.name == "calibration":
        return _("Only Suzaku's XIS marks its calibration corners in bit 16 of STATUS.")
    if step.name in ("manoeuvre", "telemetry"):
        return _("This step reads a housekeeping column that only Suzaku has.")
    if thesis_grades:
        return _("Its grades and STATUS bits are those of Suzaku's XIS. Set this instrument's own.")
    return ""


_NAMES: dict[type[Cut], str] = {Ranges: "column", Where: "select", Times: "time", Phases: "phase"}
_NAMES |= {During: "housekeeping", DuringIn: "housekeeping", Region: "region"}
_NAMES |= {CleanSis: "sisclean", WholeFrames: "frames"}


def step_for(cut: Cut, taken: Sequence[Step]) -> Step:
    """A step with a name of its own for a cut that came without one."""
    stem, names = _NAMES.get(type(cut), "cut"), {step.name for step in taken}
    name = next(n for k in range(1, len(names) + 2) if (n := f"{stem}{k}") not in names)
    return Step(name, for_any_sensor(cut))


def for_any_sensor(cut: Cut) -> Cut:
    if type(cut) is During:
        text = re.sub(r"\bS[0-3]_DTRATE\b", "Sn_DTRATE", cut.expression, flags=re.IGNORECASE)
        return dataclasses.replace(cut, expression=text)
    return cut
