"""Reading the list of places that `kidou cutoff` traces."""

import dataclasses
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kidou.core import KidouError
from kidou.core._account import Account
from kidou.core._catalogue import read_catalogue
from kidou.core._column import ANGLE, LENGTH, SIDES, Column, Roles, keys_in
from kidou.core._columns import Columns, is_total
from kidou.core._errors import listing
from kidou.core._i18n import N_, _
from kidou.core._numbers import parse_angle, parse_number
from kidou.core._table import Table, bare_table, cell, find_table, misfit, same_meaning
from kidou.core._text import excerpt, plain
from kidou.core._types import Floats

from ._point_doubts import check_directions, doubt_radians, note_assumptions

_OF = "((SAT|SC|SITE|STATION|OBS|GPS|GEO(DETIC|GRAPHIC)?|EAST|NORTH|ARRIVAL)_?)?"
_GROUND = "ELEV(ATION)?|ELE|標高|海抜|海面上の高さ|(?=M_?ASL$)"
_ROLES: Roles = {
    "lat": (f"{_OF}LAT(ITUDE)?|緯度|[北南]緯", ANGLE),
    "lon": (f"{_OF}(WEST_)?(LONGITUDE|LONG?|LNG)|経度|[東西]経", ANGLE),
    "alt": (f"{_OF}(ALT(ITUDE)?|HEIGHT|{_GROUND}|H(?=$|_|K?M$)|高度|高さ|楕円体高)", LENGTH),
    "zenith": (f"{_OF}(ZENITH(_DIST(ANCE)?)?|ZEN|Z[AD](?![A-Z])|天頂(角|距離))", ANGLE),
    "rise": ("ELEV(ATION)?|EL(?![A-Z])|ALT(ITUDE)?|仰角|高度角?", ANGLE),
    "azimuth": (f"{_OF}(AZIMUTH|AZIM?|AZ|方位角?)", ANGLE),
}
# Each value's name, its least and its most, and what an empty cell means, if it may be empty.
_VALUES = {
    "lat": (N_("latitude"), -90, 90, None),
    "lon": (N_("longitude"), -180, 360, None),
    "alt": (N_("height"), -1, 150_000, None),
    "zenith": (N_("zenith angle"), 0, 180, 0.0),
    "rise": (N_("angle above the horizon"), -90, 90, 90.0),
    "azimuth": (N_("azimuth"), -180, 360, 0.0),
}
_PER_KM = {"km": 1, "m": 1000, "ft": 1000 / 0.3048}
_HIGHEST_GROUND_KM = 9


@dataclass(frozen=True)
class Points:
    """The rows as they were, by name their degrees and km, and how they were read."""

    header: list[str]
    rows: list[list[str]]
    values: Mapping[str, Floats]
    note: str


def parse_points(text: str | bytes, source: object = None) -> Points:
    """Rows of latitude, longitude and height, with or without a header."""
    table = read_catalogue(text, source)
    if isinstance(table, str):
        table = find_table(table, _score, source) or _headless(bare_table(table, source))
    account = Account(table)
    columns = Columns(account, _ROLES)
    used = _choose(columns)
    samples = (text for column in columns.all for text in column.sample)
    comma = any(re.fullmatch(r"[-+]?(0,[0-9]+|[0-9]+,(?![0-9]{3}$)[0-9]+)", c) for c in samples)
    values, rows = [], []
    for line, row in columns.rows:
        try:
            if len(row) > columns.width:
                raise KidouError(misfit(table.separator))
            values.append([_value(column, row, comma) for column in used.values()])
        except KidouError as error:
            raise table.fault(error.message, line) from None
        rows.append([cell(row, index) for index in range(columns.width)])
        for column, value in zip(used.values(), values[-1], strict=True):
            simple = not (column.parts or column.unit == "rad" or column.backwards)
            if simple and not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", cell(row, column.index)):
                rows[-1][column.index] = f"{value * _PER_KM.get(column.unit, 1):.10g}"
    found, vertical = dict(zip(used, np.transpose(values), strict=True)), np.zeros(len(rows))
    zenith = 90 - found.pop("rise") if "rise" in found else found.get("zenith", vertical)
    found |= {"zenith": zenith, "azimuth": found.get("azimuth", vertical)}
    slant = (row for (_line, row), angle in zip(columns.rows, zenith, strict=True) if angle)
    if any("azimuth" not in used or not cell(row, used["azimuth"].index) for row in slant):
        account.doubt(_("Where a slant arrival has no azimuth, protons come from the north."))
    header = [cell(table.header, index) for index in range(columns.width)]
    for key, column in used.items():
        account.use(_VALUES[key][0], column, column.unit or "deg")
        word = column.words.get(column.unit, "")  # the row of units is not printed again
        if column.unit not in ("deg", "km") and not re.search(f"(?i){word}", column.title):
            header[column.index] += f" ({column.unit})"
    account.used.append(
        _("azimuths run from north through east")
        if zenith.any()
        else _("protons from straight above")
    )
    doubt_radians(account, used, found)
    first = _("The first place is at {lat:.4f}° north, {lon:.4f}° east, {alt:.6g} km up.")
    notes = account.notes(first.format(**{key: each[0] for key, each in found.items()}))
    return Points(header, rows, found, notes[0])


def _score(header: list[str]) -> int:
    keys = keys_in(header, _ROLES)
    return len(keys) * ({"lat", "lon"} <= {*keys})


def _no_table(table: Table, names: list[str]) -> KidouError:
    message = _("There is no table of places. It needs the columns lat_deg, lon_deg and alt_km.")
    if len(names) > 1:
        shown = listing(excerpt(name, 30) for name in names[:13])
        message += " " + _("It has {names}.").format(names=shown)
    return KidouError(message, source=table.source)


def _headless(table: Table) -> Table:
    """The rows from the first that is numbers. What is above must be a title, not unknown columns."""
    for index, (_line, row) in enumerate(table.rows[:20]):
        if re.match(r"[-+'NSEW]?\.?[0-9]", plain(row[0])) and len(row) > 1:
            for line, cells in table.rows[index:]:
                if len(cells) != 3 and not is_total(cells):
                    message = _("With no header, a row must be lat_deg, lon_deg, alt_km.")
                    raise table.fault(message, line)
            remarks = [*(" ".join(cells) for _line, cells in table.rows[:index]), *table.remarks]
            header, rows = ["lat_deg", "lon_deg", "alt_km"], table.rows[index:]
            return dataclasses.replace(table, header=header, rows=rows, remarks=remarks)
        if len(row) > 1 and (table.separator != " " or re.search("(?i)lat|lon", " ".join(row))):
            raise _no_table(table, row)
    raise _no_table(table, [])


def _choose(columns: Columns) -> dict[str, Column]:
    """One column for each role."""
    account, table = columns.account, columns.account.table
    for first, second in itertools.combinations(columns.found, 2):
        if first.key == second.key or {first.key, second.key} == {"zenith", "rise"}:
            raise account.refusal(same_meaning(first.title, second.title))
    used = {key: c for key in _ROLES for c in columns.found if c.key == key}
    if not {"lat", "lon", "alt"} <= used.keys():
        raise _no_table(table, table.header)
    check_directions(columns, used)
    columns.account_for(columns.found)
    if not columns.rows:
        raise account.refusal(_("There are no places under the header. Add a row for each."))
    note_assumptions(columns, used)
    if not used["alt"].unit:
        _guess_unit(used["alt"], columns)
    return used


def _guess_unit(column: Column, columns: Columns) -> None:
    """For heights that carry no unit. That of the ground is usually metres."""
    cells = (plain(cell(row, column.index)) for _line, row in columns.rows)
    numbers = [text for text in cells if text[-1:].isdigit()]
    low = all(re.fullmatch(r"-?[0-8]([.,][0-9]*)?", text) for text in numbers)
    ground = numbers and re.search(f"(?i){_GROUND}", column.title)
    column.unit = "m" if ground and not (low and column.holds(".*[.,].*")) else "km"
    if numbers:
        message = _(
            "{name} has no unit, and is read in {unit}. To be sure, head it alt_m or alt_km."
        )
        columns.account.doubt(message, name=excerpt(column.title), unit=column.unit)


def _value(column: Column, row: list[str], comma: bool) -> float:
    text, (_name, low, high, usual) = cell(row, column.index), _VALUES[column.key]
    if not text and usual is not None:
        return usual
    if not text:
        raise KidouError(_("{name} is empty. Fill it in, or remove the row.").format(name=column))
    if column.key == "alt":
        number, unit = re.findall(r"(?is)^(.*?)\s*(k?m|ft)?$", plain(text[:200]))[0]
        value = parse_number(number, comma) / _PER_KM[unit.lower() or column.unit]
        guessed = column.unit == "m" and not unit and "m" not in column.words
        high = _HIGHEST_GROUND_KM if guessed else high
    else:
        value = parse_angle(column.angle(row), sides=SIDES.get(column.key, ()))
    if not low <= value <= high or (column.key != "alt" and re.search("[0-9] ?h", text)):
        message = _(
            "{name} is {text}, and must be from {low} to {high}. Check the columns' order and units."
        )
        most = f"{high} km" if column.key == "alt" else high
        raise KidouError(message.format(name=column, text=excerpt(text), low=low, high=most))
    return value
