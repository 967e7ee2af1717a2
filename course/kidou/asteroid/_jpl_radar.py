"""JPL's radar astrometry, as its table or its web service's reply."""

import re
from collections.abc import Iterator, Mapping

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._text import is_comment, plain

from ._ades import Rows, read_time
from ._records import Echo, Records, number, site_of, unpacked

_FIELDS = ("des", "epoch", "value", "sigma", "units", "freq", "rcvr", "xmit", "bp")
_MPC_CODES = {
    "-1": "251",
    "-2": "254",
    "-9": "256",
    "-13": "252",
    "-14": "253",
    "-25": "257",
    "-38": "255",
}
ROW = re.compile(r"""[\t,;] *"?(us|µs|μs|hz)"? *[\t,;]""", re.IGNORECASE)


def table_rows(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Its rows. Lines above the first that has a unit are a title or a header."""
    separator = ""
    for count, line in enumerate(text.split("\n"), 1):
        if not separator and (match := ROW.search(line)):
            separator = match[0][0]
        if separator and line.strip(f" {separator}") and not is_comment(line):
            cells = (plain(cell).strip(' "') for cell in line.split(separator))
            yield count, dict(zip(_FIELDS, cells, strict=False))


def read_rows(rows: Rows, records: Records) -> None:
    for line, row in rows:
        try:
            records.echoes.append(_echo(line, row))
        except KidouError as error:
            records.refuse(error, line)


def _echo(line: int, row: Mapping[str, str]) -> Echo:
    if not row.keys() >= set(_FIELDS) or row["units"].lower() not in ("us", "μs", "hz"):
        raise KidouError(
            _(
                "A radar row needs the object, time, value, error, us or Hz, MHz, receiver, "
                "transmitter, and C or P. Correct it."
            )
        )
    label = row["des"]  # such as "99942 Apophis (2004 MN4)"
    provisional = re.findall(r"[12][0-9]{3} [A-Z]{2}[0-9]*\b", label)
    numbers = re.findall(r"^\(?([0-9]+)\b(?! [A-Z]{2}[0-9]*\b)", label)
    names = tuple(map(unpacked, numbers + provisional or [label]))
    transmitter, receiver = (site_of(_MPC_CODES.get(row[k], row[k])) for k in ("xmit", "rcvr"))
    # JPL's epochs are whole minutes, so a spreadsheet's dropping of the seconds loses nothing.
    unix = read_time(re.sub(r"( [0-9]+:[0-9]{2})$", r"\1:00", row["epoch"]))
    value, sigma, mhz = (number(row[key]) for key in ("value", "sigma", "freq"))
    is_doppler, surface = row["units"].lower() == "hz", row["bp"].upper() != "C"
    return Echo(names, line, unix, is_doppler, value, sigma, mhz, transmitter, receiver, surface)
