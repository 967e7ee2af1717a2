"""Keys that differ between the languages."""

import pytest

from kidou import teaching
from kidou.teaching._twins import differences

SOURCES = {
    "number": """n = Number("a", "How far?", unit="km", given={"n": [1, 2, 3, 4, 5, 6, 7, 8, 9]},
        answer=lambda g: 2 * g.n, tolerance=0.01)""",
    "choice": 'n = Choice("a", "How far?", ["x", "y"], answer=1)',
    "function": 'n = Function("a", "How far?", name="f", cases=[(1,), (2,)], answer=lambda x: 3 * x)',
    "goal": """LIMIT = 0.1
def off(m): return abs(m.x - 1)
n = Goal("a", "How far?", read=dict, answer={"x": 1},
    slips=[Slip({"x": 2}, "How far?", when=lambda m: off(m) > LIMIT)])""",
}


def made(source):
    names = dict(vars(teaching))
    exec(source, names)
    return names["n"]


@pytest.mark.parametrize(
    ("kind", "old", "new", "expected"),
    [
        ("number", '"km"', '"m"', ["unit"]),
        ("number", '"km"', '"kilometer"', []),
        ("number", "8, 9]", "8, 10]", ["given", "answer"]),
        ("number", "[1, 2,", "[2, 1,", ["given", "answer"]),
        ("number", "2 * g.n", "2 * g.n + (g.n == 7) / 1000", ["answer"]),
        ("number", "2 * g.n", "g.n + g.n", []),
        ("number", "0.01", "0.02", ["tolerance"]),
        ("number", "0.01", "0.01, within=1, points=2", ["points", "within"]),
        ("choice", "answer=1", "answer=0", ["answer"]),
        ("choice", '"y"', '"y", "z"', ["options"]),
        ("choice", "Choice", "Choice", []),
        ("function", "3 * x", "4 * x", ["answer"]),
        ("function", "(2,)", "(5,)", ["cases", "answer"]),
        ("goal", "0.1", "0.2", ["when"]),
        ("goal", "m.x - 1", "m.x - 1.05", ["when"]),
        ("goal", "> LIMIT", "< LIMIT", ["when"]),
        ("goal", '{"x": 1}', '{"x": 1.01}', ["answer"]),
        ("goal", "Goal", "Goal", []),
    ],
)
def test_each_difference_is_named_and_a_translation_is_none(kind, old, new, expected):
    assert old in SOURCES[kind]
    japanese = SOURCES[kind].replace(old, new).replace("How far?", "距離は？")
    assert differences(made(SOURCES[kind]), made(japanese)) == expected
