"""Numbers and angles as they stand in people's lists."""

import contextlib
import math
import re

from ._errors import KidouError
from ._i18n import _
from ._text import excerpt, plain

NUMBER = r"[+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_PLAIN = re.compile(r"[-+]?[0-9]{1,9}\.?[0-9]{0,20}")
_ANGLE = re.compile(
    rf"""(?P<sign>[-+])? \s* (?P<whole>{_DECIMAL}(?:e[-+]?[0-9]+)?)
    (?: (?: \s*(?P<unit>h(?:ours?|rs?)?|時間?|d(?:eg(?:rees?)?)?|°|o|度)\s* | : | \s+ )
        (?: (?P<minutes>{_DECIMAL})
            (?: (?: \s*(?:m(?:in)?|['′]|分)\s* | : | \s+ )
                (?: (?P<seconds>{_DECIMAL}) \s* (?:s(?:ec)?|"|''|′′|秒)? )? )? )? )?""",
    re.VERBOSE | re.IGNORECASE,
)


def tidied(text: str) -> str:
    """With ASCII signs, and without the apostrophe that keeps a spreadsheet's hands off."""
    text = text[:400]
    if not text.isascii():
        text = re.sub("[゜˚º]", "°", text)
        text = re.sub(r"(?<![\w.])\xad(?= ?[0-9])", "-", text)  # a PDF's minus
        text = re.sub("(?<=[0-9])(?=[⁰¹²³⁴-⁹])", "^", text)  # a footnote must not join the number
        text = re.sub(r"(?<![ぁ-ヿ])ー", "-", plain(text))
    return re.sub(r"\s+", " ", text).strip().removeprefix("'")


def parse_number(text: str, decimal_comma: bool = False) -> float:
    """A finite number. The mark that is not the usual decimal one is refused before three digits.

    >>> parse_number("５７０,５"), parse_number("35,786.0"), parse_number("35 786")
    (570.5, 35786.0, 35786.0)
    """
    tidy = tidied(text)
    if re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}[{'.' if decimal_comma else ','}][0-9]{{3}}", tidy):
        raise KidouError(
            _(
                "In {text}, the mark may part thousands or decimals. Write the number without it."
            ).format(text=excerpt(text))
        )
    grouped = re.fullmatch(
        r"[-+]?[0-9]{1,3}([ '.,])[0-9]{3}(?:\1[0-9]{3})*((?!\1)[.,][0-9]+)?", tidy
    )
    if grouped and (grouped[2] or grouped[1] in " '" or tidy.count(grouped[1]) > 1):
        tidy = tidy.replace(grouped[1], "")
    tidy = tidy.replace(",", ".")
    if not re.fullmatch(rf"[-+]?{_DECIMAL}([eE][-+]?[0-9]+)?", tidy) or math.isinf(float(tidy)):
        raise KidouError(_("{text} is not a number. Correct it.").format(text=excerpt(text)))
    return float(tidy)


def finite(tidy: str, limit: float, text: str) -> float:
    """A number under ``limit`` in size, from the ``tidy`` form of a record's ``text``."""
    with contextlib.suppress(ValueError):
        if "_" not in tidy and abs(value := float(tidy)) < limit:
            return value
    raise KidouError(_("{text} is not a number. Correct it.").format(text=excerpt(text)))


def parse_angle(text: str, hours: bool = False, sides: tuple[str, ...] = ()) -> float:
    """Degrees, from a decimal or sexagesimal angle.

    A letter or sign for the unit decides. Without one, ``hours`` says that a sexagesimal angle is
    in hours. ``sides`` are the patterns of words that may stand for its plus and its minus.

    >>> parse_angle("-00 30 00"), parse_angle("５h３０m"), parse_angle("5:30", hours=True)
    (-0.5, 82.5, 82.5)
    """
    if _PLAIN.fullmatch(text):
        return float(text)
    for sign, side in zip((1, -1), sides, strict=False):
        found = re.fullmatch(rf"(?:{side}) ?([0-9].*)|([0-9].*?) ?(?:{side})", tidied(text))
        if found and not re.search(r"(?i)m ?[0-9.]+s$", found[0]):  # that s is for seconds
            return sign * parse_angle(found[1] or found[2])
    # Catalogues put the unit over the decimal point: 31s.97.
    tidy = re.sub(r"""(?<=[0-9])(s|"|′′|°)(\.[0-9]+)$""", r"\2\1", tidied(text).replace(",", "."))
    match = _ANGLE.fullmatch(tidy)
    parts = [part for part in match.group("whole", "minutes", "seconds") if part] if match else []
    if not match or tidy.endswith(":") or not all(part.isdigit() for part in parts[:-1]):
        raise KidouError(
            _("{text} is not an angle. Write it as 22.0145 or +22:00:52.").format(
                text=excerpt(text)
            )
        )
    if any(float(part) >= 60 for part in parts[1:]):
        raise KidouError(
            _("In {text}, minutes and seconds must be under 60. Correct it.").format(
                text=excerpt(text)
            )
        )
    unit = (match["unit"] or "").lower()
    in_hours = unit[0] in "h時" if unit else hours and len(parts) > 1
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    return (-1 if match["sign"] == "-" else 1) * size * (15 if in_hours else 1)
