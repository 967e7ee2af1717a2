"""Steps of a screening, and the recipes that kidou knows."""

from dataclasses import dataclass

from kidou.core import KidouError
from kidou.core._i18n import N_, _

from .._cuts._cleansis import CleanSis
from .._cuts._cut import Cut, During, WholeFrames
from .._cuts._ranges import Ranges
from .._files._columns import is_psum, is_xis, swift_mode
from .._files._events import EventList


@dataclass(frozen=True)
class Step:
    """A named cut in a recipe. A step that is not ``enabled`` keeps its place and does nothing."""

    name: str
    cut: Cut
    enabled: bool = True


_GRADES = "GRADE=0:0 2:4 6:6"
_GRADE_STATUS = Step("grade_status", Ranges(f"{_GRADES} STATUS=0:524287"))
_CALIBRATION = Step(
    "calibration", Ranges("STATUS=0:65535 131072:196607 262144:327679 393216:458751")
)
_MANOEUVRE = Step("manoeuvre", During("AOCU_HK_CNT3_NML_P==1"))
_TELEMETRY = Step("telemetry", During("Sn_DTRATE<3"))
_DAY_EARTH = Step("day_earth", During("DYE_ELV>20"))
_CLEANSIS = Step("cleansis", CleanSis())

BACKGROUND_STEPS = (_GRADE_STATUS, _CALIBRATION, _MANOEUVRE, _TELEMETRY, _DAY_EARTH, _CLEANSIS)
"""The thesis's six steps. They keep the SAA and the night Earth, to show the background there."""

STANDARD_STEPS = (
    _GRADE_STATUS,
    Step("saa", During("SAA_HXD==0")),
    Step("after_saa", During("T_SAA_HXD>436")),
    Step("elevation", During("ELV>5")),
    _DAY_EARTH,
    Step("pointing", During("ANG_DIST<1.5")),
    _TELEMETRY,
    _MANOEUVRE,
    _CLEANSIS,
)
"""The screening behind the cleaned XIS files in the archive."""

# The limits that Swift's pipeline set for the XRT in August 2008. Other years may have had others.
_SWIFT_LIMITS = {
    "CCDTemp": (-102, -47),
    "Vod1": (29.8, 30.25),
    "Vod2": (29.3, 29.8),
    "Vrd1": (16.4, 16.8),
    "Vrd2": (16.45, 16.9),
    "Vsub": (5.67, 6.07),
    "Vbackjun": (5.65, 6.05),
    "Baselin1": (0.1, 0.4),
    "Baselin2": (-0.1, 0.1),
}
_SWIFT_GRADE_STATUS = Step("grade_status", Ranges("GRADE=0:12 STATUS=0:0"))
_SWIFT_STEPS = (
    _SWIFT_GRADE_STATUS,
    Step("avoidance", During("SUN_ANGLE>=45 && MOON_ANGLE>=14 && (ELV>=28 || BR_EARTH>=120)")),
    Step(
        "attitude",
        During(
            "ANG_DIST<=0.15 && SETTLED==1 && (TEN_ARCMIN==1 || SAFEHOLD==0) && STLOCKFL==1 && "
            "(STAST_LOSSFCN>=0 && STAST_LOSSFCN<=5e-9 || STAST_LOSSFCN>=1 && STAST_LOSSFCN<=5e3)"
        ),
    ),
    Step(
        "camera",
        During(" && ".join(f"{n}>={a} && {n}<={b}" for n, (a, b) in _SWIFT_LIMITS.items())),
    ),
    Step("whole_frames", WholeFrames()),
)

RECIPES = {
    "background": N_(
        "Recipe: background, the thesis's six steps. It keeps the SAA and the night Earth on "
        "purpose; to study a source, use the standard recipe."
    ),
    "standard": N_("Recipe: standard, the mission's own screening."),
}

_KNOWN = {step.name for step in (*BACKGROUND_STEPS, *STANDARD_STEPS, *_SWIFT_STEPS)}


def recipe_for(name: str, events: EventList) -> tuple[Step, ...]:
    """The recipe "background" or "standard", as it applies to this instrument."""
    swift = swift_mode(events) == "PHOTON"
    if name == "background":
        return (_SWIFT_GRADE_STATUS, *BACKGROUND_STEPS[1:]) if swift else BACKGROUND_STEPS
    if name != "standard":
        raise KidouError(
            _(
                "There is no recipe {name}. Choose background or standard, or name a recipe file."
            ).format(name=repr(name))
        )
    if not (swift or is_xis(events)):
        raise KidouError(
            _(
                "The standard recipe is known for Suzaku XIS and for Swift XRT photon counting, "
                "but not for this {sensor} file. Give a recipe file."
            ).format(sensor=events.sensor)
        )
    return _SWIFT_STEPS if swift else STANDARD_STEPS


def is_optional(step: Step) -> bool:
    """A step of kidou's own is skipped if the data lack its columns. Any other is a mistake."""
    return step.name in _KNOWN


def unsuited(step: Step, events: EventList) -> str:
    """Why one of kidou's steps would mean something else on these events, if it would."""
    if is_psum(events) and (step == _GRADE_STATUS or isinstance(step.cut, CleanSis)):
        return _("P-sum data have other grades, and no rows of pixels.")
    if swift_mode(events) not in ("", "PHOTON") and step.name == "cleansis":
        return _("In this mode the CCD gives no image, so single pixels cannot be tested.")
    if not is_xis(events) and step.name == "calibration":
        return _("Only Suzaku's XIS marks its calibration corners in bit 16 of STATUS.")
    if not is_xis(events) and step.name in ("manoeuvre", "telemetry"):
        return _("This step reads a housekeeping column that only Suzaku has.")
    if not is_xis(events) and step == _GRADE_STATUS:
        return _("Its grades and STATUS bits are those of Suzaku's XIS. Set this instrument's own.")
    return ""
