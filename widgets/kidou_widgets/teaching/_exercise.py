"""One exercise in the page."""

import inspect
import textwrap
from typing import Any, ClassVar

import traitlets as t
from IPython.core.getipython import get_ipython
from IPython.display import display

from kidou import teaching
from kidou.core._errors import collect_warnings
from kidou.core._i18n import N_, _
from kidou.core._workspace import is_served
from kidou.teaching import Verdict

from .._widget import Widget, script, style


class ExerciseCard(Widget):
    """Puts an exercise and answers back. A cell that ends with an exercise shows one by itself.

    Hints and the solution stay in the kernel until they are asked for.
    """

    _question = t.Dict().tag(sync=True)

    _esm, _css = script(__file__, "answers"), style(__file__)
    _TEXT: ClassVar = {
        "prediction": N_("Predict"),
        "number": N_("Calculate"),
        "choice": N_("Choose"),
        "goal": N_("Reach the goal"),
        "written": N_("Explain"),
        "function": N_("Bonus: write a function"),
        "check": N_("Check"),
        "record": N_("Record"),
        "check_widget": N_("Check the widget as it is now"),
        "record_widget": N_("Record the widget as it is now"),
        "answer": N_("Your answer"),
        "with_unit": N_("Your answer, with its unit"),
        "hint": N_("Hint {n} of {total}"),
        "solution": N_("Worked solution"),
        "checking": N_("Checking…"),
        "kept": N_("Saved in this browser as you type. Your instructor reads it."),
        "lab_only": N_("This one needs JupyterLab. It is a bonus: full marks do not depend on it."),
        "stale": N_("The function has changed since this was checked. Check it again."),
        "saved_code": N_("Your saved function"),
        "save_answers": N_("Save the answer file"),
    }

    def __init__(self, exercise: teaching.Exercise, **traits: Any) -> None:
        self.exercise = exercise
        question = {
            "id": exercise.id,
            "kind": exercise.kind,
            "keyed": exercise._keyed,
            "served": is_served(),
        }
        question |= {
            "hints": len(exercise.hints),
            "solution": bool(exercise.solution),
            "unit": bool(getattr(exercise, "unit", "")),
        }
        super().__init__(_question=question | self._wording(""), **traits)
        self._checked: object = None
        self._shell: Any = get_ipython() if isinstance(exercise, teaching.Function) else None
        if self._shell:
            self._shell.events.register("post_run_cell", self._after_cell)

    def close(self) -> None:
        if getattr(self, "_shell", None):
            self._shell.events.unregister("post_run_cell", self._after_cell)
            self._shell = None
        super().close()

    def _wording(self, student: str) -> dict[str, Any]:
        exercise = self.exercise
        options = [exercise._text(option, student) for option in getattr(exercise, "options", ())]
        return {
            "prompt": exercise._text(exercise.prompt, student),
            "options": options,
            "student": student,
        }

    def _on_ask(self, message: dict[str, Any], buffers: list[Any]) -> None:
        """The page sends its entry, and gets back all that there is to show for it."""
        exercise, student = self.exercise, str(message["student"])
        response, fresh = message.get("response"), message.get("fresh")
        with collect_warnings():
            if fresh and isinstance(exercise, teaching.Function):
                response, verdict = self._try_function(exercise, response)
            else:
                response = (
                    exercise.read() if fresh and isinstance(exercise, teaching.Goal) else response
                )
                verdict = exercise.check(response, student)
        hints = exercise.hints[: int(message.get("hints") or 0)]
        self.send(
            {
                "type": "reply",
                "token": message["token"],
                "turn": message["turn"],
                "fresh": fresh,
                "response": response,
                "state": verdict.state,
                "message": verdict.message,
                "hints": [exercise._text(hint, student) for hint in hints],
                "solution": exercise._text(exercise.solution, student)
                if message.get("solution")
                else "",
                **self._wording(student),
            }
        )

    def _try_function(self, exercise: teaching.Function, saved: Any) -> tuple[Any, Verdict]:
        """Call what the student has defined in a cell. No text from the page is ever run."""
        names = self._shell.user_ns if self._shell and not is_served() else {}
        function = self._checked = names.get(exercise.name)
        try:
            source = textwrap.dedent(inspect.getsource(function))  # type: ignore[arg-type]
            borrowed = inspect.getclosurevars(function).globals  # type: ignore[arg-type]
        except (OSError, TypeError):
            message = _("There is no function {name} yet. Define it with def, and run its cell.")
            return saved, Verdict("unclear", message.format(name=exercise.name))
        outside = sorted(
            name
            for name in borrowed
            if name not in ("np", "math", exercise.name) and f".{name}" not in source
        )
        if outside:
            message = _("It uses {names} from another cell. Use only its arguments, np and math.")
            return source, Verdict("unclear", message.format(names=", ".join(outside)))
        return source, exercise.try_function(function)  # type: ignore[arg-type]

    def _after_cell(self, _result: object) -> None:
        if (
            self._checked
            and self._shell.user_ns.get(getattr(self.exercise, "name", "")) is not self._checked
        ):
            self._checked = None
            self.send({"type": "stale"})


def show_exercises_as_cards() -> None:
    if shell := get_ipython():
        formatter: Any = shell.display_formatter
        formatter.ipython_display_formatter.for_type(
            teaching.Exercise, lambda exercise: display(ExerciseCard(exercise))
        )
