"""Units as students write them: multiplied, divided, raised and in brackets.

Where a spelling has several readings (分 is a time or an angle, and the keV of "counts/s keV" may be
over or under the slash), the one that measures what the exercise asks for is taken.
"""

import re
from fractions import Fraction

import astropy.units as u

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._text import excerpt

from ._unit_names import ONE, meanings

_MOST_READINGS = 64
_PHRASES = (
    (r"(?:per|/)\s+cent\b", "percent"),
    (r"\b(minute|second)s? of arc\b", r"arc\1"),
    (r"\b(milli|micro|nano|pico|kilo|mega|giga)[ -](?=[a-z])", r"\1"),
    (r"(arc|electron|light|astronomical)[ -](?=sec|min|volt|year|unit)", r"\1"),
    (r"\b(milli|micro)seconds? of arc\b", r"\1arcsec"),
    (r"\be\^?-(?!\d)", "e"),
    (r"\bper\b|毎|÷", "/"),
    (r"\ba (?=day|year|hour|minute|second)", "/"),
    (r"(?:\bsquare |\bsq\.? |平方)(\w+)", r"\1^2"),
    (r"(?:\bcubic |立方)(\w+)", r"\1^3"),
    (r" squared\b", "^2"),
    (r" cubed\b", "^3"),
    (r"\*\*", "^"),
    (r"^\s*1\s*(?=/)|(?<=[(\[])1\s*(?=/)", ""),
)
_TOKEN = re.compile(
    r"""\s*(?:(?P<sign>[/(\[)\]*·・⋅.])|(?P<word>[^\W\d_]+|[°′'"%×]))
    (?:\s*\^\s*(?:(?P<raised>[-+]?\d(?:\.\d+)?)|[({](?P<bracketed>[-+]?\d(?:\.\d+|/[1-9])?)[)}])
    |(?P<attached>-?[1-9]))?(?!\d)""",
    re.VERBOSE,
)


class UnknownUnit(KidouError):
    """The message is the word alone."""


def read_unit(text: str, wanted: u.UnitBase | None = None) -> u.UnitBase | None:
    """The unit that text spells, or None if it has not the form of one.

    >>> read_unit("counts/(s keV)") == (u.s * u.keV) ** -1, read_unit("分", u.deg) == u.arcmin
    (True, True)
    """
    for phrase, replacement in _PHRASES:
        text = re.sub(phrase, replacement, text, flags=re.IGNORECASE)
    text, tokens, at = text.strip(), [], 0
    while at < len(text):
        if not (token := _TOKEN.match(text, at)):
            return None
        tokens.append(token)
        at = token.end()
    readings = _product(tokens, wanted, "")
    if not readings:
        return None
    fitting = (unit for unit in readings if wanted is not None and measures(unit, wanted))
    return next(fitting, readings[0])


def measures(unit: u.UnitBase, wanted: u.UnitBase) -> bool:
    """Whether two units measure the same, whatever equivalencies a notebook has switched on."""
    return not (unit / wanted).decompose().bases


def _product(
    tokens: list[re.Match[str]], wanted: u.UnitBase | None, closing: str
) -> list[u.UnitBase]:
    """Take factors up to a closing bracket, which stays. No reading means a broken expression."""
    readings, under, operator, first = [ONE], False, "", True
    while tokens and not (closing and tokens[0]["sign"] == closing):
        token = tokens.pop(0)
        sign = token["sign"]
        if sign and sign not in "([":
            if operator or sign in ")]" or _power(token) != 1 or (first and sign != "/"):
                return []
            operator = sign
            continue
        if sign:
            inner = _product(tokens, wanted, ")" if sign == "(" else "]")
            if not tokens or _power(token) != 1:
                return []
            power = _power(tokens.pop(0))
            factors = [unit**power for unit in inner]
        elif token["word"] in ("e", "E", "x", "X", "×") and token[0].strip() != token["word"]:
            return []  # 3×2 and 6.9e^3 are arithmetic
        else:
            factors = _word(token["word"], _power(token), wanted)
        # After a slash, "s keV" is under it as often as not.
        ways = (-1,) if operator == "/" else (1, -1) if under and _power(token) > 0 else (1,)
        readings = [r * f**way for way in ways for r in readings for f in factors][:_MOST_READINGS]
        under, operator, first = under or operator == "/", "", False
    return [] if operator else readings


def _power(token: re.Match[str]) -> Fraction:
    return Fraction(token["raised"] or token["bracketed"] or token["attached"] or 1)


def _word(word: str, power: Fraction, wanted: u.UnitBase | None) -> list[u.UnitBase]:
    found: list[u.UnitBase] = []
    for group in meanings(word):
        choices = list(group.values())
        if len(choices) > 1 and not found and measures(choices[0][0], choices[1][0]):
            own = [] if wanted is None else [wanted, *wanted.bases]
            choices = [units for units in choices if units[0] in own]
            if len(choices) != 1:
                message = _("Is {text} {first} or {second}? Mind the capitals.")
                first, second = list(group)[:2]
                raise KidouError(message.format(text=excerpt(word), first=first, second=second))
        found += [unit**power for units in choices for unit in units]
    if power < 0 and word.endswith("s"):  # ms-1 and kms-1 are speeds too
        front = (units[0] for group in meanings(word[:-1]) for units in group.values())
        found += [unit * u.s**power for unit in front]
    if not found:
        raise UnknownUnit(word)
    return found
