"""What is typed into the Visibility tool's form: a survey, and a name or a place."""

import dataclasses
import re
from typing import Any

import astropy.units as u

from kidou import survey
from kidou.core import KidouError, parse_time
from kidou.core._for_widgets import _, excerpt, parse_number, warn
from kidou.survey._for_widgets import known_offline, typed_targets

from ..views._sky_map import FRAMES

_SAME_PLACE_DEG = 1
_UNITS = {"height": u.km, "inclination": u.deg, "width": u.arcmin, "strip": u.s}


def dates(law: survey.ScanLaw) -> dict[str, str]:
    ends = {"start": parse_time(law.start), "stop": parse_time(law.stop)}
    return {end: time.utc.isot[:19].removesuffix("T00:00:00") for end, time in ends.items()}


def settings(law: survey.ScanLaw) -> dict[str, str]:
    """The text of the fields that describe a survey."""
    numbers = {key: f"{getattr(law, key).to_value(unit):.10g}" for key, unit in _UNITS.items()}
    return dates(law) | numbers


def changed_settings(law: survey.ScanLaw) -> dict[str, str]:
    """Those of the orbit and the telescope that are not the paper's."""
    now, usual = settings(law), settings(survey.ScanLaw())
    return {key: now[key] for key in _UNITS if now[key] != usual[key]}


def typed_law(form: dict[str, Any], law: survey.ScanLaw) -> survey.ScanLaw:
    """The survey as the form now has it, whether or not it was applied."""
    changes = {
        key: parse_number(text) * _UNITS[key] if key in _UNITS else text
        for key, shown in settings(law).items()
        if (text := str(form.get(key, shown))) != shown
    }
    return dataclasses.replace(law, **changes) if changes else law


def fields(form: dict[str, Any]) -> tuple[str, ...]:
    return tuple(str(form.get(key, "")).strip() for key in ("name", "lon", "lat", "frame"))


def asked(form: dict[str, Any]) -> survey.TargetList:
    """A name labels the coordinates. If it is known to lie elsewhere, what was typed last counts."""
    name, lon, lat, frame = fields(form)
    known = known_offline(re.split("[,，、;]", name)[0]) if name and (lon or lat) else None
    by_name = known is not None and form.get("last") == "name"
    try:
        place = survey.Target(name, lon, lat, frame) if lon or lat else None
    except KidouError:
        if not by_name:
            raise
        place = None
    elsewhere = known and (not place or known._apart(place) > _SAME_PLACE_DEG)
    if not place or (elsewhere and by_name):
        if elsewhere:
            message = _("The coordinates are not used: {name} lies at another place in the sky.")
            warn(message.format(name=excerpt(name)))
        listed = typed_targets(name, frame)
        two_numbers = re.search(r"\d\W*[\s,、]\W*\d", name)
        return listed if two_numbers else dataclasses.replace(listed, notes=())
    if elsewhere:
        message = _("The name {name} is not used: that object is not at these coordinates.")
        warn(message.format(name=excerpt(name)))
    elif name and not known:
        message = _("{name} only labels the coordinates. Empty them to look the name up.")
        warn(message.format(name=excerpt(name)))
    label = name if name and not elsewhere else f"({lon}, {lat})"
    system = _(FRAMES[frame]) + " J2000" * (frame != "galactic")
    reading = _("The coordinates were read as {frame}.").format(frame=system)
    return survey.TargetList((survey.Target(label, lon, lat, frame),), notes=(reading,))
