"""Copies of a course for students: without solutions, or without any key at all."""

import ast
import contextlib
import json
import shutil
import symtable
import tempfile
from pathlib import Path

import numpy as np

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._types import PathLike

from ._answers import FORMAT
from ._exercise import Exercise
from ._function import Function
from ._notebooks import (
    TEMPLATE,
    Cell,
    course_folder,
    exercise_call,
    notebooks_in,
    outline,
    read_notebook,
    run_tagged,
    tags,
)

# All that a page needs to put a question and record the response.
_QUESTION = {
    "id",
    "prompt",
    "given",
    "unit",
    "options",
    "read",
    "restore",
    "describe",
    "name",
    "points",
}
_KEY = {"answer", "tolerance", "within", "measure", "slips", "cases"}
_FOR_INSTRUCTORS = {"solution", "model_answer", "rubric"}


def write_handout(
    folder: PathLike, course: PathLike | None = None, *, assessed: bool = False
) -> None:
    """Write a copy of a course into a new folder, with no worked solutions and no stored outputs.

    It still checks answers, so its source still holds their key. An ``assessed`` one holds no
    answer, slip, hint or ``key`` cell, and only records: mark its files against the original.
    """
    source = (course_folder() if course is None else Path(course).expanduser()).resolve()
    target, notebooks = Path(folder).expanduser().resolve(), notebooks_in(source)
    if target.exists() or target.is_relative_to(source):
        raise KidouError(
            _("Choose a new folder, outside the course, for the hand-out."), source=folder
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        draft = Path(scratch, "course")
        # Checkpoints, other notebooks and the instructor's own answers would carry solutions along.
        left_out = shutil.ignore_patterns(".*", "__*", "*.ipynb", f"{FORMAT}*.json")
        shutil.copytree(source, draft, ignore=left_out)
        for path in (path for path in notebooks if path.stem != TEMPLATE):
            copy = draft / path.relative_to(source)
            copy.write_text(_stripped(path, assessed), encoding="utf-8")
            try:
                run_tagged(copy)
            except KidouError as error:
                message = _(
                    "{error} The hand-out lacks the key, so move what the question needs to a setup cell."
                )
                raise KidouError(message.format(error=error.message), source=path) from None
        draft.rename(target)


def _stripped(path: Path, assessed: bool) -> str:
    notebook = read_notebook(path)
    exercises = iter(run_tagged(path) if outline(path) else ())
    dropped = {"solution", "key"} if assessed else {"solution"}
    edited = assessed and _keys(path) != _keys(course_folder() / path.parent.name / path.name)
    cells, defined = [], _names(notebook["cells"])[0]
    for cell in notebook["cells"]:
        if "exercise" in tags(cell):
            cell["source"] = _question(cell["source"], next(exercises), assessed, edited)
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
        if not tags(cell) & dropped:
            cells.append(cell)
    kept, used = _names(cells)
    if lost := sorted(used & (defined - kept)):
        message = _(
            "The page needs {names}, which the hand-out would drop with the answers. "
            "Move that to a setup cell."
        )
        raise KidouError(message.format(names=", ".join(lost)), source=path)
    notebook["metadata"].pop("widgets", None)
    return json.dumps(notebook | {"cells": cells}, ensure_ascii=False, indent=1) + "\n"


def _keys(path: Path) -> list[str]:
    """The code that decides a notebook's marks, whatever its layout and comments."""
    found: list[str] = []
    for cell in read_notebook(path)["cells"] if path.is_file() else ():
        if cell["cell_type"] == "code" and "exercise" in tags(cell):
            before, call = exercise_call(cell["source"])
            if key := [word for word in call.keywords if word.arg in _KEY]:
                found += map(ast.dump, [call.args[0], *before, *key])
        elif cell["cell_type"] == "code" and "key" in tags(cell):
            found.append(ast.dump(ast.parse(cell["source"])))
    return found


def _names(cells: list[Cell]) -> tuple[set[str], set[str]]:
    """The global names that the cells define, and those that they use."""
    tables = []
    for cell in cells:
        if cell["cell_type"] == "code":
            with contextlib.suppress(SyntaxError):  # a cell with a magic
                tables.append(symtable.symtable(cell["source"], "cell", "exec"))
    for table in tables:  # the list grows by the scopes inside each
        tables.extend(table.get_children())
    names = [name for table in tables for name in table.get_symbols() if name.is_global()]
    return (
        {name.get_name() for name in names if name.is_assigned() or name.is_imported()},
        {name.get_name() for name in names if name.is_referenced()},
    )


def _question(source: str, exercise: Exercise, assessed: bool, edited: bool) -> str:
    before, call = exercise_call(source)
    if any(word.arg is None for word in call.keywords):
        raise KidouError(_("{name}: write out its arguments, without **.").format(name=exercise.id))
    named = {
        str(word.arg): ast.unparse(word.value)
        for word in call.keywords
        if word.arg not in _FOR_INSTRUCTORS
    }
    if assessed:
        before, named = [], {key: text for key, text in named.items() if key in _QUESTION}
        named |= {"_edited": "True"} if edited else {}
    elif isinstance(exercise, Function) and exercise._keyed:
        # The reference function is the solution, so only its results stay.
        def results(answer: object) -> str:
            listed = [np.asarray(value, float).tolist() for value in exercise._results(answer)]
            return repr(listed).replace("nan", 'float("nan")').replace("inf", 'float("inf")')

        slip = ast.unparse(call.func).removesuffix("Function") + "Slip"
        slips = ", ".join(
            f"{slip}({results(each.answer)}, {each.message!r})" for each in exercise.slips
        )
        named |= {"answer": results(exercise.answer), "slips": f"[{slips}]"}
        before = [statement for statement in before if not isinstance(statement, ast.FunctionDef)]
    arguments = [*map(ast.unparse, call.args), *(f"{key}={text}" for key, text in named.items())]
    lines = [
        *map(ast.unparse, before),
        f"{ast.unparse(call.func)}(",
        *(f"    {a}," for a in arguments),
        ")",
    ]
    return "\n".join(lines)
