"""The row-filter language, against CFITSIO's own and against Python."""

import subprocess

import numpy as np
import pytest
from astropy.io import fits
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.fits_files import gti_table, table, write

from kidou import xray
from kidou.core import KidouError

SIZE = 60


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    random = np.random.default_rng(2)
    columns = {
        "TIME": np.arange(SIZE, dtype=float),
        "A": random.integers(-9, 10, SIZE).astype(np.int16),
    }
    columns |= {
        "N": random.integers(0, 4, SIZE).astype(np.int32),
        "V": random.integers(0, 9, (SIZE, 3)),
    }
    columns["R"] = np.where(random.random(SIZE) < 0.2, np.nan, random.normal(0, 5, SIZE)).astype(
        np.float32
    )
    columns["STATUS"] = random.integers(0, 2**32, SIZE, dtype=np.uint32)
    events = table("EVENTS", columns, TNULL3=3, LIMIT=4)
    flags = fits.Column("FLAGS", "4X", array=random.random((SIZE, 4)) < 0.5)
    events = fits.BinTableHDU.from_columns(events.columns + flags, events.header)
    return write(tmp_path_factory.mktemp("filters") / "a.evt", events, gti_table([(0, SIZE)]))


def ours(path, text):
    return xray.Where(text).apply(xray.read_events(path)).row.tolist()


def cfitsio(program, path, text):
    out = path.with_name("out.fits")
    subprocess.run([program("fitscopy"), f"{path}[EVENTS][{text}]", f"!{out}"], check=True)
    return fits.getdata(out, "EVENTS")["TIME"].astype(int).tolist()


@pytest.mark.parametrize(
    "text",
    [
        *(
            "a.gt.3.and.n.ne.1",
            "A=<2 .OR. .NOT.(r=>0)",
            "A/2==-1",
            "A%3==-1",
            "1+A%3==0",
            "-A**2==4",
        ),
        *("2^N>3", "A/N>1", "A*1.5e0>#LIMIT", "A>limit", "(A>0?N:A)==2", "A{-1}<A", "A{+2}>0"),
        *("V[2]>V[1]", "sum(V)>12", "max(V)==8", "min(A,N)==0", "sum(V>3)==2", "#ROW%7==0"),
        *("isnull(R)", "defnull(N,9)>2", "R>0||A>0", "!(R>0&&A>0)", "near(R,1,2)", "abs(A)>5"),
        *(
            "sqrt(R)>1",
            "sin(A*#DEG)>0.05",
            "log10(R)<0.5",
            "floor(R)==1",
            "round(R)==-2",
            "(int)R==0",
        ),
        *("FLAGS==b0", "FLAGS==bxx0x", "FLAGS!=b1x", "(FLAGS&b0011)==b0001", "FLAGS==h9"),
        *("(N&0x2)!=0", "STATUS>3e9", "(A|1)==3", "(A^^1)==4"),
        *("circle(0,0,5,A,R)", "box(0,0,9,5,30,A,R)", "ellipse(0,0,9,3,30,A,R)"),
    ],
)
def test_the_same_rows_as_cfitsio(program, path, text):
    expected = cfitsio(program, path, text)
    assert 0 < len(expected) < SIZE
    assert ours(path, text) == expected


def test_bit_tests_on_an_unsigned_column_which_cfitsio_refuses(path):
    status = fits.getdata(path)["STATUS"]
    assert (
        ours(path, "(STATUS & 2147549188) == 0")
        == np.flatnonzero(status & 2147549188 == 0).tolist()
    )


def joined(left, operators, right):
    return st.tuples(left, st.sampled_from(operators), right).map(" ".join)


def bracketed(inner, before=""):
    return inner.map(lambda text: f"{before}({text})")


numbers = st.recursive(
    st.sampled_from(["A", "N", "R", "V[1]", "2", "3", "0.5"]),
    lambda inner: joined(inner, "+-*", inner) | bracketed(inner) | bracketed(inner, "abs"),
    max_leaves=4,
)
comparisons = joined(
    numbers, ["<", ">=", "==", "!=", ".le.", ".GT."], st.sampled_from(["A", "N + 1", "R"])
)
conditions = st.recursive(
    comparisons,
    lambda inner: joined(inner, ["&&", "||", ".and.", ".OR."], inner) | bracketed(inner, "!"),
    max_leaves=4,
)


@settings(max_examples=150)
@given(conditions)
def test_random_expressions_with_nulls_agree_with_cfitsio(program, path, text):
    assert ours(path, text) == cfitsio(program, path, text)


OPERANDS = "A N R V b1x 'a' 1 2.5 1e999 #null é"
PUNCTUATION = "( ) [ ] { } , ? : + - / % ** & == < && ! min( isnull( (int)"


@settings(max_examples=500)
@given(st.lists(st.sampled_from(OPERANDS.split() + PUNCTUATION.split()), max_size=9))
def test_any_text_gives_rows_or_a_message(path, tokens):
    try:
        rows = ours(path, " ".join(tokens))
    except KidouError as error:
        assert str(error).endswith("^")  # noqa: PT017
    else:
        assert set(rows) <= set(range(SIZE))


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("A>1 && STATSU==0", "Did you mean STATUS", 7),
        ("A=1", "Write ==", 1),
        ("(A>1", "not closed", 4),
        ("A>1 N>1", "not expected", 4),
        ("1<A<5", "Write a range as", 3),
        ("A>1 & N>1", "Write a range as", 7),
        ("sqr(A)>1", "Did you mean sqrt", 0),
        ("V[4]>1", "from 1 to 3", 2),
        ("STATUS & 4", "needs a condition", 7),
        ("__import__('os')", "no function", 0),
    ],
)
def test_a_mistake_is_pointed_at(path, text, message, column):
    with pytest.raises(KidouError, match=message) as caught:
        ours(path, text)
    assert str(caught.value).split("\n")[-2:] == [f"  {text}", "  " + " " * column + "^"]


def test_limits(path):
    assert ours(path, "||".join(f"TIME=={n}" for n in range(900))) == list(range(SIZE))
    assert ours(path, "(" * 64 + "TIME<1" + ")" * 64) == [0]
    for text in ("(" * 65 + "A>1" + ")" * 65, "**".join("A" * 500) + ">1"):
        with pytest.raises(KidouError, match="nested over 64"):
            xray.Where(text)
    with pytest.raises(KidouError, match="over 10,000 characters"):
        xray.Where("A+" * 5000 + "A>1")
