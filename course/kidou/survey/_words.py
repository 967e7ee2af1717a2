"""Finding a name and two angles among words, where no header says which is which."""

import functools
import re
from typing import NamedTuple

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._numbers import parse_angle, tidied
from kidou.core._table import cell
from kidou.core._text import excerpt

from ._target import Target

SYSTEM = re.compile(
    r"(?i)[BJ][0-9]{4}(\.[0-9]+)?|(1855|1875|1900|1950|2000)(\.0*)?|FK[45]|ICRS|galactic|ecliptic"
)
_CATALOGUE = re.compile(r"(?i)(M|Messier|NGC|IC|[034]C|HD|HIP|HR|Abell|Arp|Mrk|UGC|PGC|GJ|Gl)")
_WHOLE, _DECIMAL = re.compile("[-+]?[0-9]+"), re.compile("[-+]?[0-9]*[.,]?([0-9]*)")
_SEXAGESIMAL = re.compile(r"(^| )[-+]?[0-9]{1,2} [0-9]{1,2} [0-5]?[0-9](\.[0-9]*)?$")
_SHAPE = str.maketrans("123456789", "0" * 9)
_SIZES = (3, 3), (3, 2), (2, 2), (1, 1)


class Parts(NamedTuple):
    """With ``doubt``, the name could also end a number sooner or later."""

    name: list[str]
    lon: str
    lat: str
    rest: list[str]
    doubt: bool = False


@functools.lru_cache(maxsize=4096)
def _is_angle(shape: str) -> bool:
    try:
        parse_angle(shape.rstrip("NS"))
    except KidouError:
        return False
    return not re.search(" [^ .,]*000|^0000+ ", shape)  # minutes have two digits


def angular(text: str) -> bool:
    """Whether text has the form of an angle, whatever its value."""
    return _is_angle(text[:60].translate(_SHAPE))


def _decimals(*angles: str) -> int:
    """How finely the coarsest is given. Sexagesimal, or a unit, beats any plain number."""
    return min(len(plain[1]) if (plain := _DECIMAL.fullmatch(each)) else 99 for each in angles)


def _on_the_sky(lon: str, lat: str) -> bool:
    try:
        Target("", lon, lat)
    except KidouError:
        return False
    return True


def _words(text: str) -> list[str]:
    """Without the errors that follow a ±, which would pass for angles."""
    text = re.sub(r" ?(±|\+/-) ?[0-9.]+", "", tidied(text))
    text = re.sub(r"(?<=[0-9s])([-+])(?=[0-9]{2}[:d°])", r" \1", text)
    return re.sub(r"(?<=[0-9s] [-+]) (?=[0-9])", "", text).split()


def _cut(words: list[str], start: int, first: int, second: int) -> Parts:
    middle, end = start + first, start + first + second
    lon, lat = " ".join(words[start:middle]), " ".join(words[middle:end])
    return Parts(words[:start], lon, lat, words[end:])


@functools.lru_cache(maxsize=4096)
def _likeliest(shape: str, last: bool) -> list[tuple[int, int, int]]:
    """The best ways to `_cut` words of this shape, the one with the longest name first."""
    words, ranks = shape.split(), {}
    for way in ((start, *sizes) for start in range(min(len(words), 12)) for sizes in _SIZES):
        (name, lon, lat, rest), size = _cut(words, *way)[:4], way[2]
        if sum(way) > len(words) or (last and rest) or not (angular(lon) and angular(lat)):
            continue
        signed, fine = lat[0] in "+-", _decimals(lon, lat)
        if size == 2 and not signed:  # "NGC 1 2 30 40" could be anything
            continue
        if name and _WHOLE.fullmatch(lon) and _WHOLE.fullmatch(lat):  # "PKS 0208 -51"
            continue
        if _CATALOGUE.fullmatch(" ".join(name)) and _DECIMAL.fullmatch(words[way[0]]):  # "M 31 3.4"
            continue
        # A name has no angle in it, but may have one number far coarser than those that follow.
        numbers = [_decimals(word) for word in name if angular(word) and _decimals(word)]
        clean = not numbers or (len(numbers) == 1 and numbers[0] + 1 < fine)
        ranks[way] = clean, size, fine > 0, fine == 99, signed, size == 1 and not rest
    return sorted((way for way in ranks if ranks[way] == max(ranks.values())), reverse=True)


def _unclear(text: str) -> KidouError:
    message = _("It is not clear which numbers in {text} are the angles. Add a header, and commas.")
    return KidouError(message.format(text=excerpt(text)))


def from_words(text: str, last: bool = False) -> Parts | None:
    """The parts of some text that has only spaces between them, if it has two angles.

    With ``last``, the angles are known to end it.
    """
    words = _words(text)
    shape = " ".join(words[:40]).translate(_SHAPE)
    if not (ways := _likeliest(shape, last)):
        return None
    name, lon, lat, rest, _doubt = parts = _cut(words, *ways[0])
    size, before, after = ways[0][2], "".join(name[-1:]), "".join(rest[:1])
    if lon[0] == "-" and f" - {lon[1]}" in text:  # a dash after the name
        return parts._replace(lon=lon[1:])
    # Numbers at the end may be magnitudes, or the angles that follow a name with a number in it.
    rivals = (_cut(words, *way) for way in _likeliest(shape, True) if rest and size == 1)
    rival = next((each for each in rivals if _on_the_sky(each.lon, each.lat)), None)
    if rival and rival.lon == lat.lstrip("+-") and (after[0] == "+" or not _on_the_sky(lon, lat)):
        return rival._replace(doubt=True)
    if size == 1:  # whole numbers on either side may be the rest of a sexagesimal angle
        beyond = _WHOLE.fullmatch(lon) and angular(after) and not SYSTEM.fullmatch(after)
        unclear = bool(ways[1:] or beyond or _SEXAGESIMAL.search(" ".join([*name, lon])))
        # In "a 05 34 31.9 / +22 00 52", these two are the end of the RA, and the Dec is to come.
        to_come = sum(bool(re.search("[0-9]", word)) for word in rest) > 1
        unclear |= to_come and bool(_SEXAGESIMAL.search(" ".join([*name, lon, lat])))
    else:  # "field 3 05 34.5 +22 01" is likely, and "field 05 14 31.5 +22 01" is not
        unclear = len(ways) > 1 and (size == 3 or before.startswith("0"))
    if unclear or (re.fullmatch("S|[Ss]outh", after) and lat[0] not in "+-"):
        raise _unclear(" ".join(words))
    magnitude = name and lon.isdigit() and re.fullmatch(r"[12]?[0-9][.,][0-9]+", lat)  # Pal 5 11.8
    hours = re.fullmatch("([0-9]+:[0-9]+ ){2}", f"{lon} {lat} ")  # of the observation, perhaps
    rivalled = rival and (hours or _decimals(rival.lon, rival.lat) >= _decimals(lon, lat))
    if ways[1:] or magnitude or rivalled:
        return parts._replace(doubt=True)
    numbered = name[1:] and _DECIMAL.fullmatch(before) and not _CATALOGUE.fullmatch(name[-2])
    plain = numbered and _DECIMAL.fullmatch(lon) and not (rest and _WHOLE.fullmatch(before))
    return parts._replace(doubt=bool(plain) and _on_the_sky(before, lon))


def two_angles(text: str) -> tuple[str, str]:
    parts = from_words(re.sub(r"[,;]\s|[,;](?=[-+])|(?<=\.)([0-9]+),", r"\1 ", text))
    if not parts or parts.name or parts.rest:
        raise KidouError(_("{text} is not two angles. Correct it.").format(text=excerpt(text)))
    return parts.lon, parts.lat


def begins_with_angle(text: str) -> bool:
    """As "47 Tuc" does not."""
    return angular(text) or (bool(text) and all(map(angular, _words(text)[:2])))


def from_cells(cells: list[str]) -> Parts:
    """The parts of a row of several cells, of which one `begins_with_angle`."""
    numeric = [angular(each) for each in cells[:3]]
    if all(numeric[:2]) and (len(cells) == 2 or _decimals(cells[0])):
        if not (all(numeric) and cells[2:] and re.fullmatch("[0-9.,]+", cells[0] + cells[1])):
            return _cut(cells, 0, 1, 1)
        if _on_the_sky(cells[0], cells[1]):  # the first may be an RA, or a name such as 7.01
            raise _unclear(",".join(cells[:40]))
    if len(cells) == 3 and (numeric[1] or not begins_with_angle(cells[1])):
        return _cut(cells, 1, 1, 1)
    first = next((i for i, each in enumerate(cells[:40]) if i and begins_with_angle(each)), 0)
    parts = from_words(" ".join(cells[first:40]))
    cut = parts and parts.lon in cells and cell(cells, first + 1).startswith(f"{parts.lat} ")
    if not parts or parts.name or cut:
        raise _unclear(",".join(cells[:40]))
    return parts._replace(name=cells[:first])
