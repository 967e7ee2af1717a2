import datetime as dt

import pytest

from kidou.core import KidouError, MissionClock, parse_time
from kidou.core._time import from_unix, to_unix


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-14T12:00:00",
        "2025-03-14 12:00",
        "2025-03-14T12:00:00Z",
        "2025-03-14T21:00:00+09:00",
        "2025-03-14T21:00+0900",
        "2025-03-14T08:30-03:30",
        "2025-03-15 00:00 UTC+12",
        "2025/3/14 21:00 JST",
        "２０２５年３月１４日１２時００分",
        "20250314T120000",
        "2025-073T12:00:00",
        dt.datetime(2025, 3, 14, 21, tzinfo=dt.timezone(dt.timedelta(hours=9))),
    ],
)
def test_spellings_of_one_moment(text):
    assert parse_time(text).isot == "2025-03-14T12:00:00.000"


@pytest.mark.parametrize(
    "text",
    [
        "03/04/2025",
        "2025-02-30",
        "2025-366",
        "2025-03-14T25:00",
        "2025-03-14T23:59:60",
        "",
        "2025-03-14-12",
    ],
)
def test_unclear_times_are_refused(text):
    with pytest.raises(KidouError, match="Write the year first"):
        parse_time(text)


def test_leap_seconds_count_on_a_mission_clock_but_not_in_unix_time():
    suzaku = MissionClock(51544, 7.428703703703700e-4)
    assert suzaku.time(231549129).isot == "2007-05-03T23:12:08.000"
    assert suzaku.seconds("2009-01-01") - suzaku.seconds("2008-12-31T23:59:59") == pytest.approx(2)
    assert parse_time("2008-12-31T23:59:60").isot == "2008-12-31T23:59:60.000"
    noon = dt.datetime(2008, 12, 31, 12, tzinfo=dt.UTC).timestamp()
    assert to_unix(parse_time("2008-12-31T12:00")) == noon
    assert from_unix(noon).isot == "2008-12-31T12:00:00.000"
