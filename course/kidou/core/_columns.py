"""The columns of a list. Each is used whole, with its unit and its parts, or is named."""

import itertools
import re
from collections.abc import Iterable

from ._account import Account
from ._column import ANGLE, LENGTH, UNITS, Column, Roles, recognised
from ._errors import listing
from ._i18n import _
from ._table import alike, cell, simplified
from ._text import excerpt, plain

_MOST_COLUMNS, _SAMPLE_CELLS = 2000, 100
_WHOLE = r"'?[-+]? ?[0-9]+([.,]0*)?[hd°時度]?"
_SIXTIETHS = r"[0-5]?[0-9]([.,][0-9]*)?[ms'′\"分秒]*"
# Headings that say that a column is no part of an angle, whatever its cells look like.
_UNRELATED = "ERR|SIGMA|PREC|QUAL|MAG|NOTE|REMARK|COMMENT|TYPE|CLASS|^([EUF]_|DELTA$)|誤差|備考|種"
_SUMMARY = re.compile(
    r"(?i)[\W\d]*((grand|sub)?[- ]?totals?|sum|mean|average|avg|median|m(in|ax)(imum)?|std? ?dev"
    r"|count|summe|mittelwert|moyenne"
    r"|[合総小]?\s*計|((全体)?平\s*均|中央|最[大小])値?|標準偏差)\W*?((:|\(| of )[^\t]*)?(\t|$)"
)


class Columns:
    """``all`` the columns of a table, those ``found`` to have a role, and of those the ``angles``.

    Its ``rows`` are those of values: the rows of units and of totals are taken out.
    """

    def __init__(self, account: Account, roles: Roles) -> None:
        self.account, self.roles, table = account, roles, account.table
        self._spaced = table.separator == " "
        named = (recognised(each, roles) for each in table.header[:_MOST_COLUMNS])
        self._numeric = [i for i, c in enumerate(named) if c.measure and c.key in roles]
        self.rows = table.rows
        units = table.units or self._take_units()
        self._drop_totals()
        count = max(len(table.header), len(units), table.width * (not self._spaced))
        self.all = [self._column(i, cell(units, i)) for i in range(min(count, _MOST_COLUMNS))]
        parts = [c for c in self.all if c.key == "part" or (c.measure is ANGLE and c.part)]
        self.found = [c for c in self.all if c.key and c not in parts]
        self.angles = [c for c in self.found if c.measure is ANGLE]
        # One m may be a magnitude. If two columns could be sixtieths, the angles are in parts.
        pairs = (pair for pair in itertools.pairwise(self.all) if pair[1] not in self.angles)
        self._split = [a for a, b in pairs if (a in self.angles or b.part) and _continues(a, b)]
        for column in sorted(parts, key=lambda c: c.key != "part" and c.part == "sec"):
            self._join(column)
        self.width = max([len(table.header), *(c.whole[-1].index + 1 for c in self.angles)])
        # Between spaces, a sexagesimal angle takes several cells, and the first tells nothing.
        if not (self._spaced and all(len(row) > self.width for _line, row in self.rows)):
            for column in self.angles:
                self._check_form(column)
        self._doubt_gaps()
        self._doubt_numbering()
        others = (c for c in self.all if not c.measure or c in parts)
        account.aside += [f"{c.title}: {text}" for c in others for text in c.sample]

    def _doubt_gaps(self) -> None:
        """Cells that may be missing."""
        account, table = self.account, self.account.table
        short = (line for line, row in self.rows if 2 < len(row) < self.width)
        if not self._spaced:  # people leave off an empty note, but a lacking number shifts the rest
            numeric = self.all and self.all[-1].holds(r"[-+]?[0-9.,]+") and not self.all[-1].measure
            short = (line for line in short if numeric and line in table.short)
        if line := next(short, 0):
            message = _("Line {number} has too few cells, and the last are taken to be missing.")
            account.doubt(message, number=line)
        for angle in self.angles:
            if not (last := angle.parts.get("sec") or angle.parts.get("min")):
                continue
            cut = (
                n for n, row in self.rows if cell(row, angle.index) and not cell(row, last.index)
            )
            if line := next(cut, 0):
                message = _("{name} is empty in line {number}, and is taken to be 0.")
                account.doubt(message, name=excerpt(last.title), number=line)

    def _doubt_numbering(self) -> None:
        """A row that may only number the columns, and a comment that may be a numbered row."""
        account, table = self.account, self.account.table
        counting = [str(number + 1) for number in range(max(len(table.header), 3))]
        if table.width and self.rows[1:] and self.rows[0][1] == counting:
            message = _(
                "Line {number} is read as a row. If it only numbers the columns, remove it."
            )
            account.doubt(message, number=self.rows[0][0])
        numbered = re.compile(f"#[0-9]+{re.escape(table.separator)}.*[0-9]")
        if text := next(filter(numbered.match, table.remarks), ""):
            message = _("{text} is left out as a comment. If it is a row, remove the #.")
            account.doubt(message, text=excerpt(text))

    def _drop_totals(self) -> None:
        totals = {line: excerpt(" ".join(row), 30) for line, row in self.rows if is_total(row)}
        if 0 < len(totals) < len(self.rows):  # if every row is a mean, the means are the list
            self.rows = [row for row in self.rows if row[0] not in totals]
            self.account.unused += totals.values()
            message = _("Totals and means are left out: {names}. To keep such a row, rename it.")
            self.account.doubt(message, names=listing(totals.values()))

    def is_units(self, row: list[str], guess: bool = False) -> bool:
        """Whether a row has units where the header wants numbers. To ``guess``, any words will do."""
        # Between spaces, a row of units cannot leave a gap under the names.
        places = range(1, len(self.account.table.header)) if self._spaced else self._numeric
        under = [row[i] for i in places if cell(row, i)]
        if not under or any(
            re.match(r"\W*(?!(2000|1950)(\.0)?\W*$)[0-9]", plain(c)) for c in under
        ):
            return False
        known = any(recognised(each, {"length": ("", LENGTH)}).words for each in under)
        return known or (guess and not row[0] and not re.search("[0-9]", "".join(row)))

    def _take_units(self) -> list[str]:
        """What one or two rows under the header say of each column. Their repeats go too."""
        table, said = self.account.table, []
        for guess in (True, False):
            if table.separator and self.rows and self.is_units(units := self.rows[0][1], guess):
                self.rows = [row for row in self.rows if not alike(row[1], units)]
                shifted = self._spaced and len(units) < len(table.header)
                said.append([""] * (shifted * min(self._numeric, default=0)) + units)
        return [" ".join(each).strip() for each in itertools.zip_longest(*said, fillvalue="")]

    def _column(self, index: int, unit: str) -> Column:
        table = self.account.table
        name = cell(table.header, index)
        title = name or _("column {number}").format(number=index + 1)
        if unit and not name:  # a spreadsheet's merged cell, over a row of units
            above = next(filter(None, table.header[index::-1]), "")
            name = above if recognised(f"{above} {unit}", self.roles).key else ""
        column = Column() if re.search("(?i)units?$", name) else recognised(name, self.roles)
        if column.key not in self.roles and (meaning := cell(table.meanings, index)):
            name, column = meaning, recognised(meaning, self.roles)
        if column.measure:
            whole, column = column.key != "part", recognised(f"{name} {unit}", self.roles)
            timed = column.key not in ("ra", "both") and "hours" in column.words
            if whole and (not column.key or timed or len(column.words.keys() & UNITS) > 1):
                if len(name) > 1:  # B or H may be a magnitude
                    message = _("The unit of {name} is not one that it can have. Correct it.")
                    raise self.account.refusal(message, name=excerpt(f"{title} {unit}"))
                column = Column()
        cells = filter(None, (plain(cell(row, index)) for _line, row in self.rows))
        column.index, column.title = index, title
        column.sample = list(itertools.islice(cells, _SAMPLE_CELLS))
        return column

    def _join(self, column: Column) -> None:
        """Give a column of signs, minutes or seconds to its angle, if it has one."""
        part, at, bare = column.part, column.index, column.key == "part"
        owners = [c for c in self.angles if bare or c.key == column.key]
        if part == "sign":
            owners = [c for c in owners if not bare or column.could_sign(c)]
            # Anywhere but straight after an angle, a direction is that of an arrival.
            if bare and "DIR" in column.words.get("sign", ""):
                owners = [c for c in owners if self._follows(column, c)]
            owners.sort(key=lambda c: abs(c.index - at - 0.5) - 9 * (c in self._split))
        elif bare:
            owners = [
                c
                for c in owners
                if c in self._split and self._split[1:] and c.whole[-1].index == at - 1
            ]
            if owners and not column.words and column.holds(_SIXTIETHS):
                part = "sec" if "min" in owners[0].parts else "min"
        else:
            owners = [c for c in owners if c.holds(_WHOLE) or not _has_fractions(c)]
            owners.sort(key=lambda c: abs(c.index - at + 0.5))
        if part and owners and (part != "sec" or "min" in owners[0].parts):
            owners[0].parts.setdefault(part, column)

    def _follows(self, column: Column, angle: Column) -> bool:
        """Whether only parts of angles stand between an angle and a column after it."""
        between = self.all[angle.index + 1 : column.index]
        return angle.index < column.index and all(c.part and c.key for c in between)

    def _check_form(self, column: Column) -> None:
        """Under a heading that says sexagesimal, 5.3431 may be 5h34m31s, 5.3431 h or 5.3431°."""
        if column.backwards and (text := next((c for c in column.sample if c[0] == "-"), "")):
            message = _("{name} counts south or west, so {text} is read as north or east.")
            self.account.doubt(message, name=excerpt(column.title), text=excerpt(text))
        decimal = "[-+]?[0-9]{1,3}([.,][0-9]*([eE].+)?)?"
        text = column.holds(decimal) if "min" in column.words else ""
        if not text or column.parts:
            return
        message = _("{text} is not sexagesimal, as {name} says. Correct one of them.")
        hours = column.key == "ra" and column.holds(
            r"(0?[0-9]|1[0-9]|2[0-3])([.,][0-9]*([eE].?0+)?)?"
        )
        if hours or re.search(r"(?i)[.,]m", column.title):
            raise self.account.refusal(message, text=excerpt(text), name=column.title)
        column.unit = "deg" if "deg" in column.words else ""
        self.account.doubt(message, text=excerpt(text), name=column.title)

    def account_for(self, used: Iterable[Column]) -> None:
        """Name the other columns. One that may be a part or a unit of these is refused or doubted."""
        taken = [part for column in used for part in column.whole]
        angles = [c for c in self.angles if c in taken]
        descriptions = (cell(self.account.table.descriptions, c.index) for c in taken if c.measure)
        self.account.aside += filter(None, descriptions)
        for column in (c for c in self.all if c.sample and c not in taken):
            self.account.unused.append(column.title)
            if column.title.endswith(".1") and column.title[:-2] in (c.title for c in angles):
                message = _(
                    "{name} is not used. If it starts a second table, put that below the first."
                )
                self.account.doubt(message, name=excerpt(column.title))
            if angles and not re.search(_UNRELATED, simplified(column.title)):
                self._suspect(column, angles)

    def _suspect(self, column: Column, angles: list[Column]) -> None:
        name, at = simplified(column.title), column.index
        named = "|".join(self.roles[c.key][0] for c in angles)
        kin = column.key in {c.key for c in angles} or re.match(f"({named})(?![A-Z]{{2}})", name)
        if not kin and any(column in c.whole for c in self.angles):
            return
        if re.search("UNIT|単位", name) and column.holds("(?i)(h|rad|m$|met|f[te]|時).*"):
            message = _("Move the units in {name} to the headings, as in ra_hours or alt_m.")
            raise self.account.refusal(message, name=excerpt(column.title))
        between = angles[0].index < at < angles[-1].index
        before = (c.whole[-1] for c in angles if c.whole[-1].index == at - 1 or c.key == column.key)
        minutes = (kin or between or column.part) and any(_continues(c, column) for c in before)
        unsigned = (c for c in angles if not any(text[0] in "+-" for text in c.sample))
        sign = any(column.could_sign(c) and "sign" not in c.parts for c in unsigned)
        if sign or (minutes and not column.unit):
            message = _(
                "{name} may hold an angle's sign, minutes or seconds. If so, head it as in "
                "dec_sign, dec_min or lat_sec. If not, remove it."
            )
            if kin or (between and (sign or self._split[1:])):
                raise self.account.refusal(message, name=excerpt(column.title))
            self.account.doubt(message, name=excerpt(column.title))


def is_total(row: list[str]) -> bool:
    """Whether a row's first word is Total, Mean or the like."""
    return bool(_SUMMARY.match(plain("\t".join(row)[:300])))


def _has_fractions(angle: Column) -> bool:
    """If it has, a column such as ra_min may be its least value."""
    return any(re.search(r"[0-9]\D+[0-9]", text) for text in angle.sample)


def _continues(first: Column, second: Column) -> bool:
    """Whether a column could be the sixtieths of another."""
    return bool(first.holds(_WHOLE) and second.holds(_SIXTIETHS))
