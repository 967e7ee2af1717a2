"""Sliders beside the numbers that follow from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import traitlets as t

from kidou.core import KidouError
from kidou.core._errors import listing, suggestion
from kidou.core._i18n import _

from .._widget import Widget, script, style


@dataclass(frozen=True)
class Slider:
    """One input of a `Calculator`. Put its unit in the ``label``."""

    label: str
    value: float
    low: float
    high: float
    step: float = 1


@dataclass(frozen=True)
class Menu:
    """An input of a `Calculator` that is one of some ``options``, each with its label."""

    label: str
    value: object
    options: Mapping[Any, str]


@dataclass(frozen=True)
class Switch:
    """An input of a `Calculator` that is on or off."""

    label: str
    value: bool = True


class Calculator(Widget):
    """Calls ``function`` with the sliders' values, by name, and shows the labelled results.

    ``values`` is the dict of those values. Results that are not text are shown to six digits.
    """

    values = t.Dict().tag(sync=True, echo_update=False)
    _sliders = t.Dict().tag(sync=True)
    _results: t.List[Any] = t.List().tag(sync=True)
    _presets: t.List[Any] = t.List().tag(sync=True)
    _picture = t.Dict().tag(sync=True)

    _esm, _css = script(__file__, "pixels"), style(__file__)

    def __init__(
        self,
        function: Callable[..., Mapping[str, object]],
        sliders: Mapping[str, Slider | Menu | Switch],
        *,
        _reset_also: Callable[[], None] | None = None,
        **traits: Any,
    ) -> None:
        self._function, self._reset_also = function, _reset_also
        plain = {name: dict(vars(slider)) for name, slider in sliders.items()}
        for menu in (each for each in plain.values() if "options" in each):
            menu["options"] = list(menu["options"].items())
        super().__init__(_sliders=plain, **traits)
        self.reset()

    def _start_at(self, values: Mapping[str, float]) -> None:
        """Set some sliders, and make that what Reset goes back to."""
        self.values = dict(values)
        self._sliders = {
            name: s | {"value": self.values[name]} for name, s in self._sliders.items()
        }

    def reset(self) -> None:
        """Put every slider back."""
        if self._reset_also:
            self._reset_also()
        if self.comm is not None:  # that may have put another in its place
            self.values = {name: slider["value"] for name, slider in self._sliders.items()}

    def _on_reset(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self.reset()

    @t.validate("values")
    def _complete(self, proposal: Any) -> dict[str, float]:
        """Some of the values may be given; the others stay."""
        for name in set(proposal["value"]) - set(self._sliders):
            raise KidouError(
                _("There is no slider {name}. {hint}").format(
                    name=name, hint=suggestion(name, self._sliders)
                )
            )
        merged = (
            {name: slider["value"] for name, slider in self._sliders.items()}
            | self.values
            | proposal["value"]
        )
        return {name: _within(merged[name], slider) for name, slider in self._sliders.items()}

    @t.observe("values")
    def _compute(self, _change: object) -> None:
        with self.hold_sync(), self._noting():
            self._results = [[label, "–"] for label, _value in self._results]
            results = self._function(**self.values)
            self._results = [
                [label, v if isinstance(v, str) else f"{v:.6g}"] for label, v in results.items()
            ]


def _within(value: Any, slider: dict[str, Any]) -> Any:
    if "low" in slider:
        return min(max(value, slider["low"]), slider["high"])
    if "options" not in slider:
        return bool(value)
    known = [option for option, _label in slider["options"]]
    if value not in known:
        raise KidouError(_("Choose from: {names}.").format(names=listing(map(repr, known))))
    return value
