"""A number with a unit, as students type it."""

import re
import warnings

import astropy.units as u

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._text import excerpt, plain

_LONGEST = 100
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SPELLINGS = {
    "km": "kilometer kilometre kms キロメートル キロ",
    "m": "meter metre メートル",
    "um": "μm micron micrometer micrometre マイクロメートル",
    "deg": "° ° º degree 度",
    "arcmin": "′ ' arcminute 分角",
    "arcsec": '″ " arcsecond 秒角',
    "rad": "radian ラジアン",
    "s": "sec second 秒 秒間",
    "min": "minute 分 分間",
    "h": "hr hour 時間",
    "d": "day 日 日間",
    "yr": "year 年",
    "cycle": "rev revolution turn 周 回転",
    "percent": "% パーセント",
    "eV": "ev 電子ボルト",
    "keV": "kev キロ電子ボルト",
    "GV": "gv gigavolt",
    "GeV": "gev",
    "ks": "ksec キロ秒",
    "Hz": "hz cps",
    "nT": "nt",
    # Things that are counted have no dimension.
    "1": "c ct cts cnt count event electron photon channel ch adu time x × "
    "カウント イベント 個 倍 回 チャンネル",
}
_UNITS = {
    word: unit for unit, words in _SPELLINGS.items() for word in (unit.lower(), *words.split())
}
_SIDES = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}
_NUMBER = re.compile(
    r"""\s*(?P<sign>[-+]?)\s*(?:
        (?P<digits>\d[\d,]*(?:\ \d{3}(?!\d))*\.?\d*|\.\d+)
        (?:\s*[eE]\s*(?P<e>[-+]?\s*\d+))?
        (?:\s*/\s*(?P<under>\d+\.?\d*))?
    )(?:\s*[x×*·・]\s*10\s*(?:\^|\*\*)\s*[({]?\s*(?P<power>[-+]?\s*\d+)\s*[)}]?)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def read_quantity(typed: str) -> u.Quantity:
    """Read a typed answer. What could be read in two ways is refused, with a question.

    >>> read_quantity("６．９４４×10³ km"), read_quantity("1 h 36 min"), read_quantity("25.3°S")
    (<Quantity 6944. km>, <Quantity 1.6 h>, <Quantity -25.3 deg>)
    """
    if len(typed) > _LONGEST:
        raise _unreadable(typed)
    raised = re.sub(
        "[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda m: "^" + m[0].translate(_RAISED), typed.replace("º", "°")
    )
    text = plain(raised.replace("″", '"')).replace("′′", '"').strip(" 。")
    text = re.sub(r"^(?:[^\d=≈]*[=≈]|[~約]|about)\s*|(?<=\D)\.$|です$", "", text)
    text = re.sub(r"(?<=\d)\s+1\s*/(?=\D)", " /", text)  # 0.2 1/s
    text = re.sub(r"^ー(?=[\d.])", "-", text)  # what a Japanese keyboard gives for a minus sign
    text = re.sub(r"^([-+]?)\s*10\s*(?=\^|\*\*)", r"\g<1>1×10", text)
    for word, letter in _SIDES.items():
        text = f"{text[len(word) :]} {letter}" if text.startswith(word) else text
    side = re.search(r"(?<=[°′'\"度g\s])\s*([NSEW]|north|south|east|west)$", text)
    if side and not re.search(r"°|度|deg|rad", text):
        side = None  # 5 S is five seconds
    text = text[: side.start()] if side else text
    if re.search(r"\d\s*[x×*·・]\s*10(?!\s*(\^|\*\*))", text):
        raise KidouError(_("Is that a power of ten? Write it with ^, as in 6.9×10^3, or as 6.9e3."))

    terms: list[u.Quantity] = []
    while text.strip():
        number = _NUMBER.match(text)
        if not number or (terms and number["sign"]):
            raise _unreadable(typed)
        unit = re.match(r"(?:\^\s*\(?[-+]?\d\)?|(?<=[a-zA-Z])-\d|\D)*", text[number.end() :])
        assert unit is not None
        terms.append(_value(number, typed) * _unit(unit[0]))
        text = text[number.end() + unit.end() :]
    if not terms:
        raise _unreadable(typed)
    total = terms[0]
    for term in terms[1:]:  # 1 h 36 min, 25° 18′ or 25度18分
        if total.unit == u.deg and term.unit in (u.min, u.s):
            term = term.value * (u.arcmin if term.unit == u.min else u.arcsec)
        if not (term.unit.is_equivalent(total.unit) and 1 * term.unit < 1 * total.unit):
            raise _unreadable(typed)
        total = total - term if str(terms[0].value).startswith("-") else total + term
    return -total if side and side[1][0].upper() in "SW" else total


def _unreadable(typed: str) -> KidouError:
    return KidouError(
        _("Cannot read {text}. Write one number and its unit, as in 6944 km or 6.944e3 km.").format(
            text=excerpt(typed)
        )
    )


def _value(number: re.Match[str], typed: str) -> float:
    digits = number["digits"].replace(" ", "")
    if "," in digits and not re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        raise KidouError(_("Is that comma a decimal point? Write the point as in 6.944."))
    power = sum(int(number[key].replace(" ", "")) for key in ("e", "power") if number[key])
    under = float(number["under"] or 1)
    if abs(power) > 99 or not under:
        raise _unreadable(typed)
    return float(f"{number['sign']}{digits.replace(',', '')}e{power}") / under


def _unit(text: str) -> u.UnitBase:
    """Units multiplied and divided, each by any of its usual names."""
    unit = u.dimensionless_unscaled
    spaced = re.sub(r"\bper\b|毎", "/", text.strip(" ()[]"))
    for divide, word, power in re.findall(
        r"(/?)\s*([^\s/*·・^()\d+-]+)(?:\^?\s*\(?([-+]?\d)\)?)?", spaced
    ):
        name = _UNITS.get(word) or (
            None if _is_symbol(word) else _UNITS.get(word.lower(), _UNITS.get(word.lower()[:-1]))
        )
        if name is None and not _is_symbol(word):
            raise KidouError(
                _("The unit {text} is not known. Use a symbol such as km, s, deg or keV.").format(
                    text=excerpt(word)
                )
            )
        unit = unit * u.Unit(name or word) ** (int(power or 1) * (-1 if divide else 1))
    if re.search(r"[-+^/*]\s*$|^\s*[-+^]", spaced):
        raise _unreadable(text)
    return unit


def _is_symbol(word: str) -> bool:
    """Whether astropy knows the word, and a student would mean the same: S is no siemens here."""
    if word in ("S", "H", "M", "C", "D") or not (
        word.isascii() and word.isalpha() and len(word) < 8
    ):
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        unit = u.Unit(word, parse_strict="silent")
    return (
        isinstance(unit, u.UnitBase)
        and not isinstance(unit, u.UnrecognizedUnit)
        and word.lower()[:-1] not in ("min", "hr", "deg", "sec", "ct", "km")
    )
