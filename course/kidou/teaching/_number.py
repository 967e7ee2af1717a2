"""An exercise whose answer is a number with a unit."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from types import SimpleNamespace
from typing import Any, ClassVar

import astropy.units as u

from kidou.core import KidouError
from kidou.core._i18n import _

from ._exercise import Exercise, Slip, Verdict, filled, right, wrong
from ._typed import read_quantity

_EARTH_RADIUS = 6378.137 * u.km


@dataclass(frozen=True, eq=False, repr=False)
class Number(Exercise):
    """A number, in ``unit`` or any equivalent unit.

    The ``answer``, and each slip's, is a value in ``unit``, or a function that gets the ``given``
    values as attributes and returns one. ``{answer}`` in the solution stands for it. A response is
    right within the fraction ``tolerance``, or within ``within`` (in ``unit``) if that is set.

    >>> period = Number("period", "At {n} a day?", unit="min", given={"n": [15]},
    ...                 answer=lambda g: 1440 / g.n)
    >>> period.check("1.6 h").state, period.check("96").state, period.check("960 min").message
    ('right', 'unclear', 'The digits are right, but the power of ten is not. Check your units.')
    """

    __: KW_ONLY
    unit: str = ""
    answer: float | Callable[[Any], float] | None = None
    slips: Sequence[Slip] = ()
    tolerance: float = 0.01
    within: float | None = None

    kind: ClassVar[str] = "number"

    @property
    def _unit(self) -> u.UnitBase:
        return read_quantity(f"1 {self.unit}").unit

    def _value(self, answer: Any, given: SimpleNamespace) -> float:
        value = answer(given) if callable(answer) else answer
        return float(value.to_value(self._unit) if isinstance(value, u.Quantity) else value)

    def _read(self, response: Any) -> float:
        typed = read_quantity(str(response))
        bare = typed.unit == u.dimensionless_unscaled and typed.unit.scale == 1
        if bare and self._unit != u.dimensionless_unscaled:
            raise KidouError(_("Add the unit, such as {unit}.").format(unit=self.unit))
        if not typed.unit.is_equivalent(self._unit):
            if not self.unit:
                raise KidouError(_("This answer is a pure number. Leave the unit out."))
            raise KidouError(
                _("That unit measures something else. Use {unit} or an equivalent unit.").format(
                    unit=self.unit
                )
            )
        return float(typed.to_value(self._unit))

    def _record(self, response: Any) -> Verdict:
        try:
            self._read(response)
        except KidouError as error:
            return Verdict("unclear", str(error))
        return super()._record(response)

    def _judge(self, response: Any, given: SimpleNamespace) -> Verdict:
        try:
            typed = self._read(response)
        except KidouError as error:
            return Verdict("unclear", str(error))
        answer = self._value(self.answer, given)
        margin = self.tolerance * abs(answer) if self.within is None else self.within
        if abs(typed - answer) <= margin * (1 + 1e-9):
            return right()
        for slip in self.slips:
            mistaken = self._value(slip.answer, given)
            if abs(typed - mistaken) <= (
                self.tolerance * abs(mistaken) if self.within is None else margin
            ):
                return slip._verdict(**vars(given))
        for meant, message in self._usual_slips(typed, answer):
            if abs(meant - answer) <= margin:
                return Verdict("wrong", message, True, message)
        if abs(typed - answer) <= 4 * margin:
            return Verdict("wrong", _("Close, but not close enough. Keep more digits as you work."))
        return wrong()

    def _usual_slips(self, typed: float, answer: float) -> Iterator[tuple[float, str]]:
        """What the student would have had but for each slip that any exercise can suffer."""
        yield -typed, _("The size is right, but the sign is not.")
        if self._unit.is_equivalent(u.km):
            radius = _EARTH_RADIUS.to_value(self._unit)
            yield (
                typed - radius,
                _("That is measured from the Earth's centre. Take off the Earth's radius."),
            )
            yield typed + radius, _("That is the height above the ground. Add the Earth's radius.")
        if typed and answer and (power := round(math.log10(abs(typed / answer)))):
            yield (
                typed / 10.0**power,
                _("The digits are right, but the power of ten is not. Check your units."),
            )
        if {u.deg, u.rad, u.cycle} & set(self._unit.bases):
            for meant in (math.degrees(typed), math.radians(typed)):
                yield meant, _("That is out by a factor of 57.3: degrees and radians are mixed up.")

    def _response_for(self, answer: Any, given: SimpleNamespace) -> str:
        return f"{self._value(answer, given):.12g} {self.unit}"

    def _text(self, text: str, student: str) -> str:
        given = self.values(student)
        answer = {"answer": self._value(self.answer, given)} if self._keyed else {}
        return filled(text, vars(given) | answer)
