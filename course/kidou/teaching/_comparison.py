"""A paper's numbers beside ours, with which a lesson closes."""

from dataclasses import dataclass
from html import escape

from kidou.core import KidouError
from kidou.core._i18n import _

_STYLES = "min-width:7em;width:27%", "white-space:nowrap", "white-space:nowrap", "min-width:10em"


@dataclass(frozen=True)
class Row:
    """One figure. ``ours`` must be ``differs_by`` more than ``paper``, to ``within``."""

    label: str
    paper: float
    ours: float
    within: float
    reason: str = ""
    differs_by: float = 0.0


class Comparison:
    """Shows as a table. It raises if a difference is not the one that its row explains.

    >>> Comparison(Row("a (km)", 6943.896, 6944.2, within=0.01))
    Traceback (most recent call last):
    kidou.core._errors.KidouError: a (km) comes out as 6944.2, and the lesson expects 6943.896 ± 0.01.
    """

    def __init__(self, *rows: Row) -> None:
        for row in rows:
            expected = row.paper + row.differs_by
            if not abs(row.ours - expected) <= row.within:
                raise KidouError(
                    _(
                        "{label} comes out as {ours:.7g}, and the lesson expects {expected:.7g} ± {within:g}."
                    ).format(label=row.label, ours=row.ours, expected=expected, within=row.within)
                )
        self.rows = rows
        self._heads = ("", _("Published"), _("Computed here"), _("Why they differ"))

    def _repr_html_(self) -> str:
        def line(tag: str, cells: tuple[str, ...]) -> str:
            return (
                "<tr>"
                + "".join(
                    f'<{tag} style="text-align:left;{s}">{escape(c)}</{tag}>'
                    for c, s in zip(cells, _STYLES, strict=True)
                )
                + "</tr>"
            )

        body = (
            line("td", (r.label, f"{r.paper:.10g}", _rounded(r), r.reason or "–"))
            for r in self.rows
        )
        style = "width:100%;max-width:50rem;margin:0 auto;table-layout:auto;font-size:14px"
        head = f"<thead>{line('th', self._heads)}</thead>"
        return f'<table style="{style}">{head}<tbody>{"".join(body)}</tbody></table>'


def _rounded(row: Row) -> str:
    """Ours, to the decimals of the paper's figure or of the tolerance, whichever has more."""
    decimals = (
        len(f"{number:.9f}".rstrip("0").partition(".")[2]) for number in (row.paper, row.within)
    )
    return f"{row.ours:.{max(decimals)}f}"
