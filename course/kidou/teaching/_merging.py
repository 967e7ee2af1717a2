"""Three-way merges of texts and notebooks, in which a conflict keeps the instructor's version.

A cell is the unit of a conflict: half of one exercise and half of another would mark neither.
"""

import ast
import re
import uuid
from collections.abc import Callable
from difflib import SequenceMatcher
from typing import Any

from ._notebooks import Cell, tags

Notebook = dict[str, Any]


def merged_text(base: str, ours: str, theirs: str) -> str | None:
    r"""Both sides' changes, or None if they touch the same lines.

    >>> merged_text("a\nb\nc", "A\nb\nc", "a\nb\nC"), merged_text("a", "b", "c")
    ('A\nb\nC', None)
    """
    lines, edits = base.split("\n"), set()
    for side in (ours.split("\n"), theirs.split("\n")):
        steps = SequenceMatcher(None, lines, side, autojunk=False).get_opcodes()
        edits |= {(i, j, tuple(side[k:m])) for what, i, j, k, m in steps if what != "equal"}
    result: list[str] = []
    reached = -1
    for start, stop, new in sorted(edits):
        if start <= reached:
            return None
        result += [*lines[max(reached, 0) : start], *new]
        reached = stop
    return "\n".join(result + lines[max(reached, 0) :])


def merged_notebook(
    base: Notebook, ours: Notebook, theirs: Notebook
) -> tuple[Notebook, list[int], int]:
    """The merge, the numbers of its cells in conflict, and how many deleted cells have changed."""
    old = dict(enumerate(base["cells"]))
    mine = _traced(old, ours["cells"], len(old))
    new = _traced(old, theirs["cells"], len(old) + len(mine))
    # Both may have added the same cell or exercise, as after an update that was cut short.
    both = _pairs(
        {key: cell for key, cell in mine.items() if key not in old},
        {key: cell for key, cell in new.items() if key not in old},
        _CERTAIN,
    )
    new = {both.get(key, key): cell for key, cell in new.items()}
    cells, conflicts, missed = {}, set(), 0
    for key in _order(list(old), list(mine), list(new)):
        was, our, their = old.get(key), mine.get(key), new.get(key)
        if our and their:
            cell = _merged_cell(was, our, their)
            cells[key] = cell or our
            conflicts |= set() if cell else {key}
        elif our and not (was and _content(our) == _content(was)):
            cells[key] = our
            conflicts |= {key} if was else set()
        elif their and not was:
            taken = their.get("id") in {cell.get("id") for cell in mine.values()} - {None}
            cells[key] = their | {"id": uuid.uuid4().hex[:8]} if taken else their
        elif their and was:
            missed += _content(their) != _content(was)
    metadata = _merged_keys(*(each.get("metadata", {}) for each in (base, ours, theirs)))
    numbers = [number for number, key in enumerate(cells, 1) if key in conflicts]
    return ours | {"cells": list(cells.values()), "metadata": metadata}, numbers, missed


def _content(cell: Cell) -> tuple[Any, ...]:
    """What an edit changes. Running a cell or folding it is no edit."""
    return cell["cell_type"], cell["source"], tags(cell), cell.get("attachments") or None


def _merged_cell(base: Cell | None, ours: Cell, theirs: Cell) -> Cell | None:
    if base is None:
        return ours if _content(ours) == _content(theirs) else None
    if _content(theirs) != _content(base) and _content(ours) == _content(base):
        cell = {key: value for key, value in theirs.items() if key != "id"}
        cell |= {"id": ours["id"]} if "id" in ours else {}
    elif _content(theirs) in (_content(base), _content(ours)):
        cell = ours
    else:
        source = merged_text(base["source"], ours["source"], theirs["source"])
        if source is None or ours["cell_type"] != theirs["cell_type"]:
            return None
        cell = ours | {"source": source}
        if attachments := _merged_keys(*(c.get("attachments", {}) for c in (base, ours, theirs))):
            cell["attachments"] = attachments
        if cell["cell_type"] == "code" and source != ours["source"]:
            if _compiles(ours["source"]) and not _compiles(source):
                return None
            cell |= {"outputs": [], "execution_count": None}
    return cell | {"metadata": _merged_keys(base["metadata"], ours["metadata"], theirs["metadata"])}


def _compiles(source: str) -> bool:
    try:
        compile(source, "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except SyntaxError:
        return False
    return True


def _merged_keys(
    base: dict[str, Any], ours: dict[str, Any], theirs: dict[str, Any]
) -> dict[str, Any]:
    sides = {key: theirs if ours.get(key) == base.get(key) else ours for key in ours | theirs}
    return {key: side[key] for key, side in sides.items() if key in side}


def _exercise(cell: Cell) -> str | None:
    found = re.search(r"""^[\w.]+\(\s*["']([\w-]+)["'],""", cell["source"], re.MULTILINE)
    return found[1] if found and "exercise" in tags(cell) else None


def _same_id(a: Cell, b: Cell) -> bool:
    return "id" in a and a["id"] == b.get("id")


def _alike(a: Cell, b: Cell) -> bool:
    first, second = (re.findall(r"[A-Za-z]+|\S", cell["source"]) for cell in (a, b))
    matcher = SequenceMatcher(None, first, second, autojunk=False)
    return a["cell_type"] == b["cell_type"] and matcher.quick_ratio() > 0.7 < matcher.ratio()


Test = Callable[[Cell, Cell], bool]
# An id alone is the last resort, since a release may number its cells afresh.
_CERTAIN: tuple[Test, ...] = (
    lambda a, b: a["source"] == b["source"] and _same_id(a, b),
    lambda a, b: a["source"] == b["source"],
    lambda a, b: _exercise(a) is not None and _exercise(a) == _exercise(b),
)
_LIKELY: tuple[Test, ...] = (
    lambda a, b: _exercise(a) == _exercise(b) and _same_id(a, b) and _alike(a, b),
    lambda a, b: _exercise(a) == _exercise(b) and _alike(a, b),
    lambda a, b: _same_id(a, b) and a["cell_type"] == b["cell_type"],
)


def _pairs(old: dict[int, Cell], new: dict[int, Cell], tests: tuple[Test, ...]) -> dict[int, int]:
    """For each new cell that was an old one, the key of that."""
    found: dict[int, int] = {}
    free = dict(old)
    for test in tests:
        for key in (key for key in new if key not in found):
            if (was := next((k for k in free if test(free[k], new[key])), None)) is not None:
                found[key] = was
                del free[was]
    return found


def _traced(old: dict[int, Cell], cells: list[Cell], first: int) -> dict[int, Cell]:
    """The cells under the keys that they had, and new ones under keys from ``first``."""
    new = dict(enumerate(cells, first))
    pairs = _pairs(old, new, _CERTAIN + _LIKELY)
    return {pairs.get(key, key): cell for key, cell in new.items()}


def _order(base: list[int], ours: list[int], theirs: list[int]) -> list[int]:
    """The instructor's order if they have moved a cell, and else the release's."""
    moved = [key for key in ours if key in base] != [key for key in base if key in ours]
    order, other = (list(ours), theirs) if moved else (list(theirs), ours)
    for at, key in enumerate(other):
        if key not in order:
            order.insert(order.index(other[at - 1]) + 1 if at else 0, key)
    return order
