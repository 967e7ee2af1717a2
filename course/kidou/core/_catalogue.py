"""Tables that describe their own columns, which astropy reads: FITS, VOTable, ECSV and the like."""

import io
import re
import warnings
from typing import Any

from ._errors import KidouError, warn
from ._i18n import _
from ._table import Table
from ._text import MAX_TEXT_BYTES, decode, excerpt

_FORMATS = {
    "ECSV": (r"\A\s*# %ECSV", "ascii.ecsv"),
    "VOTable": (r"<(\w+:)?VOTABLE\b", "votable"),
    "IPAC": (r"^\| *(char|double|real|float|int|long|[cdi])\b.*\|\s*$", "ascii.ipac"),
    "MRT": (r"^Byte-by-byte Description", "ascii.cds"),
    "SExtractor": (r"\A# +1 [A-Z_]{4}.*\n# +[0-9]+ [A-Z_]{2}", "ascii.sextractor"),
}
_UCDS = {
    "pos.eq.ra;meta.main": "ra",
    "pos.eq.dec;meta.main": "dec",
    "pos.eq.ra": "ra",
    "pos.eq.dec": "dec",
    "meta.id;meta.main": "id",
    "pos_eq_ra_main": "ra",
    "pos_eq_dec_main": "dec",
    "id_main": "id",
}
_LATEX = {
    r"\\multicolumn\{[0-9]+\}\{[^{}]*\}|\\phantom\{[^{}]*\}|\\ph[ns](?![a-z])": "",
    r"\\f(s|arcs)(?![a-z]) ?": ".",
    r"\\(colhead|tablehead|hline|(top|mid|bottom)rule|mathrm|rm|textbf)\b|[${}]": "",
    r"(?m)\\\\[ \t]*$": "",
    r"\\\\": "\n",
    r"\^\\circ|\\degr?\b": "°",
    r"(?m)^[ \t]*(?=[\\%])": "# ",
    r"(?<=[\s&])--(?=[0-9])": "-",
    r"~|\\,": " ",
    "&": "|",
}


def read_catalogue(content: str | bytes, source: object) -> Table | str:
    """The table, if the content is of one of these kinds, and otherwise its text."""
    if isinstance(content, bytes) and content[:9] == b"SIMPLE  =" and len(content) < MAX_TEXT_BYTES:
        kind, form = "FITS", "fits"
    else:
        content = content if isinstance(content, str) else decode(content, source)
        fitting = (
            k for k, (mark, _f) in _FORMATS.items() if re.search(mark, content[:20_000], re.M)
        )
        if not (kind := next(fitting, "")):
            return _without_latex(content)
        form = _FORMATS[kind][1]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of slips that do not keep astropy from the values
            first, *others = _tables(content, form)
            table = _as_text(first, source)
    except Exception as error:  # astropy raises errors of many kinds
        message = _(
            "This {kind} file has no table that can be read: {reason}. Save it again as CSV."
        )
        raise KidouError(
            message.format(kind=kind, reason=excerpt(str(error), 120)), source=source
        ) from None
    if others:
        message = _("Only the first of the file's {count} tables is read.")
        warn(str(KidouError(message.format(count=len(others) + 1), source=source)))
    return table


def _without_latex(text: str) -> str:
    """A LaTeX table's rows with bars between the cells, and its commands as comments.

    astropy's reader would need a header, and would turn a column of -00 into zeros with no sign.
    """
    if re.search(r"(?m)&.*\\\\\s*(\\hline\s*)?$", text[:20_000]):
        for mark, meaning in _LATEX.items():
            text = re.sub(mark, meaning, text)
    return text


def _tables(content: str | bytes, form: str) -> list[Any]:
    from astropy import table
    from astropy.io import fits, votable

    if isinstance(content, bytes):
        hdus = fits.HDUList.fromstring(content)
        primary = {key: hdus[0].header.get(key) for key in ("EQUINOX", "RADESYS")}
        kinds = fits.BinTableHDU, fits.TableHDU
        found = [_from_fits(hdu, primary) for hdu in hdus if isinstance(hdu, kinds)]
    elif form != "votable":
        found = [table.Table.read(content.strip("\n").split("\n"), format=form, guess=False)]
    elif re.search(r"<(\w+:)?STREAM[^>]*href", content):  # astropy would fetch it
        raise ValueError("STREAM href")
    else:
        # The text is decoded already, and astropy would make room for any number of rows claimed.
        xml = re.sub(r"""\A\s*<\?xml[^>]*>|\snrows=["'][0-9]+["']""", "", content)
        file = votable.parse(io.BytesIO(xml.encode()), verify="ignore", invalid="mask")
        systems = {each.ID: f"{each.system} {each.equinox or ''}" for each in file.iter_coosys()}
        found = []
        for each in file.iter_tables():
            found.append(each.to_table(use_names_over_ids=True))
            found[-1].meta = {f"frame{' ' * n}": text for n, text in enumerate(systems.values())}
            found[-1].meta |= {"description": each.description}
            found[-1].meta |= {param.name: str(param.value) for param in each.params}
            for field, column in zip(each.fields, found[-1].itercols(), strict=True):
                column.meta["system"] = systems.get(field.ref, "")
    if not found:
        raise ValueError("0 tables")
    return found


def _from_fits(hdu: Any, primary: dict[str, Any]) -> Any:
    """With the ``primary`` header's keywords, and the columns' comments as their descriptions."""
    from astropy import table

    found = table.Table.read(hdu)
    found.meta = primary | found.meta
    for number, name in enumerate(hdu.columns.names, 1):
        if (column := found.columns.get(name)) is not None:
            said = hdu.header.get(f"TCOMM{number}") or hdu.header.comments[f"TTYPE{number}"]
            column.info.description = column.info.description or said
    return found


def _as_text(table: Any, source: object) -> Table:
    from astropy.coordinates import SkyCoord

    places = [name for name in table.colnames if isinstance(table[name], SkyCoord)]
    for number, name in enumerate(places):
        place, end = table.columns.pop(name).icrs, f" {number + 1}" * bool(number)
        table[f"RA ICRS{end}"], table[f"Dec ICRS{end}"] = place.ra, place.dec
    units, meanings, columns = [], [], []
    for column in table.itercols():
        meta = column.info.meta or {}
        unit = str(getattr(column, "unit", None) or "").replace("15 deg", "hourangle")
        units.append(f"{unit} {meta.get('system', '')}".strip())
        meanings.append(_UCDS.get(str(meta.get("ucd")).lower(), ""))
        values = getattr(column, "value", column).tolist()
        texts = (v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in values)
        columns.append(["" if text in ("None", "nan") else text.strip() for text in texts])
    rows = list(enumerate(map(list, zip(*columns, strict=True)), 1))
    meta = {**table.meta, **{k: v["value"] for k, v in table.meta.get("keywords", {}).items()}}
    remarks = [f"# {key} = {value}" for key, value in meta.items() if value]
    described = [column.info.description or "" for column in table.itercols()]
    return Table(table.colnames, rows, "", source, remarks, len(units), units, meanings, described)
