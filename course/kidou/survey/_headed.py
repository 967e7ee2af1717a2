"""Targets under a header."""

import contextlib
import re
from dataclasses import replace

from kidou.core import KidouError
from kidou.core._column import ANGLE, Column, Roles, keys_in, recognised
from kidou.core._columns import Columns
from kidou.core._errors import listing
from kidou.core._i18n import _
from kidou.core._table import cell, misfit, simplified
from kidou.core._text import excerpt, plain

from ._frames import system_named
from ._reading import Pair, Reading
from ._target import Target, placed
from ._words import from_words, two_angles

_OF = "((OBJ(ECT)?|TARG(ET)?|SOURCE|SRC|STAR|S|(ICRS_)?J2000|ICRS)_?)?"
ROLES: Roles = {
    "name": (f"({_OF}|COMMON_|FIELD_?)NAMES?(_[12])?|天体名称?|名前|名称|星名|ターゲット名", None),
    "object": ("(OBJECT|TARGET|SOURCE|STAR)S?|天体|ターゲット", None),
    "designation": ("IDENTIFIER|DESIGNATION|MAIN_?ID", None),
    "id": (f"{_OF}ID", None),
    "frame": ("(REF(ERENCE)?_)?FRAME|COO(RD)?(INATE)?_?SYS(TEM)?|RADEC?SYS|座標系", None),
    "equinox": ("(COORD_|EPOCH_)?EQUINOX(_[A-Z]+)*|EQUIN|EQX?|分点", None),
    "epoch": ("((COORD_)?EPOCH|EP|元期)(_YR|_YEAR|_年)?", None),
    "both": ("(SKY_?)?COORD(INATE)?S?[1-4]?(?![0-9])|POSITION|RA_?(J2000_)?DEC|座標", ANGLE),
    "ra": (f"{_OF}(RIGHT_?ASCENSION|RA(?!D$|D_)|ALPHA|Α|赤経)", ANGLE),
    "dec": (f"{_OF}(DECLINATION|DECL|DELTA|DEC?|Δ|赤緯)", ANGLE),
    "elon": ("ECL(IPTIC)?_?LON(GITUDE|G)?|ELON|LAMBDA|Λ|黄経", ANGLE),
    "elat": ("ECL(IPTIC)?_?LAT(ITUDE)?|ELAT|BETA|Β|黄緯", ANGLE),
    "glon": ("GAL(ACTIC)?_?L(ONGITUDE|ONG?)?|GLON|LII|L(?![A-Z])|銀経", ANGLE),
    "glat": ("GAL(ACTIC)?_?(B|LAT(ITUDE)?)|GLAT|BII|B(?![A-Z0-9])|銀緯", ANGLE),
    "lon": ("LON(GITUDE|G)?|経度", ANGLE),
    "lat": ("LAT(ITUDE)?|緯度", ANGLE),
}
_NAMES, _STATES = ("name", "object", "designation", "id"), ("frame", "equinox", "epoch")
# The best first. Those of no frame are in the one that is asked for.
_PAIRS = {
    ("ra", "dec"): "equatorial",
    ("both", "both"): "",
    ("elon", "elat"): "ecliptic",
    ("glon", "glat"): "galactic",
    ("lon", "lat"): "",
}
_AGREE_DEG = 0.1


def with_angles(header: list[str]) -> int:
    keys = keys_in(header, ROLES)
    return len(keys) * any({*pair} <= {*keys} for pair in _PAIRS)


def with_names(header: list[str]) -> int:
    keys = keys_in(header, ROLES)
    return len(keys) * any(key in _NAMES for key in keys)


def _system(*columns: Column) -> str:
    return " ".join(column.words.get("system", "") for column in columns).strip()


def _pairs(angles: list[Column]) -> list[Pair]:
    """Each longitude with the likeliest latitude. J2000 comes first, and then a stated unit."""

    def traits(column: Column) -> tuple[object, ...]:
        greek = re.match("(?i)alpha|delta|[αδ]", column.title)  # which stand for much else
        sexagesimal = column.parts or column.words.keys() & {"min", "text"}
        return _system(column), bool(greek), bool(sexagesimal)

    def unlike(lon: Column, lat: Column) -> tuple[float, ...]:
        differences = (a != b for a, b in zip(traits(lon), traits(lat), strict=True))
        return *differences, abs(lat.index - lon.index - 0.4)

    pairs = []
    for first, second in _PAIRS:
        lons, lats = ([c for c in angles if c.key == key] for key in (first, second))
        lons.sort(key=lambda c: (traits(c)[1], not c.unit, c.unit != "deg"))
        pairs += [(lon, min(lats, key=lambda lat: unlike(lon, lat))) for lon in lons if lats]
    old = re.compile("FK4|1[89]")
    return sorted(pairs, key=lambda pair: (pair[0].key != "ra", bool(old.search(_system(*pair)))))


def _statements(remarks: list[str]) -> dict[str, str]:
    """Lines such as "# equinox = B1950", which stand for a column unless they disagree."""
    said: dict[str, set[str]] = {}
    for line in remarks:
        statement = r"(?i)[#\\ ]*(\w+(?: system)?)[\s=:,;]+([\w. ]{2,20})[\s,;]*"
        found = re.fullmatch(statement, plain(line[:200]))
        if found and (key := recognised(found[1], ROLES).key) in _STATES:
            with contextlib.suppress(KidouError):
                system_named(found[2])
                said.setdefault(key, set()).add(found[2])
    return {key: values.pop() for key, values in said.items() if len(values) == 1}


class Headed:
    """Reads a table's rows by the best pair of coordinates that each has, or else by its name."""

    def __init__(self, columns: Columns, reading: Reading) -> None:
        self.columns, self.reading, self.account = columns, reading, reading.account
        table = self.account.table
        for column in (c for c in columns.all if c.key not in ROLES):
            # A column of frames shows by its cells, but "galactic" may be a kind of object.
            named = "|gal(actic)?|ecl(iptic)?" * bool(re.search("(?i)sys|coo|frame", column.title))
            if column.holds(f"(?i)[BJ](19|20)[0-9]0([.]0)?|FK[45]|ICRS{named}"):
                column.key = "frame"
        for column in (c for c in columns.found if c.title.upper() == "FRAME"):
            if column.holds("(?i)(?!.*(FK[45]|(19|20)[0-9]0(?![0-9]))).*[0-9].*"):
                column.key = ""  # in an observing log, the number or the file of an exposure
        self.labels = [column for key in _NAMES for column in columns.found if column.key == key]
        self.states = [column for column in columns.all if column.key in _STATES]
        self.pairs, self.said = _pairs(columns.angles), _statements(table.remarks)
        self.taken: set[Column] = set()
        if self.pairs:
            return
        titles = listing(excerpt(each, 30) for each in table.header)
        if any(c.key not in ("glon", "glat") for c in columns.angles):  # B may be a magnitude
            message = _("The header names only one coordinate. Head the columns name, ra and dec.")
            raise self.account.refusal(message)
        if not self.labels:
            message = _("None of the columns {names} is a name or a coordinate. Rename them.")
            raise self.account.refusal(message, names=titles)
        if len(table.header) > len(columns.found) + 1:
            message = _("None of the columns {names} is a coordinate, so the names are looked up.")
            self.account.doubt(message, names=titles)

    def read(self, row: list[str]) -> Target:
        row = self._fitted(row)
        label = next((c for c in self.labels if cell(row, c.index)), None)
        name = row[label.index] if label else ""
        self.taken |= {label} if label else set()
        for pair in self.pairs:
            if cell(row, pair[0].index) or cell(row, pair[1].index):
                parts = dict.fromkeys(() if name else (*pair[0].whole, *pair[1].whole))
                name = name or " ".join(filter(None, (cell(row, c.index) for c in parts)))
                target = self.reading.place(name, *self._angles(row, *pair), pair)
                if pair[0] not in self.taken:
                    self.taken |= {*pair}
                    self._compare(row, pair[0], target)
                return target
        if not name:
            message = _("The row has neither a name nor coordinates. Fill it in, or remove it.")
            raise KidouError(message)
        return self.reading.resolve(name)

    def is_header(self, row: list[str]) -> bool:
        """Whether a row starts another table. MAST's second row only repeats the columns' roles."""
        again = ((c, recognised(cell(row, c.index), ROLES)) for c in self.columns.angles)
        same = self.pairs and all((a.key, a.words) == (b.key, b.words) for a, b in again)
        return not (same or "string" in row) and bool(
            with_angles(row) or self.columns.is_units(row)
        )

    def _fitted(self, row: list[str]) -> list[str]:
        """Between spaces, a name and the two angles after it may take several cells each."""
        table, surplus = self.account.table, len(row) - self.columns.width
        lon, lat = (column.index for column in self.pairs[0]) if self.pairs else (0, 0)
        spaced = table.separator == " " and lat == lon + 1
        if surplus <= 0:
            with contextlib.suppress(KidouError):  # "M 1 83.6 22.0" also fits "name ra dec V"
                parts = spaced and cell(row, lon).isdigit() and from_words(" ".join(row))
                if parts and parts.lon != row[lon] and parts.lon[0].isdigit():
                    message = _(
                        "In {text}, each word is taken for a cell. If it is not, add commas."
                    )
                    self.account.doubt(message, text=excerpt(" ".join(row)))
            return row
        end = surplus + lat + 1
        parts = spaced and from_words(" ".join(row[:end]), last=lon > 1)
        if not parts or parts.rest or len(parts.name) < lon - 1 or (parts.name and not lon):
            raise KidouError(misfit(table.separator))
        cells = parts.name
        at = next((c.index for c in self.labels if c.index < lon), 0)
        name = slice(at, at + len(cells) - lon + 1)
        cells[name] = [" ".join(cells[name])]
        return [*cells[:lon], parts.lon, parts.lat, *row[end:]]

    def _angles(self, row: list[str], lon: Column, lat: Column) -> tuple[str, str, str, str]:
        """Two angles, their frame and their equinox."""
        cells = self.said | {c.key: row[c.index] for c in self.states if cell(row, c.index)}
        epoch = cells.pop("epoch", "")
        frame, equinox = system_named(_system(lon, lat))
        stated, given = system_named(" ".join(cells.values()))
        if epoch and not (equinox or given):
            given = self._from_epoch(epoch)
        elif equinox and given not in ("", equinox):
            message = _("{name} is read as {equinox}, though the file also says {other}.")
            self.account.doubt(message, name=excerpt(lon.title), equinox=equinox, other=given)
        implied = _PAIRS[lon.key, lat.key] or ("equatorial" if "frame" in cells else "")
        if lon.key in ("glon", "elon") and stated == "equatorial":  # that speaks of other columns
            stated = ""
        if lon is lat:  # two angles in one cell, each in the heading's unit
            row = [*two_angles(cell(row, lon.index))]
            lon, lat = (replace(lon, key=key, index=i) for i, key in enumerate(("ra", "dec")))
        return lon.angle(row), lat.angle(row), frame or stated or implied, equinox or given

    def _from_epoch(self, epoch: str) -> str:
        """Older lists say epoch for equinox. In newer ones it is the date of the position."""
        text = plain(epoch).upper().removesuffix("年")
        if re.fullmatch(r"B ?[0-9]{4}([.,]0*)?|J? ?(1855|1875|1900|1950|2000)([.,]0*)?", text):
            return system_named(text)[1]
        if re.fullmatch(r"J?(19|20)[0-9]{2}([.,][0-9]*)?", text):
            message = _(
                "The epoch {text} is taken for the date of the position, which is read as J2000. "
                "If it is the equinox, head the column equinox."
            )
            self.account.doubt(message, text=excerpt(epoch))
        return ""

    def _compare(self, row: list[str], used: Column, target: Target) -> None:
        """Check a target against its row's other coordinates."""
        for other in (each for each in self.pairs if each[0].key != "lon"):
            with contextlib.suppress(KidouError):
                lon, lat, frame, equinox = self._angles(row, *other)
                apart = placed("", lon, lat, frame or self.reading.frame, equinox)._apart(target)
                if apart > _AGREE_DEG:
                    message = _(
                        "{used} and {other} put {name} {apart:.1f}° apart. The first is used."
                    )
                    name = excerpt(target.name)
                    self.account.doubt(message, used=used, other=other[0], name=name, apart=apart)

    def finish(self) -> None:
        """Account for every column."""
        if labels := [column for column in self.labels if column in self.taken]:
            self.account.used.append(_("names from {columns}").format(columns=listing(labels)))
        plain_ra = any(c.key == "both" or re.search("(?i)r[.]?a|赤経", c.title) for c in self.taken)
        for column in () if plain_ra or not self.pairs else self.columns.all:
            if not column.key and re.search("(^|_)RA(_|$)", simplified(column.title)):
                message = _("{name} is not used. If it is the RA that you mean, head it ra.")
                self.account.doubt(message, name=excerpt(column.title))
        dated = any(equinox for _frame, equinox, _pair in self.reading.systems)
        states = (column for column in self.states if dated or column.key != "epoch")
        self.columns.account_for([*self.taken, *states])
