import gzip

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from tests.fits_files import event_file, gti_table, table, write

from kidou import xray
from kidou.core import Intervals, KidouError, KidouWarning

UNIT = 86400


@pytest.mark.parametrize(
    ("stored", "keywords"),
    [
        ([14, 22], {}),
        ([10, 18], {"TIMEDEL": 8, "TIMEPIXR": 0}),
        ([10, 18], {"TIMEDEL": 8, "TIMEPIXR": None}),
        ([18, 26], {"TIMEDEL": 8, "TIMEPIXR": 1}),
        ([4, 12], {"TIMEZERO": 10}),
        ([3.5, 11.5], {"TIMEZERI": 10, "TIMEZERF": 0.5}),
        (
            [0, 8 / UNIT],
            {"TIMEUNIT": "d", "TIMEZERO": 10 / UNIT, "TIMEDEL": 8 / UNIT, "TIMEPIXR": 0},
        ),
        ([14, 22], {"MJDREFI": None, "MJDREFF": None, "MJDREF": 51544.00074287037037}),
    ],
)
def test_time_keywords_survive_reading_and_writing(tmp_path, stored, keywords):
    events = xray.read_events(event_file(tmp_path / "a.evt", stored, **keywords))
    events.write(tmp_path / "b.evt.gz")
    for each in (events, xray.read_events(tmp_path / "b.evt.gz")):
        assert each.clock.time(each.time).isot.tolist() == [
            "2000-01-01T00:00:14.000",
            "2000-01-01T00:00:22.000",
        ]
        assert list(each.gti) == [(0, 100)]


def test_good_time_and_housekeeping_have_time_keywords_of_their_own(tmp_path):
    event_file(
        tmp_path / "a.evt",
        [UNIT + 5, UNIT + 15],
        [(0, 30), (10, 40)],
        gti_keywords={"TIMEZERO": UNIT},
    )
    write(
        tmp_path / "a.hk",
        table("A", {"TIME": [0.0]}),
        table("B", {"time": [-2.0, 8, 18], "Ok": [0, 0, 1]}, MJDREFI=51545, TIMEZERO=2),
    )
    stages = xray.screen(tmp_path / "a.evt", xray.During("OK==1")).stages["XIS0"]
    assert stages[0].events.exposure == 40 * u.s  # the overlap counts once
    np.testing.assert_allclose(list(stages[1].events.gti), [(UNIT + 15, UNIT + 20)])


def test_a_good_time_table_may_lean_on_the_events_timezero(tmp_path):
    events = xray.read_events(event_file(tmp_path / "a.evt", [5], TIMEZERO=1e8))
    assert list(events.gti) == [(1e8, 1e8 + 100)]


@pytest.mark.parametrize(("times", "gti"), [([], [(0, 100)]), ([5], []), ([], [])])
def test_empty_lists_go_through_everything(tmp_path, times, gti):
    with pytest.warns(KidouWarning):
        result = xray.screen(event_file(tmp_path / "a.evt", times, gti))
    result.write(tmp_path / "out")
    again = xray.read_events(tmp_path / "out/xis0.evt")
    assert (len(again), again.gti) == (0, Intervals(gti))
    assert (
        xray.spectrum(again).counts.sum() == xray.image(again, ("RAWX", "RAWY")).counts.sum() == 0
    )


def test_awkward_columns(tmp_path):
    bits = np.zeros((2, 12), bool)
    bits[0, 0] = bits[1, 11] = True
    columns = [
        fits.Column("Time", "D", array=[1, 2]),
        fits.Column("lengths", "PD()", array=[np.zeros(3), np.zeros(1)]),
        fits.Column("status", "J", bzero=2**31, array=np.array([2**32 - 1, 0], np.uint32)),
        fits.Column("flags", "12X", array=bits),
        fits.Column("label", "5A", array=["a b", "c"]),
        fits.Column("pi", "I", null=-1, array=[-1, 7]),
        fits.Column("ok", "L", array=[True, False]),
    ]
    hdu = fits.BinTableHDU.from_columns(columns, name="EVENTS")
    hdu.header.update(MJDREF=51544.0, TSCAL6=2.0, TZERO6=1.0)
    path = write(tmp_path / "a.evt", hdu, gti_table([(0, 9)], "STDGTI", MJDREFF=0))
    (tmp_path / "no-suffix").write_bytes(gzip.compress(path.read_bytes()))
    xray.read_events(tmp_path / "no-suffix").write(tmp_path / "b.evt")
    for events in map(xray.read_events, (tmp_path / "no-suffix", tmp_path / "b.evt")):
        assert events["STATUS"].tolist() == [2**32 - 1, 0]
        assert events["FLAGS"].tolist() == [2**11, 1]
        assert xray.Where("label=='a b' && ok && isnull(PI)").apply(events).row.tolist() == [0]
        assert xray.Ranges("PI=:").apply(events)["PI"].tolist() == [15]


def archive(root, name, *arguments, **keywords):
    return event_file(root / f"xis/event_uf/ae100000010{name}_uf.evt", *arguments, **keywords)


def test_an_archive_folder(tmp_path):
    wide, narrow = (
        {"PHAS": np.ones((1, 25), np.int16)},
        {"PHAS": np.ones((2, 9), np.int16), "OUTER": [1, 2]},
    )
    archive(tmp_path, "xi0_1_3x3n066z", [5, 55], [(0, 10), (50, 60)], narrow, EDITMODE="3x3")
    archive(tmp_path, "xi0_1_5x5n066z", [20], [(10, 30)], wide, EDITMODE="5x5")
    archive(tmp_path, "xi0_1_dun069z", [1, 2, 3], EDITMODE="darkupdate")
    archive(tmp_path, "xi2_0_3x3n066z", [1, 2, 3], INSTRUME="XIS2")
    archive(tmp_path, "xi2_1_3x3n066z", [1, 2], INSTRUME="XIS2")  # part 0 holds these too
    event_file(tmp_path / "xis/event_cl/ae100000010xi0_0_3x3n066a_cl.evt", [5])
    event_file(tmp_path / "xis/event_cl/ae100000010xi3_0_3x3n066a_cl.evt", [5], INSTRUME="XIS3")
    event_file(tmp_path / "hxd/event_uf/ae100000010hxd_1_wel_uf.evt", [5], INSTRUME="HXD")
    place = {"SAT_LAT": [1.0, 2], "SAT_LON": [350.0, 351], "SAT_ALT": [570.0, 570], "COR": [7.0, 8]}
    write(tmp_path / "auxil/ae100000010.ehk.gz", table("EHK", {"TIME": [0.0, 60], **place}))

    observation = xray.read_observation(tmp_path)
    assert {name: len(events) for name, events in observation.events.items()} == {
        "XIS0": 3,
        "XIS2": 3,
        "XIS3": 1,
    }
    merged = observation.events["XIS0"]
    assert list(merged.gti) == [(0, 30), (50, 60)]
    assert not {"PHAS", "OUTER"} & set(merged.columns)
    merged.write(tmp_path / "merged.fits")
    assert fits.getdata(tmp_path / "merged.fits")["TIME"].tolist() == [5, 20, 55]
    assert (observation.track.lon.value.tolist(), observation.track["cor"].value.tolist()) == (
        [-10, -9],
        [7, 8],
    )
    one_file = xray.read_observation(tmp_path / "xis/event_uf/ae100000010xi0_1_3x3n066z_uf.evt.gz")
    assert "COR" in one_file.housekeeping


def test_other_clock_modes_state_their_limits(tmp_path):
    archive(tmp_path, "xi0_1_3x3n066z", [1, 2, 3], CLK_MODE="normal", WINOPT=1, WIN_SIZ=256)
    archive(tmp_path, "xi0_1_3x3b102z", [4], CLK_MODE="burst", DEADC=0.25)
    archive(
        tmp_path, "xi3_1_timp000z", [4], columns={"GRADE": [1]}, INSTRUME="XIS3", CLK_MODE="psum"
    )
    with pytest.warns(KidouWarning) as caught:
        result = xray.screen(tmp_path)
    said = " ".join(str(warning.message) for warning in caught)
    assert all(
        words in said
        for words in ("only 256 rows", "exposed for 25%", "P-sum mode", "see XIS0-burst")
    )
    assert {name: len(events) for name, events in result.events.items()} == {
        "XIS0": 3,
        "XIS0-burst": 1,
        "XIS3": 1,
    }


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "It is empty"),
        (lambda data: b"<html>503 Service Unavailable", "not a FITS file.*503"),
        (lambda data: data[:3000], "cut short"),
        (lambda data: data[:5770], "cut short"),
        (lambda data: data[: -2880 * 2 + 100], "cut short"),
        (lambda data: gzip.compress(data)[:-20], "cut short"),
        (lambda data: data[:2880], "no event table"),
        (lambda data: data.replace(b"MJDREFI", b"XXXXXXX"), "no MJDREF"),
        (lambda data: data.replace(b"'D       '", b"'Z       '"), "damaged"),
    ],
)
def test_spoiled_files_get_one_message(tmp_path, spoil, message):
    path = event_file(tmp_path / "a.evt", [1, 2])
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(KidouError, match=rf"a\.evt: .*{message}"):
        xray.read_observation(path)


def test_two_observations_in_one_folder_are_not_mixed(tmp_path):
    event_file(tmp_path / "a.evt", [1], OBS_ID="1")
    event_file(tmp_path / "b.evt", [2], OBS_ID="2")
    with pytest.raises(KidouError, match="several observations: 1, 2"):
        xray.read_observation(tmp_path)
