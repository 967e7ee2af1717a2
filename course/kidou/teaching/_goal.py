"""An exercise that is answered by moving a widget."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import SimpleNamespace
from typing import Any, ClassVar

from kidou.core import KidouError
from kidou.core._i18n import _

from ._exercise import Exercise, Slip, Verdict, filled, right


@dataclass(frozen=True, eq=False, repr=False)
class Goal(Exercise):
    """A state to bring a widget to.

    ``read()`` returns the widget's state as plain JSON data. It is called only in the page, and
    that state is what the answer file holds. ``measure(state)`` turns it into named numbers, with
    no widget. The goal is reached if no slip's ``when`` is true of those numbers and the ``given``
    values, which its messages and ``success`` may quote. The ``answer`` is a state that reaches it,
    or a function of the given values that returns one; each slip's is one that makes that slip.

    ``describe`` puts a state into words for the card and the reports: a text in which ``{name}``
    stands for one of the state's values and ``{state}`` for all of it, or a function of the state.
    A stored state is put back into the traits that ``read`` looks at. Where it looks at anything
    else, give a function ``restore(state)``.
    """

    __: KW_ONLY
    read: Callable[[], Any]
    measure: Callable[[Any], Mapping[str, Any]] = dict
    answer: Any = None
    slips: Sequence[Slip] = ()
    success: str = ""
    describe: str | Callable[[Any], str] = ""
    restore: Callable[[Any], object] | None = None
    _known: dict[str, Mapping[str, Any]] = field(default_factory=dict, init=False)

    kind: ClassVar[str] = "goal"

    def _judge(self, response: Any, given: SimpleNamespace) -> Verdict:
        try:
            found = vars(given) | {
                k: v for k, v in self._measured(response).items() if k not in vars(given)
            }
            if any(value != value for value in found.values()):  # NaN would slip past every test
                raise ValueError
            slip = next(
                (s for s in self.slips if s.when and s.when(SimpleNamespace(**found))), None
            )
            return slip._verdict(**found) if slip else right(filled(self.success, found))
        except KidouError as error:
            return Verdict("unclear", str(error))
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            return Verdict(
                "unclear", _("That state cannot be measured. Move the widget, and check again.")
            )

    def _measured(self, state: Any) -> Mapping[str, Any]:
        """A class hands in the same few states many times over, and measuring can be slow."""
        key = json.dumps(state, sort_keys=True)
        if key not in self._known:
            self._known[key] = self.measure(state)
        return self._known[key]

    def _response_for(self, answer: Any, given: SimpleNamespace) -> Any:
        return json.loads(json.dumps(answer(given) if callable(answer) else answer))

    def _shown(self, response: Any) -> str:
        try:
            if callable(self.describe):
                return str(self.describe(response))
            parts = response if isinstance(response, dict) else {}
            values = {"state": response} | parts
            return re.sub(
                r"\{(\w+)(?::([^{}]*))?\}",
                lambda m: format(values[m[1]], m[2]) if m[2] else _in_words(values[m[1]]),
                self.describe or "{state}",
            )
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, KidouError):
            return _in_words(response)  # it is not the kind of state that the widget gives


def _in_words(state: Any, depth: int = 0) -> str:
    """Any plain data, for a reader who does not know JSON."""
    match state:
        case dict() | list() if depth > 3:
            return "…"
        case dict():
            return ", ".join(f"{k} = {_in_words(v, depth + 1)}" for k, v in state.items())
        case list():
            items = ", ".join(_in_words(each, depth + 1) for each in state)
            return f"({items})" if depth else items
        case bool():
            return _("switched on") if state else _("switched off")
        case float():
            return f"{state:.6g}"
        case str() if time := re.fullmatch(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)[.\d]*", state):
            return f"{time[1]} {time[2]} UTC"
        case str() if state.startswith("# kidou recipe"):
            lines = (line for line in state.splitlines() if line not in ("", "kidou"))
            commands = (line for line in lines if not line.startswith("#"))
            return "\n".join(commands) or _("no step")
    return "–" if state is None else str(state)
