"""An exercise that is answered by moving a widget."""

import json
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
    """

    __: KW_ONLY
    read: Callable[[], Any]
    measure: Callable[[Any], Mapping[str, Any]] = dict
    answer: Any = None
    slips: Sequence[Slip] = ()
    success: str = ""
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
        return response if isinstance(response, str) else json.dumps(response, ensure_ascii=False)
