"""Reading the list of places that `kidou cutoff` traces."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._numbers import parse_angle, parse_number
from kidou.core._table import Table, find_table
from kidou.core._text import excerpt, plain
from kidou.core._types import Floats

_DEGREES = "(_(GEODETIC|GEO|NORTH|EAST|N|E|DEG|DEGREES?|度))*"
_COLUMNS = {
    "lat": f"((GEODETIC_|SAT_)?LAT(ITUDE)?|緯度|北緯){_DEGREES}",
    "lon": f"((EAST_|SAT_)?LO?NG?(ITUDE)?|経度|東経){_DEGREES}",
    "alt": "((SAT_)?ALT(ITUDE)?|HEIGHT|ELEVATION|H|高度|高さ|標高)(_?K?M)?",
    "zenith": f"(ZENITH(_ANGLE)?|天頂角){_DEGREES}",
    "azimuth": f"(AZ(IMUTH)?|方位角){_DEGREES}",
}
_PLAIN_HEADER = ["lat_deg", "lon_deg", "alt_km"]
_SIDES = {"lat": (("N", "北緯"), ("S", "南緯")), "lon": (("E", "東経"), ("W", "西経"))}
_RANGES = {"lat": (-90, 90), "lon": (-180, 360), "zenith": (0, 180), "azimuth": (-180, 360)}
_HEIGHTS_KM = (-1, 150_000)


@dataclass(frozen=True)
class Points:
    """The rows as they were, and by name their degrees and km."""

    header: list[str]
    rows: list[list[str]]
    values: Mapping[str, Floats]


def parse_points(text: str, source: object = None) -> Points:
    """Rows of latitude, longitude and height, with or without a header."""
    table = find_table(text, _COLUMNS, lambda found: {"lat", "lon", "alt"} <= set(found), source)
    rows = list(table.rows())
    if not table.header:
        rows = _without_header(table, rows, source)
    if not rows:
        raise KidouError(
            _("There are no places under the header. Add a row for each."), source=source
        )
    values = []
    for line, row in rows:
        try:
            table.check_width(row)
            if len(row) != 3 and not table.header:
                raise KidouError(_("With no header, a row must be lat_deg, lon_deg, alt_km."))
            values.append([_value(table, row, key) for key in _COLUMNS])
        except KidouError as error:
            raise KidouError(error.message, source=source, line=line) from None
    header = table.header or _PLAIN_HEADER
    padded = [row + [""] * (len(header) - len(row)) for _line, row in rows]
    for row, numbers in zip(padded, values, strict=True):
        for key, number in zip(_COLUMNS, numbers, strict=True):
            if key in table.columns and not _is_plain(row[table.columns[key]]):
                row[table.columns[key]] = f"{number * _per_km(table, key):.10g}"
    return Points(header, padded, dict(zip(_COLUMNS, np.transpose(values), strict=True)))


def _is_plain(cell: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", cell))


def _per_km(table: Table, key: str) -> float:
    return 1000 if key == "alt" and re.search("(?<!K)M$", table.heading(key)) else 1


def _without_header(
    table: Table, rows: list[tuple[int, list[str]]], source: object
) -> list[tuple[int, list[str]]]:
    """The rows from the first that is numbers. What is above must be a title, not unknown columns."""
    table.columns.update(lat=0, lon=1, alt=2)
    for index, (_line, row) in enumerate(rows[:20]):
        if re.match(r"[-+'NSEW]?\.?[0-9]", plain(row[0])) and len(row) > 1:
            return rows[index:]
        if len(row) > 1 and (table.separator != " " or re.search("(?i)lat|lon", " ".join(row))):
            break
    raise KidouError(
        _("There is no table of places. It needs the columns lat_deg, lon_deg and alt_km."),
        source=source,
    )


def _value(table: Table, row: list[str], key: str) -> float:
    cell = table.cell(row, key)
    if not cell and key in ("zenith", "azimuth"):
        return 0.0
    name = (table.header or _PLAIN_HEADER)[table.columns[key]]
    if not cell:
        raise KidouError(_("{name} is empty. Fill it in, or remove the row.").format(name=name))
    if key == "alt":
        number, unit = re.findall(r"(?is)^(.*?)\s*(k?m)?$", plain(cell[:200]))[0]
        per_km = {"m": 1000, "km": 1}.get(unit.lower(), _per_km(table, key))
        value = parse_number(number, table.decimal_comma) / per_km
    else:
        value = _signed_angle(plain(cell), key)
    low, high = _RANGES.get(key, _HEIGHTS_KM)
    if not low <= value <= high:
        raise KidouError(
            _(
                "{name} is {text}, and must be from {low} to {high}. Check the columns' order and units."
            ).format(name=name, text=excerpt(cell), low=low, high=high)
        )
    return value


def _signed_angle(text: str, key: str) -> float:
    """An angle that may have a compass letter in place of its sign."""
    for sign, words in zip((1, -1), _SIDES.get(key, ()), strict=False):
        for word in words:
            seconds = word == "S" and re.search(r"m\s*[0-9.]+s$", text)
            if not seconds and word in (text[: len(word)].upper(), text[-len(word) :].upper()):
                rest = text.strip(word + word.lower() + " ")
                return sign * parse_angle(rest if rest[:1].isdigit() else text)
    return parse_angle(text)
