"""Targets as people type them and list them."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import overload

from kidou.core import KidouError
from kidou.core._errors import listing, warn
from kidou.core._i18n import _
from kidou.core._numbers import parse_angle
from kidou.core._table import Table, find_table
from kidou.core._text import excerpt, plain, read_text
from kidou.core._types import PathLike

from ._frames import frame_named
from ._names import Resolver
from ._target import Target

_J2000 = "(_?(J?2000(0)?|ICRS|FK5))?"
_RA, _DEC = (
    f"(RA|RIGHT_?ASCENSION|ALPHA|Α|赤経){_J2000}",
    f"(DEC?|DECL|DECLINATION|DELTA|Δ|赤緯){_J2000}",
)
_DEG = f"_?(DEG(REES?)?|度){_J2000}"
_SEXAGESIMAL = f"_?([HD]_?M_?S|[HD][HD]_MM_SS(_?S*)|STR|SEX[A-Z]*|[時度]分秒){_J2000}"
_HOURS = f"_?(H|HOURS?|HRS?|時間?){_J2000}"
_COLUMNS = {
    "name": "((OBJECT|TARGET|SOURCE|OBJ|STAR)_?)?NAMES?|天体名|名前|名称",
    "object": "(OBJECT|TARGET|SOURCE|STAR)S?|天体|ターゲット",
    "id": "((MAIN|OBJECT|TARGET|SOURCE)_?)?ID|IDENTIFIER|DESIGNATION",
    "frame": "FRAME|COORD_?SYS(TEM)?|座標系",
    "ra_deg": _RA + _DEG,
    "dec_deg": _DEC + _DEG,
    "ra": _RA,
    "dec": _DEC,
    "ra_text": _RA + _SEXAGESIMAL,
    "dec_text": _DEC + _SEXAGESIMAL,
    "ra_h": _RA + _HOURS,
    **{f"ra_{part.lower()}": f"RA_?{part}" for part in "MS"},
    **{f"dec_{part.lower()}": f"DEC?_?{part}" for part in "DMS"},
    "elon": f"(ECL(IPTIC)?_?LON(G|GITUDE)?|ELON|LAMBDA|Λ|黄経)({_DEG})?",
    "elat": f"(ECL(IPTIC)?_?LAT(ITUDE)?|ELAT|BETA|Β|黄緯)({_DEG})?",
    "glon": f"(GAL(ACTIC)?_?L(ON(G|GITUDE)?)?|GLON|L|LII|銀経)({_DEG})?",
    "glat": f"(GAL(ACTIC)?_?(B|LAT(ITUDE)?)|GLAT|B|BII|銀緯)({_DEG})?",
    "lon": f"(LON(G|GITUDE)?|経度)({_DEG})?",
    "lat": f"(LAT(ITUDE)?|緯度)({_DEG})?",
    "both": f"(COORD(INATE)?S?|POSITION|RA_?DEC|座標){_J2000}",
    "old_ra": "(RA|赤経)_?B?1950.*",
}
_NAMES = ("name", "object", "id")
# Each frame's columns, the best first. Those of no frame are in the one that is asked for.
_PAIRS = (
    ("equatorial", ("ra_deg", "ra", "ra_text", "ra_h"), ("dec_deg", "dec", "dec_text", "dec_d")),
    ("ecliptic", ("elon",), ("elat",)),
    ("galactic", ("glon",), ("glat",)),
    ("", ("lon",), ("lat",)),
)


@dataclass(frozen=True)
class TargetList(Sequence[Target]):
    """The targets that could be read, and for each row that could not, a message with its line."""

    targets: tuple[Target, ...]
    problems: tuple[KidouError, ...] = ()

    @overload
    def __getitem__(self, index: int) -> Target: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Target]: ...
    def __getitem__(self, index: int | slice) -> Target | Sequence[Target]:
        return self.targets[index]

    def __len__(self) -> int:
        return len(self.targets)


def read_targets(path: PathLike, frame: str = "equatorial") -> TargetList:
    """Read a file for `parse_targets`."""
    return parse_targets(read_text(path), frame, source=path)


def parse_targets(text: str, frame: str = "equatorial", *, source: object = None) -> TargetList:
    """A target for each row: a name, or a name and two angles. Each bad row gets a warning.

    The columns' names give their frame and units; without them, the angles are in ``frame``.

    >>> parse_targets("Name;RA (hours);Dec\\nCrab;5,57554;22,0145").targets
    (<Target Crab: RA 83.6331°, Dec +22.0145°>,)
    """
    frame, names = frame_named(frame), Resolver()
    if re.match(r"\s*(<[!?a-zA-Z]|[{[]\s*[{\"])", text):
        raise KidouError(
            _("This is a web page or JSON, not a list. Save the list as CSV."), source=source
        )
    table, targets, problems = _table(text, source), [], []
    for line, row in table.rows():
        try:
            table.check_width(row)
            if table.header:
                targets.append(_from_columns(table, row, frame, names))
            else:
                cells = [" ".join(row)] if table.separator == " " else row
                targets.append(_from_cells(cells, frame, names))
        except KidouError as error:
            problems.append(KidouError(error.message, source=source, line=line))
    if not targets and problems:
        raise problems[0]
    if not targets:
        raise KidouError(
            _("There are no targets. List a name, or name,ra,dec, on each line."), source=source
        )
    for problem in problems:
        warn(str(problem))
    return TargetList(tuple(targets), tuple(problems))


def _pairs(found: Collection[str]) -> Iterator[tuple[str, str, str]]:
    if {"ra_h", "ra_m", "dec_d", "dec_m"} <= set(found):
        yield "equatorial", "ra_h", "dec_d"
        return
    for frame, *axes in _PAIRS:
        lon, lat = (next((key for key in keys if key in found), "") for keys in axes)
        if lon and lat:
            yield frame, lon, lat


def _table(text: str, source: object) -> Table:
    table = find_table(text, _COLUMNS, lambda found: any(_pairs(found)) or "both" in found, source)
    if table.header:
        return table
    table = find_table(
        text, _COLUMNS, lambda found: not set(found).isdisjoint((*_NAMES, "old_ra")), source
    )
    if "old_ra" in table.columns:
        raise KidouError(_("The coordinates are for 1950. Convert them to J2000."), source=source)
    if set(table.columns) - {*_NAMES, "frame", "glon", "glat"}:  # L or B alone may be a magnitude
        raise KidouError(
            _("The header names only one coordinate. Head the columns name, ra and dec."),
            source=source,
        )
    if len(table.header) == 1:  # a title, for all we know, so the rows speak for themselves
        rest = "\n" * table._first + "\n".join(table._lines[table._first :])
        return find_table(rest, {}, lambda _found: False)
    if len(table.header) > len(table.columns) + 1:
        warn(
            _("None of the columns {names} is a coordinate, so the names are looked up.").format(
                names=listing(table.header)
            )
        )
    return table


def _from_columns(table: Table, row: list[str], frame: str, names: Resolver) -> Target:
    name = next((cell for key in _NAMES if (cell := table.cell(row, key))), "")
    stated = frame_named(cell) if (cell := table.cell(row, "frame")) else ""
    for implied, lon_key, lat_key in _pairs(table.columns):
        lon, lat = (_angle_text(table, row, key) for key in (lon_key, lat_key))
        if lon or lat:
            return Target(name or f"{lon} {lat}", lon, lat, stated or implied or frame)
    if both := table.cell(row, "both"):
        return Target(name or both, *_two_angles(both), stated or frame)
    if not name:
        raise KidouError(_("The row has neither a name nor coordinates. Fill it in, or remove it."))
    return names.resolve(name)


def _angle_text(table: Table, row: list[str], key: str) -> str:
    """A cell, joined to those for its minutes and seconds, and marked if its column is in hours."""
    cell, axis = table.cell(row, key), key.partition("_")[0]
    if key in ("ra_h", "dec_d") and f"{axis}_m" in table.columns:
        # Catalogues give the declination's sign a column of its own, headed DE-.
        sign = table.cell(row, "dec") if key == "dec_d" else ""
        parts = sign + cell, table.cell(row, f"{axis}_m"), table.cell(row, f"{axis}_s")
        return " ".join(parts).strip()
    in_hours = axis == "ra" and re.fullmatch(_RA + _HOURS, table.heading(key))
    return f"{cell}h" if in_hours and re.fullmatch(r"[0-9.,]+", plain(cell)) else cell


def _from_cells(row: list[str], frame: str, names: Resolver) -> Target:
    """A row under no header."""
    if len(row) == 3:
        return Target(row[0] or " ".join(row[1:]), row[1], row[2], frame)
    if len(row) > 3:
        raise KidouError(_("With no header, a row must be a name, or name,ra,dec. Add a header."))
    if len(row) == 2 and _is_angle(row[0]):
        return Target(" ".join(row), row[0], row[1], frame)
    if len(row) == 2 and re.match(r"[-+]?[0-9]", plain(row[1])):
        return Target(row[0], *_two_angles(row[1]), frame)
    return _from_text(row[0], frame, names)


def _is_angle(text: str) -> bool:
    try:
        parse_angle(text)
    except KidouError:
        return False
    return True


def _split_angles(text: str) -> tuple[str, str, str] | None:
    """What stands before two angles that end some text, and the two."""
    words = re.sub(r"(?<=[0-9s])([-+])(?=[0-9]{2}[:d°])", r" \1", plain(text[:300])).split()
    for size in (3, 2, 1):
        name, lon, lat = words[: -2 * size], words[-2 * size : -size], words[-size:]
        angles = " ".join(lon), " ".join(lat)
        if len(lon) < size or not all(map(_is_angle, angles)):
            continue
        if size == 2 and lat[0][0] not in "+-":  # "NGC 1 2 30 40" could be anything
            continue
        if (
            not name or size > 1 or not re.fullmatch(r"[-+0-9 ]*", " ".join(angles))
        ):  # "PKS 0208 -51"
            return " ".join(name), *angles
    return None


def _two_angles(text: str) -> tuple[str, str]:
    parts = _split_angles(text)
    if not parts or parts[0]:
        raise KidouError(_("{text} is not two angles. Correct it.").format(text=excerpt(text)))
    return parts[1:]


def _from_text(text: str, frame: str, names: Resolver) -> Target:
    if parts := _split_angles(text):
        return Target(parts[0] or text, parts[1], parts[2], frame)
    return names.resolve(text)


def parse_target(text: str, frame: str = "equatorial") -> Target:
    """One typed target: a name, two angles, or both."""
    cells = [cell.strip() for cell in re.split("[,，、\t;]", str(text))]
    return _from_cells(cells, frame_named(frame), Resolver())
