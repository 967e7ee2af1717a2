"""Numbers and units as students type them."""

import astropy.units as u
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kidou.teaching import Number, Slip

SPELLINGS = [
    ("ms", 0.398, "398 µs|398μs|398 us|398 ㎲|0.398 msec|0.398 msecs|0.398 MS|0.398 mS|398 μ秒"),
    (
        "ms",
        0.398,
        "0.398ミリ秒|398 マイクロ秒|398 microseconds|0.398 milli-seconds|398 usec|0.398 [ms]",
    ),
    (
        "ps",
        12.15,
        "12.15 picoseconds|12.15 ピコ秒|12.15 Ps|12.15 PS|0.01215 nsec|12150 fs|12.15 psec",
    ),
    ("ks", 2000, "2 Ms|2000 Ks|2000キロ秒|2e6 s|2 megaseconds|200万秒"),
    ("mas", 12, "12 milliarcseconds|12 milli-arcsec|12 ミリ秒角|12ミリ秒|12000 µas|0.012″|0.012''"),
    ("mas", 12, "0.012 arc seconds|0.012 seconds of arc|12 MAS|58.178 nrad|12 milliseconds of arc"),
    (
        "arcmin",
        4.1,
        "4.1分|4.1′|4.1’|4.1 minutes|246秒|4分6秒|4′ 6″|4.1 minutes of arc|4.1 arcmins",
    ),
    ("kHz", 63.1, "63.1 KHz|63.1 khz|63.1 KHZ|63.1 kilohertz|63.1キロヘルツ|0.0631 MHz|63100 /s"),
    ("MHz", 5, "5 mhz|5 MHZ|5 Mhz|5e9 mHz"),
    ("mHz", 5, "5 mhz|0.005 Hz|5 millihertz"),
    ("GeV", 2.2, "2200 MeV|2200 mev|2.2 giga electron volts|2.2ギガ電子ボルト|2.2 Gev"),
    ("GV", 8, "8 gigavolts|8ギガボルト|8000 MV|8 Gv"),
    ("km", 384000, "38.4万km|38万4000 km|0.384 million km|3.84×10⁵ kilometres|384 Mm|384,000 Kms"),
    ("km", 6944, "6378 + 566 = 6944 km|r₁ ≈ 6944 km|およそ6944キロくらい|6944 km.|(6944) km"),
    (
        "km/s",
        7.5,
        "7.5 kms-1|7500 ms^-1|7.5 km s⁻¹|秒速7.5km|7.5キロメートル毎秒|27000 km per hour",
    ),
    ("m/s^2", 9.8, "9.8 m/s2|9.8 m/s²|9.8 m/s/s|9.8 m s**-2|9.8 metres per second squared"),
    ("counts/(s keV)", 5, "5 counts/s/keV|5 c/(s·keV)|5 ct s-1 keV-1|5 (s keV)^-1|5 counts/s keV"),
    ("counts/s/keV", 5, "5 counts/(s keV)|0.005 /[eV s]|5 1/(keV*s)|5 (counts/s)/keV|5 Hz/keV"),
    ("erg/(cm2 s)", 1, "1 erg/cm2/s|1 erg cm^-2 s^{-1}|1 mW/m²|1 erg per square cm per second"),
    ("counts/s", 0.28, "0.28 ± 0.05 counts/s|(0.28±0.05) c/s|0.28 c/s +/- 0.05 c/s|0.28(5) cps"),
    (
        "counts/s",
        0.28,
        "(2.8 ± 0.5)×10^-1 /s|0.28 c/s ± 18%|0.28 +- 5e-2 Hz|毎秒0.28カウント|±0.28 c/s",
    ),
    (
        "counts/s",
        0.28,
        "0.28 (±0.05) counts/s|0.28 counts/s ± 0.05|0。28 カウント/秒|0.28 counts/(s)",
    ),
    ("", 1600, "1600 e-|1600 e⁻|1600 electrons|1600個|1600 scans|1600回|1600 ± 40|1600 cycles"),
    ("%", 5, "5 ± 1 %|5 percent|5 per cent|5％|50000 ppm"),
    ("deg", 232.5, "-127.5°|592.5 deg|232°30′|232d30m|15h30m|4.05789 rad|5632.5度|127.5°W"),
    ("deg", -25.3, "25.3 S|S 25.3°|25.3 degrees south|334.7°|マイナス25.3度"),
    ("rev/day", 15, "15 orbits a day|15周/日|15回/日|225 deg/h"),
    ("min", 96, "1h36m|1 hour 36 minutes|96分|1時間35分60秒"),
    ("au", 2, "2 AU|2天文単位|2 astronomical units|2.99196e8 km"),
    ("TECU", 3, "3 tecu|3e16 electrons/m^2"),
    ("solMass", 2, "2 solMass|3.9768e30 kg"),
]


@pytest.mark.parametrize(("unit", "value", "spellings"), SPELLINGS)
def test_spellings_of_one_value(unit, value, spellings):
    for answer, state in ((value, "right"), (1.3 * value, "wrong")):
        exercise = Number("a", "?", unit=unit, answer=answer, tolerance=1e-4)
        states = {typed: exercise.check(typed).state for typed in spellings.split("|")}
        assert states == dict.fromkeys(states, state)


@pytest.mark.parametrize(
    ("unit", "value", "typed", "asks"),
    [
        ("counts/(s keV)", 5, "5 s keV", "Use counts/(s keV)"),
        ("counts/(s keV)", 5, "5 counts/(s/keV)", "something else"),
        ("counts/(s keV)", 5, "5 counts/(s keV", "as in 1500 counts/(s keV)"),
        ("ps", 5, "5 parsnips", "Use ps"),
        ("ps", 5, "five", "1.5e3 ps"),
        ("", 5, "5 parsnips", "needs none"),
        ("mas", 5, "5 ms", "something else"),
        ("kHz", 5, "0.005 mhz", "mHz or MHz"),
        ("km", 6944.5, "6.944,5 km", "decimal point"),
        ("km", 1.234, "1,234 km", "decimal point"),
        ("km", 2800, "2.8 ± 0.5 ×10^3 km", "brackets"),
        ("km", 5, "5 km ± 1 s", "Cannot read"),
        ("km", 5, "5 ± km", "Cannot read"),
        ("km", 5, "5 ± 2%", "Add the unit"),
        ("", 0.28, "0.28 ± 5%", "percentage"),
        ("counts/s", 0.03, "0.25 ± 0.03 counts/s", "Which of the two"),
        ("deg", -25, "-25°S", "not both"),
        ("h", 1.5, "1½ h", "Cannot read"),
        ("", 3, "3×2", "Cannot read"),
        ("", 6.9, "6.9e^3", "Cannot read"),
        ("km", 5, "< 5 km", "Cannot read"),
        ("km", 5, ">= 5 km", "Cannot read"),
        ("km", 5, "5/0 km", "Cannot read"),
        ("km", 6944, "6944 566 km", "Cannot read"),
    ],
)
def test_what_is_unclear_is_asked_about_in_the_exercise_s_own_unit(unit, value, typed, asks):
    verdict = Number("a", "?", unit=unit, answer=value).check(typed)
    assert (verdict.state, asks in verdict.message) == ("unclear", True), verdict


@pytest.mark.parametrize(
    ("typed", "rounded"),
    [
        *(("570 km", True), ("0.57 Mm", True), ("6e2 km", True)),
        *(("571 km", False), ("570.0 km", False), ("560 km", False), ("1000 km", False)),
    ],
)
def test_more_digits_are_asked_only_of_a_rounding(typed, rounded):
    verdict = Number("a", "?", unit="km", answer=566.2, within=3).check(typed)
    assert (verdict.state, "more digits" in verdict.message) == ("wrong", rounded)


def test_a_near_miss_far_away_is_not_blamed_on_the_earth_s_radius():
    assert not Number("a", "?", unit="km", answer=400000, tolerance=0.02).check("391000 km").slip


def test_only_directions_repeat_after_a_turn():
    def state(answer, typed, unit="deg", **more):
        return Number("a", "?", unit=unit, answer=answer, within=0.3, **more).check(typed).state

    assert state(370, "10°") == state(0, "359.9°") == state(5410, "10°", wrap=True) == "right"
    assert state(360, "0°") == state(5410, "10°") == state(10, "370°", wrap=False) == "wrong"
    assert state(10, "370°", slips=[Slip(370, "Reduce it.")]) == "wrong"
    assert state(10, "370 deg/day", "deg/day") == state(0.25, "1.25 turns", "cycle") == "wrong"
    assert state(10, "1e90°") == "wrong"


def test_an_answer_may_be_a_quantity_that_counts_things():
    for unit, answer in (("counts/s", 2 * u.ct / u.s), ("pix", 2 * u.pix)):
        assert Number("a", "?", unit=unit, answer=answer).check(f"2 {unit}").state == "right"


PIECES = "1 2.5 0 10 e - ^ ( ) [ ] / ± % ° ′ , . × km s ms mhz h m d S 分 万 per = dB mag"


@given(
    st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=12),
    st.sampled_from(["", "deg", "km/s", "%", "min"]),
)
def test_any_jumble_gets_a_verdict(pieces, unit):
    verdict = Number("a", "?", unit=unit, answer=2.5).check("1" + "".join(pieces))
    assert verdict.state in ("right", "wrong", "unclear")
