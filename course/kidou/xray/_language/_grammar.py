"""The syntax of row filters. Text becomes a list of steps for a stack machine; nothing is run."""

import functools
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import lark

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._text import plain

MAX_LENGTH = 10_000
MAX_NESTING = 64

# The precedence is CFITSIO's, which is not quite C's: % ranks with + and -, the bit operators
# bind more tightly than * and /, and a minus sign more tightly than a power.
_GRAMMAR = r"""
?start: choice
?choice: either | either QUERY choice ":" choice
?either: both | either OR both -> binary
?both: negation | both AND negation -> binary
?negation: equality | NOT negation -> unary
?equality: order | equality EQUALITY order -> binary | equality EQUALITY negated -> binary
?negated: NOT order -> unary
?order: sum | order ORDER sum -> binary
?sum: product | sum (SIGN | MODULO) product -> binary
?product: bits | product PRODUCT bits -> binary
?bits: power | bits BITS power -> binary
?power: signed | signed POWER power -> binary
?signed: atom | (SIGN | CAST) signed -> unary
?atom: NUMBER -> number
    | STRING -> string
    | KEYWORD -> keyword
    | NAME -> name
    | NAME "{" [SIGN] NUMBER "}" -> name
    | atom "[" NUMBER "]" -> element
    | NAME "(" [choice ("," choice)*] ")" -> call
    | "(" choice ")"

QUERY: "?"
OR.3: "||" | ".or."i
AND.3: "&&" | ".and."i
NOT.1: "!" | ".not."i
EQUALITY.3: "==" | "!=" | ".eq."i | ".ne."i
ORDER.2: /<=|>=|=<|=>|<|>|\.(lt|le|gt|ge)\./i
SIGN: "+" | "-"
MODULO: "%"
PRODUCT: "*" | "/"
BITS.2: "&" | "|" | "^^" | ".xor."i
POWER.1: "**" | "^"
CAST.2: /\((int|float|double)\)/i
NUMBER: /0x[0-9a-f]+|0b[01]+|(\d+(\.(?![a-z]{2,3}\.)\d*)?|\.\d+)([ed][-+]?\d+)?/i
STRING: /'[^']*'|"[^"]*"/
KEYWORD: /#[a-z_][a-z0-9_]*|#\$[^$]+\$/i
NAME: /[a-z_][a-z0-9_]*|\$[^$]+\$/i
%ignore /\s+/
"""

_SPELLINGS = {
    ".or.": "||",
    ".and.": "&&",
    ".not.": "!",
    ".eq.": "==",
    ".ne.": "!=",
    ".xor.": "^^",
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
    "=<": "<=",
    "=>": ">=",
    "^": "**",
    "(double)": "(float)",
}


class Operation(NamedTuple):
    """Take ``takes`` values off the stack and put one on. ``at`` is its place in the text."""

    kind: str
    value: Any
    at: int
    takes: int = 0


@dataclass(frozen=True)
class Expression:
    """A parsed row filter."""

    text: str
    program: tuple[Operation, ...]

    @property
    def names(self) -> list[str]:
        """The names that may be columns."""
        return [step.value[0] for step in self.program if step.kind == "name"]

    def conjuncts(self) -> list["Expression"]:
        """The parts that ``&&`` joins at the top level."""
        parts, pending = [], [self.program]
        while pending:
            program = pending.pop()
            if program[-1][:2] != ("binary", "&&"):
                parts.append(Expression(self.text, program))
                continue
            start, missing = len(program) - 1, 1
            while missing:
                start -= 1
                missing += program[start].takes - 1
            pending += [program[start:-1], program[:start]]
        return parts


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        message = _("The expression is over {most:,} characters long. Split it into several cuts.")
        raise KidouError(message.format(most=MAX_LENGTH))


def pointed(message: str, text: str, at: int) -> str:
    """A message, then the text round the mistake, with a caret under it."""
    start = max(at - 40, 0)
    return f"{message}\n  {text[start : at + 30]}\n  {' ' * (at - start)}^"


_Program = list[Operation]


@lark.v_args(inline=True)
class _Postfix(lark.Transformer[lark.Token, _Program]):
    def number(self, token: lark.Token) -> _Program:
        return [_step("constant", _number(token), token)]

    def string(self, token: lark.Token) -> _Program:
        return [_step("constant", token[1:-1], token)]

    def keyword(self, token: lark.Token) -> _Program:
        return [_step("keyword", token[1:].strip("$").upper(), token)]

    def name(self, token: lark.Token, sign: str | None = None, rows: str = "0") -> _Program:
        offset = int(_number(rows)) * (-1 if sign == "-" else 1)
        return [_step("name", (token.strip("$").upper(), offset), token)]

    def element(self, vector: _Program, token: lark.Token) -> _Program:
        return [*vector, _step("element", _number(token), token, 1)]

    def call(self, token: lark.Token, *arguments: _Program | None) -> _Program:
        given = [argument for argument in arguments if argument]
        steps = [step for argument in given for step in argument]
        return [*steps, _step("call", token.lower(), token, len(given))]

    def unary(self, token: lark.Token, operand: _Program) -> _Program:
        return [*operand, _step("unary", _SPELLINGS.get(token.lower(), token.lower()), token, 1)]

    def binary(self, left: _Program, token: lark.Token, right: _Program) -> _Program:
        left += [*right, _step("binary", _SPELLINGS.get(token.lower(), str(token)), token, 2)]
        return left

    def choice(self, test: _Program, token: lark.Token, yes: _Program, no: _Program) -> _Program:
        return [*test, *yes, *no, _step("choice", "?", token, 3)]


def _step(kind: str, value: object, token: lark.Token, count: int = 0) -> Operation:
    return Operation(kind, value, token.start_pos or 0, count)


def _number(token: str) -> int | float:
    text = token.lower()
    if text.startswith(("0x", "0b")):
        return min(int(text, 0), 2**63 - 1)
    if text.isdigit() and len(text) < 19:
        return int(text)
    return min(float(text.replace("d", "e")), 1e308)


@functools.cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr", transformer=_Postfix())


@functools.lru_cache(maxsize=256)
def parse(typed: str) -> Expression:
    """Parse a row filter, or point at its first mistake.

    >>> [step.value for step in parse("2 .lt. 3").program]
    [2, 3, '<']
    """
    check_length(typed)
    text = re.sub(r"\s", " ", plain(typed)).strip()
    depth = 0
    for at, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if depth > MAX_NESTING:
            raise _too_deep(text, at)
    try:
        program: _Program = _parser().parse(text)  # type: ignore[assignment]
    except lark.UnexpectedInput as error:
        raise _mistake(text, error, depth) from None
    depth = 0
    for step in program:
        depth += 1 - step.takes
        if depth > 2 * MAX_NESTING:
            raise _too_deep(text, step.at)
    return Expression(text, tuple(program))


def _too_deep(text: str, at: int) -> KidouError:
    message = _("The expression is nested over {most} deep. Split it into several cuts.")
    return KidouError(pointed(message.format(most=MAX_NESTING), text, at))


def _mistake(text: str, error: lark.UnexpectedInput, unclosed: int) -> KidouError:
    at = error.pos_in_stream or 0
    if getattr(getattr(error, "token", None), "type", "") == "$END":
        at = len(text)
        if unclosed > 0:
            message = _("A bracket is not closed. Add a ).")
        else:
            message = _("The expression ends too soon. A whole one is, for example, PI>100.")
    elif text[at : at + 1] == "=":
        message = _("Write == to test for equality.")
    else:
        message = _("{text} is not expected here. Join comparisons with && or ||.").format(
            text=repr(re.split(r"(?<=.)\b|\s", text[at:], maxsplit=1)[0][:20])
        )
    return KidouError(pointed(message, text, at))
