"""A widget that is an arrangement of others."""

from collections.abc import Sequence
from typing import Any

import ipywidgets
import traitlets as t

from .._widget import Widget, script, style

Column = tuple[int, Sequence[ipywidgets.Widget]]
"""The pixels that a column wants, which is also its share of a wide row, and what it stacks."""


class Board(Widget):
    """Rows of columns, which go under each other where the page is narrow."""

    _rows: t.List[Any] = t.List().tag(sync=True, **ipywidgets.widget_serialization)

    _esm, _css = script(__file__), style(__file__)

    def reset(self) -> None:
        """Put the controls back, and then the clock and the views that are its own."""
        for part in sorted(self._owned, key=lambda each: each is not vars(self).get("controls")):
            if hasattr(part, "reset"):
                part.reset()

    def _arrange(self, *rows: Sequence[Column]) -> None:
        self._rows = [
            [{"width": width, "parts": list(parts)} for width, parts in row] for row in rows
        ]
