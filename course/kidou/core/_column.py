"""One column of a list: what its heading says, and the angle that a row has in it."""

import functools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ._numbers import NUMBER, parse_number, tidied
from ._table import cell, simplified
from ._text import plain


def _vocabulary(**words: str) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in words.items()))


# What a heading may say after its name. The longest spelling comes first, as the first to fit wins.
ANGLE = _vocabulary(
    sign="SIGN|SGN|HEMI(SPHERE)?|HEM|(?<=TUDE)REF|DIR(ECTION)?|N_?S|E_?W|NORTH_SOUTH|EAST_WEST|符号|南北|東西",
    other="_|EQUINOX|EPOCH_?(?=B?19)|EP(OCH)?_?J?20[0-9]+|DECIMAL|DOUBLE|FLOAT|GEO(DETIC|GRAPHIC)?"
    "|WGS_?84|ANGLE|MEAN|OBJ(ECT)?|TARG(ET)?|UNITS?|NORTH|EAST|OF_ARC|(10|十)進[法数]?|座標|年|分点|[ΑΔ]"
    "|(?<=_)(EQ|IN|N|E)(?![A-Z])|(?<=_)[12](?![0-9])|J(?=D?$|_[A-Z])",
    system="ICRS|FK[45]|EQUATORIAL|GAL(ACTIC)?|ECL(IPTIC)?"
    "|[BJ]?(1[89][0-9][0-9]|2000)(?=0?(?![0-9]))|0(?![0-9])",
    text="STR(ING)?|SEX[A-Z]*",
    south="SOUTH|((?<=DEG_)|(?<=DEGREES_))S$",
    west="WEST|(?<=_)W",
    rad="RAD(IANS?)?|ラジアン",
    deg="DEG(REE)?S?|D+|度",
    hours="HOUR_?ANGLE|HOURS?|HRS?|H+|時間?",
    min="(ARC_?|A)?(MIN(UTE)?S?|M+)|分角?",
    sec="(ARC_?|A)?(SEC(OND)?S?|S+)|秒角?",
)
LENGTH = _vocabulary(
    other="_|A?M?SL|ABOVE|SEA|LEVEL|GEODETIC|ELLIPSOID(AL)?|WGS_?84|IN|UNITS?|DOUBLE|FLOAT",
    km="KM|KILOMET(RE|ER)S?|キロ(メートル)?",
    m="MET(RE|ER)S?|M(_?ASL|(?!IN))|メートル",
    ft="FT|F[EO]+T|フィート",
)
UNITS = ("hours", "deg", "rad", "km", "m", "ft")
Roles = Mapping[str, tuple[str, re.Pattern[str] | None]]
"""For each kind of column, the pattern of its `simplified` name, and the words that may follow."""

# For each angle that has a side, the words for its plus and its minus.
_NORTH, _EAST = (
    ("[Nn](?:orth)?|北緯?", "[Ss](?:outh)?|南緯?"),
    ("[Ee](?:ast)?|東経?", "[Ww](?:est)?|西経?"),
)
SIDES = dict.fromkeys(("lat", "dec", "glat", "elat"), _NORTH) | {"lon": _EAST}
_PLUS, _MINUS = (f"(?i){north}|{east}|" for north, east in zip(_NORTH, _EAST, strict=True))
_SIGN = f"{_PLUS}{_NORTH[1]}|{_EAST[1]}|'?[-+ー]"
_MARKS = {"°": "deg", "\"|''|′′": "sec", "['′]": "min", r"(?<=\w)-$": "sign"}


@dataclass(eq=False)
class Column:
    """``key`` is its role, and ``words`` are the rest of its heading, in the vocabulary ``measure``.

    ``sample`` has its first cells that are not empty, and ``parts`` its sign, minutes and seconds.
    """

    key: str = ""
    measure: re.Pattern[str] | None = None
    words: dict[str, str] = field(default_factory=dict)
    unit: str = ""
    title: str = ""
    index: int = 0
    sample: list[str] = field(default_factory=list)
    parts: dict[str, "Column"] = field(default_factory=dict)

    def __str__(self) -> str:
        return " + ".join(each.title for each in self.whole)

    @property
    def whole(self) -> list["Column"]:
        return sorted([self, *self.parts.values()], key=lambda part: part.index)

    @property
    def backwards(self) -> bool:
        """Whether it counts to the south or to the west."""
        return self.key in SIDES and ("west" if self.key == "lon" else "south") in self.words

    @functools.cached_property
    def part(self) -> str:
        """The part of an angle that it is, or nothing if it is a whole angle."""
        headed = "sign" in self.words and not self.holds("[^01]*[0-9].+")  # unlike "lat (N/S)"
        if headed or (self.key != "ra" and self.holds(_SIGN)):
            return "sign"
        return "" if self.unit else next((k for k in ("min", "sec") if k in self.words), "")

    @functools.cached_property
    def _packed(self) -> bool:
        return "sec" in self.words and bool(self.holds("[-+]?[0-9]{5,7}([.,][0-9]*)?"))

    def holds(self, pattern: str) -> str:
        """The first of its cells, if most of them fit a pattern."""
        fitting = [each for each in self.sample if re.fullmatch(pattern, each)]
        return fitting[0] if 2 * len(fitting) > len(self.sample) else ""

    def could_sign(self, angle: "Column") -> bool:
        """Whether its cells are signs that an angle can have. An RA has none."""
        signs = "(?i)'?[-+ー]", *SIDES.get(angle.key, ()), "[-+]?1" * ("sign" in self.words)
        return angle.key != "ra" and bool(self.holds("|".join(signs)))

    def angle(self, row: list[str]) -> str:
        """A row's angle, written so that it needs no heading."""
        text = cell(row, self.index)
        if not text or not (self.parts or self.words.keys() - {"other", "system", "deg"}):
            return text
        text, parts = tidied(text), {k: tidied(cell(row, c.index)) for k, c in self.parts.items()}
        if self.unit == "rad":
            text = f"{math.degrees(parse_number(text, '.' not in text)):.12g}"
        elif "min" in parts:
            cells = text, parts["min"], parts.get("sec", "")
            text = " ".join(_plain_number(each) or "?" for each in cells).rstrip("? ")
        elif self._packed and (found := re.fullmatch("([-+]?)([0-9]+)([.,][0-9]*|)", text)):
            digits = found[2].zfill(6)  # a spreadsheet drops the leading zeros
            text = f"{found[1]}{digits[:-4]} {digits[-4:-2]} {digits[-2:]}{found[3]}"
        if self.key == "ra" and self.unit in ("hours", "deg"):  # other angles are in degrees anyway
            text = re.sub(rf"^({NUMBER})([: ](?=[0-9?])|$)", rf"\1{self.unit[0]}", text)
        if given := parts.get("sign"):
            signs = {_PLUS + "[+]|[+]?1": "+", _MINUS + "-1?": "-"}
            sign = next((s for p, s in signs.items() if re.fullmatch(p, given)), f"({given}) ")
            return text if text.startswith(sign) else sign + text
        if self.backwards and not re.search(
            "(?i)^[NSEW]|[NEW]$|[南北東西]|^[^m]*S$|[st][th]$", text
        ):
            return text[1:] if text.startswith("-") else "-" + text.lstrip("+")
        return text


def _plain_number(text: str) -> str:
    """A part of an angle without the exponent or the ".0" that a program may have given it."""
    if re.fullmatch(r"(?i)[-+]?[0-9]+(\.[0-9]*)?e[-+]?[0-9]{1,2}", text):
        text = f"{float(text):.9f}"
    return re.sub(r"[.,]0*$", "", text)


def recognised(heading: str, roles: Roles) -> Column:
    """A column has a role only if all of its heading is understood. A part alone is a ``part``."""
    text = re.sub(r"""(['"])(\w[^'"]*)\1""", r"\2", plain(heading[:80]).strip())
    for mark, word in _MARKS.items():
        text = re.sub(mark, f" {word} ", text)
    name = simplified(text)
    name += "_SOUTH" * name.startswith("南緯") + "_WEST" * name.startswith(("西経", "WEST"))
    for key, (pattern, measure) in (*roles.items(), ("part", ("", ANGLE))):
        if not measure and re.fullmatch(pattern, name):
            return Column(key)
        if measure and (match := re.match(pattern, name)):
            found = list(measure.finditer(name, match.end()))
            if "".join(word[0] for word in found) == name[match.end() :]:
                kinds = dict.fromkeys(str(word.lastgroup) for word in found)
                words = {k: " ".join(word[k] for word in found if word[k]) for k in kinds}
                return Column(key, measure, words, next((u for u in UNITS if u in words), ""))
    return Column()


def keys_in(header: list[str], roles: Roles) -> list[str]:
    """The roles that a line names, if it may be a header."""
    if any(re.fullmatch(r"[-+]?[0-9]+[.,:][0-9.:]+", each) for each in header[:20]):
        return []
    keys = (recognised(each, roles).key for each in header[:1000] if each and len(each) < 80)
    return [key for key in keys if key in roles]
