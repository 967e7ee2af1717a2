"""One exercise in the page."""

import contextlib
import inspect
import json
import os
import re
import symtable
import textwrap
from typing import Any, ClassVar

import traitlets as t
from IPython.core.getipython import get_ipython

from kidou import teaching
from kidou.core import get_language
from kidou.core._for_widgets import _, collect_warnings, is_served
from kidou.teaching import Verdict
from kidou.teaching._for_widgets import is_same_question

from .._widget import script, style
from ._book_widget import BookWidget
from ._exercise_text import CARD_TEXT, worth
from ._goal_widgets import GoalWidgets, Trait

_CELL_ABOVE = re.compile(r" in the cell above|上のセル[のでに] ?")


class ExerciseCard(BookWidget):
    """Puts an exercise and answers back. A cell that ends with an exercise shows one by itself.

    Hints and the solution stay in the kernel until they are asked for.
    """

    _question = t.Dict().tag(sync=True)

    _esm = script(
        __file__,
        "book",
        "book_files",
        "book_store",
        "book_page",
        "exercise_talk",
        "options",
        "fold",
        "prediction",
        "write_up",
        "lab_link",
    )
    _css = style(__file__)
    _TEXT: ClassVar = CARD_TEXT

    def __init__(self, exercise: teaching.Exercise, **traits: Any) -> None:
        self.exercise = exercise
        question = {
            "id": exercise.id,
            "kind": exercise.kind,
            "keyed": exercise._keyed,
            "served": is_served(),
            "language": get_language(),
            "given": bool(exercise.given),
            "edited": exercise._edited,
            "hints": len(exercise.hints),
            "solution": bool(exercise.solution),
            "unit": bool(getattr(exercise, "unit", "")),
            "error": getattr(exercise, "_asks_error", False),
            "prepare": bool(getattr(exercise, "prepare", None)),
            "shuffle": getattr(exercise, "_shuffled", False),
            "outcome": getattr(exercise, "outcome", None),
            "figure": getattr(exercise, "figure", False),
            "worth": worth(exercise),
            "lab": "KIDOU_SERVED_FOLDERS" not in os.environ,  # `kidou serve` is Voilà alone
        }
        super().__init__(_question=question | self._wording(""), **traits)
        self._goal = GoalWidgets(exercise) if isinstance(exercise, teaching.Goal) else None
        self._watched: list[Trait] = []
        self._recorded: Any = None
        self._moved = False
        self._sitting: str | None = None
        self._inherited = ""
        self._checked: object = None
        self._shell: Any = get_ipython() if isinstance(exercise, teaching.Function) else None
        if self._shell:
            self._shell.events.register("post_run_cell", self._after_cell)

    def close(self) -> None:
        if getattr(self, "_shell", None):
            self._shell.events.unregister("post_run_cell", self._after_cell)
            self._shell = None
        self._watch([])
        super().close()

    def _wording(self, student: str) -> dict[str, Any]:
        exercise = self.exercise
        options = [exercise._text(option, student) for option in getattr(exercise, "options", ())]
        prompt = exercise._text(exercise.prompt, student)
        if is_served() and isinstance(exercise, teaching.Function):  # a served page shows no cells
            prompt = _CELL_ABOVE.sub("", prompt)
        return {
            "prompt": prompt,
            "options": options,
            "student": student,
            "question": exercise._fingerprint(student),
        }

    def _on_ask(self, message: dict[str, Any], buffers: list[Any]) -> None:
        """The page sends its entry, and gets back all that there is to show for it."""
        exercise, student = self.exercise, str(message["student"])
        response, fresh = message.get("response"), message.get("fresh")
        more = self._prepare(message)
        with collect_warnings():
            if fresh and isinstance(exercise, teaching.Function):
                response, verdict = self._try_function(exercise, response)
            elif fresh and isinstance(exercise, teaching.Goal):
                response, verdict = self._read_goal(exercise, student, more)
            else:
                verdict = exercise.check(response, student)
            former = str(message.get("saved_as") or "")
            if former and exercise.given and verdict.state != "right" and not fresh:
                again = exercise.check(response, former)
                if again.state == "right":  # a file of format 1 whose id was corrected by hand
                    student, verdict, more["renumbered"] = former, again, True
        if (asked := message.get("asked")) and is_same_question(exercise, asked, student):
            more["reworded"] = asked
        hints = exercise.hints[: int(message.get("hints") or 0)]
        worked = exercise.solution if message.get("solution") else ""
        self.send(
            {
                "type": "reply",
                **{key: message.get(key) for key in ("token", "turn", "fresh", "sitting")},
                "response": response,
                "state": verdict.state,
                "message": verdict.message,
                "described": [[s, exercise._shown(s)] for s in message.get("describe", ())],
                "opened": [exercise._text(hint, student) for hint in hints],
                "worked": exercise._text(worked, student),
                **self._wording(student),
                **more,
            }
        )

    def _on_own_data(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if prepare := getattr(self.exercise, "prepare", None):
            with self._noting():
                prepare(self.exercise.values(str(message["student"])))
                self.send({"type": "shown", "token": message.get("token")})

    def _prepare(self, message: dict[str, Any]) -> dict[str, Any]:
        """Take away what the last student left, and put back what this one has answered."""
        sitting = str(message.get("sitting", ""))
        if self._sitting not in (None, sitting) and self._shell:
            self._inherited, self._checked = self._source(), None
            self.send({"type": "since", "what": ""})
        self._sitting = sitting
        if self._goal is None:
            return {}
        self._goal.begin(sitting)
        restored = True
        if message.get("put"):
            restored = self._goal.put(message["put"])
        elif message.get("offer") and not message.get("fresh"):
            restored = self._goal.offer(message["offer"])
        if not self.exercise._keyed:  # no verdict will tell them that they have not recorded it
            self._recorded = (message.get("describe") or [None])[0]
            self._watch([] if self._recorded is None else self._goal.traits())
            self._tell_if_moved(again=True)
        return {"unrestored": not restored}

    def _read_goal(
        self, goal: teaching.Goal, student: str, more: dict[str, Any]
    ) -> tuple[Any, Verdict]:
        assert self._goal is not None
        try:
            state = json.loads(json.dumps(goal.read(), default=_as_plain, allow_nan=False))
        except Exception as error:  # the instructor's own code, or a cell that has not been run
            message = _("The widget cannot be read ({error}). Run its cell, and check again.")
            return None, Verdict("unclear", message.format(error=type(error).__name__))
        if (setting := self._goal.setting()) != [state]:
            more["setting"] = setting
        return state, goal.check(state, student)

    def _watch(self, traits: list[Trait]) -> None:
        for widget, name in getattr(self, "_watched", []):
            widget.unobserve(self._tell_if_moved, name)
        self._watched = traits
        for widget, name in traits:
            widget.observe(self._tell_if_moved, name)

    def _tell_if_moved(self, _change: object = None, again: bool = False) -> None:
        assert self._goal is not None
        moved = self._recorded is not None and not self._goal.is_at(self._recorded)
        if again or moved != self._moved:
            self._moved = moved
            self.send({"type": "since", "what": "moved" if moved else ""})

    def _function(self) -> Any:
        names = self._shell.user_ns if self._shell and not is_served() else {}
        return names.get(getattr(self.exercise, "name", ""))

    def _source(self) -> str:
        with contextlib.suppress(OSError, TypeError):
            return textwrap.dedent(inspect.getsource(self._function()))
        return ""

    def _try_function(self, exercise: teaching.Function, saved: Any) -> tuple[Any, Verdict]:
        """Call what the student has defined in a cell. No text from the page is ever run."""
        function, source = self._function(), self._source()
        if not (source and inspect.isroutine(function)):
            message = _("There is no function {name} yet. Define it with def, and run its cell.")
            return None, Verdict("unclear", message.format(name=exercise.name))
        if source == self._inherited and source != saved:
            message = _("This function is from before the last sign-out. Write your own.")
            return None, Verdict("unclear", message)
        self._checked = function
        outside = _global_names(source) & set(getattr(inspect.unwrap(function), "__globals__", ()))
        if names := sorted(outside - {"np", "math", exercise.name}):
            message = _(
                "It uses {names} from outside the function, which is marked alone. Move that "
                "inside it: only np and math may come from outside."
            )
            return source, Verdict("unclear", message.format(names=", ".join(names)))
        return source, exercise.try_function(function)

    def _after_cell(self, _result: object) -> None:
        if self._checked and self._function() is not self._checked:
            self._checked = None
            self.send({"type": "since", "what": "stale"})


def _global_names(source: str) -> set[str]:
    """The global names that code reads, also in its defaults, lambdas and comprehensions."""
    names, scopes = set(), [symtable.symtable(source, "<cell>", "exec")]
    while scopes:
        scope = scopes.pop()
        names |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
        scopes += scope.get_children()
    return names


def _as_plain(value: Any) -> Any:
    """NumPy's numbers and arrays."""
    return value.tolist()
