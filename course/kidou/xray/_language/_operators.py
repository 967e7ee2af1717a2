"""The operators and functions of row filters, with CFITSIO's rules for types and nulls."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import erfa
import numpy as np

from kidou.core._errors import suggestion
from kidou.core._i18n import _


class Mistake(Exception):
    """An operation that makes no sense. The evaluator adds where it stands."""


@dataclass(frozen=True)
class Value:
    """A constant, a column or a vector column. ``free`` marks the x bits of a bit pattern."""

    data: Any
    null: Any = False
    free: int = 0
    bits: int = 0
    """The width, if it is a bit column."""

    @property
    def kind(self) -> str:
        """NumPy's letter: b, i, f or U."""
        return np.asarray(self.data).dtype.kind.replace("u", "i")


def _need(kinds: str, *values: Value) -> None:
    if any(value.free for value in values):
        raise Mistake(_("A bit pattern with x can only be compared."))
    if all(value.kind in kinds for value in values):
        return
    if kinds == "b":
        raise Mistake(
            _("This needs a condition, such as PI>100. For a bit test write (STATUS & 4) != 0.")
        )
    if kinds == "i":
        raise Mistake(_("Bit operators need whole numbers. To join conditions, write && or ||."))
    raise Mistake(_("This needs numbers. Write a range as PI>100 && PI<200."))


def _wide(value: Value) -> Any:
    """Integers as int64, so that sums and products of short columns do not wrap round."""
    return np.asarray(value.data, dtype=np.int64 if value.kind in "ib" else float)


def _aligned(*values: Value) -> list[Value]:
    """Let a plain column stand beside a vector column."""
    widths = {np.shape(value.data)[1:] for value in values} - {()}
    if len(widths) > 1:
        raise Mistake(_("These vector columns differ in length. Pick elements, as in PHAS[1]."))
    return [
        Value(v.data[:, None], np.reshape(v.null, (-1, 1)), v.free)
        if widths and np.ndim(v.data) == 1
        else v
        for v in values
    ]


def _result(data: Any, *operands: Value, invalid: Any = False) -> Value:
    if np.asarray(data).dtype.kind == "f":
        invalid = invalid | ~np.isfinite(data)
    return Value(data, reduce(operator.or_, (value.null for value in operands), invalid))


def unary(symbol: str, value: Value) -> Value:
    if symbol == "!":
        _need("b", value)
        return Value(np.logical_not(value.data), value.null)
    _need("ifb" if symbol.startswith("(") else "if", value)
    if symbol.startswith("("):
        return _result(
            np.asarray(value.data).astype(np.int64 if symbol == "(int)" else float), value
        )
    return _result(-_wide(value) if symbol == "-" else value.data, value)


_COMPARISONS = {"==": np.equal, "!=": np.not_equal, "<": np.less, ">": np.greater}
_COMPARISONS |= {"<=": np.less_equal, ">=": np.greater_equal}
_BITS = {"&": np.bitwise_and, "|": np.bitwise_or, "^^": np.bitwise_xor}
_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply}


def binary(symbol: str, left: Value, right: Value) -> Value:
    left, right = _aligned(left, right)
    if symbol in ("&&", "||"):
        return _logic(symbol, left, right)
    if symbol in _COMPARISONS:
        return _compare(symbol, left, right)
    _need("i" if symbol in _BITS else "if", left, right)
    a, b = _wide(left), _wide(right)
    if symbol in _BITS or symbol in _ARITHMETIC:
        return _result((_BITS.get(symbol) or _ARITHMETIC[symbol])(a, b), left, right)
    whole = left.kind == right.kind == "i"
    if symbol == "**":
        power = np.float_power(a, b)
        data = power.astype(np.int64) if whole else power
        return _result(data, left, right, invalid=~np.isfinite(power))
    rest = np.fmod(a, b)
    if symbol == "%":
        return _result(rest, left, right, invalid=b == 0)
    return _result((a - rest) // b if whole else a / b, left, right, invalid=b == 0)


def _logic(symbol: str, left: Value, right: Value) -> Value:
    """True or null is true, and false and null is false."""
    _need("b", left, right)
    deciding = symbol == "||"
    if not (np.any(left.null) or np.any(right.null)):
        return Value((np.logical_or if deciding else np.logical_and)(left.data, right.data))
    settled = np.logical_or(*((v.data == deciding) & np.logical_not(v.null) for v in (left, right)))
    return Value(settled == deciding, ~settled & (left.null | right.null))


def _compare(symbol: str, left: Value, right: Value) -> Value:
    a, b = left.data, right.data
    if free := left.free | right.free:
        _need("i", Value(a), Value(b))
        a, b = _wide(left) & ~free, _wide(right) & ~free
    elif (left.kind == "U") != (right.kind == "U"):
        raise Mistake(_("Text can only be compared with text, in quotes."))
    elif symbol not in ("==", "!=") and left.kind != "U":
        _need("if", left, right)
    return _result(_COMPARISONS[symbol](a, b), left, right)


def choice(test: Value, yes: Value, no: Value) -> Value:
    test, yes, no = _aligned(test, yes, no)
    _need("b", test)
    _need("b" if yes.kind == "b" else "if", yes, no)
    data = [v.data if v.kind == "b" else _wide(v) for v in (yes, no)]
    return Value(np.where(test.data, *data), test.null | np.where(test.data, yes.null, no.null))


def element(vector: Value, index: float) -> Value:
    """Elements count from 1, and so do the bits of a bit column, whose first is the highest."""
    length = vector.data.shape[1] if np.ndim(vector.data) == 2 else vector.bits
    if not length:
        raise Mistake(_("This column holds one value a row, so it takes no [index]."))
    if index not in range(1, length + 1):
        raise Mistake(_("The index runs from 1 to {last}.").format(last=length))
    if vector.bits:
        return Value(vector.data >> length - int(index) & 1, vector.null)
    null = np.broadcast_to(vector.null, vector.data.shape)
    return Value(vector.data[:, int(index) - 1], null[:, int(index) - 1])


def _turned(cx: Any, cy: Any, angle: Any, x: Any, y: Any) -> tuple[Any, Any]:
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return (x - cx) * cos + (y - cy) * sin, (y - cy) * cos - (x - cx) * sin


def circle(cx: Any, cy: Any, radius: Any, x: Any, y: Any) -> Any:
    return (x - cx) ** 2 + (y - cy) ** 2 <= radius**2


def box(cx: Any, cy: Any, width: Any, height: Any, angle: Any, x: Any, y: Any) -> Any:
    along, across = _turned(cx, cy, angle, x, y)
    return (np.abs(along) <= width / 2) & (np.abs(across) <= height / 2)


def ellipse(cx: Any, cy: Any, major: Any, minor: Any, angle: Any, x: Any, y: Any) -> Any:
    along, across = _turned(cx, cy, angle, x, y)
    return (along / major) ** 2 + (across / minor) ** 2 <= 1


_PLAIN = "sqrt exp log log10 sin cos tan sinh cosh tanh arcsin arccos arctan floor ceil"
_REAL: dict[str, tuple[int, Callable[..., Any]]] = {
    **{name: (1, getattr(np, name)) for name in _PLAIN.split()},
    **{name: (1, getattr(np, "arc" + name[1:])) for name in ("asin", "acos", "atan")},
    "round": (1, lambda x: np.floor(x + 0.5)),
    "arctan2": (2, np.arctan2),
    "near": (3, lambda a, b, tolerance: np.abs(a - b) < tolerance),
    "angsep": (4, lambda *angles: np.degrees(erfa.seps(*map(np.radians, angles)))),
    "circle": (5, circle),
    "box": (7, box),
    "ellipse": (7, ellipse),
}
_COUNTS = {"abs": (1,), "min": (1, 2), "max": (1, 2), "sum": (1,), "isnull": (1,), "defnull": (2,)}
_COUNTS |= {name: (count,) for name, (count, _function) in _REAL.items()}


def call(name: str, *given: Value) -> Value:
    if name in ("gtifilter", "regfilter"):
        raise Mistake(_("This function is not supported. Use filter time file or filter region."))
    if name not in _COUNTS:
        raise Mistake(
            _("There is no function {name}. {hint}").format(
                name=name, hint=suggestion(name, _COUNTS)
            )
        )
    if len(given) not in _COUNTS[name]:
        raise Mistake(
            _("{name}() takes {count} arguments, not {given}.").format(
                name=name, count=_COUNTS[name][-1], given=len(given)
            )
        )
    values = _aligned(*given)
    first = values[0]
    if name == "isnull":
        return Value(np.broadcast_to(first.null, np.shape(first.data)))
    if name == "defnull":
        return choice(call("isnull", first), values[1], first)
    _need("ifb" if name == "sum" else "if", *values)
    if name in _REAL:
        return _result(_REAL[name][1](*(np.asarray(v.data, float) for v in values)), *values)
    if name == "abs":
        return _result(np.abs(_wide(first)), first)
    if len(values) == 2:  # of a number and a null, the number is both the least and the most
        a, b = (_wide(call("defnull", *pair)) for pair in (values, values[::-1]))
        return Value(
            (np.minimum if name == "min" else np.maximum)(a, b), first.null & values[1].null
        )
    if np.ndim(first.data) < 2:
        return Value(_wide(first), first.null)
    known = np.ma.masked_array(_wide(first), np.broadcast_to(first.null, first.data.shape))
    reduced = getattr(known, name)(axis=1)
    return Value(reduced.filled(0), np.ma.getmaskarray(reduced))
