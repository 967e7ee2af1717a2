"""The thesis's steps on made-up event lists in the layouts of other missions."""

import numpy as np
import pytest
from tests.fits_files import gti_table, table, write

import kidou_widgets as kw
from kidou import xray

COUNT = 500


def layout(mission):
    random = np.random.default_rng(3)

    def whole(high, kind=np.int16):
        return random.integers(1, high, COUNT).astype(kind)

    columns = {"time": np.sort(random.uniform(0, 3000, COUNT))}
    if mission == "CHANDRA":
        columns |= dict(
            zip("xy", random.normal(4096, 9, (2, COUNT)).astype(np.float32), strict=True)
        )
        columns |= {
            "chipx": whole(1024),
            "pi": whole(1024, np.int32),
            "grade": whole(8),
            "ccd_id": whole(4),
        }
        return columns, {
            "INSTRUME": "ACIS",
            "TLMIN2": 0.5,
            "TLMAX2": 8192.5,
            "TLMIN3": 0.5,
            "TLMAX3": 8192.5,
        }
    if mission == "XMM":
        columns |= {
            "X": whole(51840, np.int32),
            "Y": whole(51840, np.int32),
            "RAWX": whole(64),
            "RAWY": whole(200),
        }
        return columns | {
            "PI": whole(15000),
            "PATTERN": whole(13, np.uint8),
            "CCDNR": whole(13, np.uint8),
        }, {"INSTRUME": "EPN"}
    if mission == "NICER":
        columns |= {
            "RAWX": whole(8, np.uint8),
            "RAWY": whole(7, np.uint8),
            "DET_ID": whole(68, np.uint8),
            "PI": whole(1500),
        }
        return columns, {"INSTRUME": "XTI", "TIMEZERO": -1.0}
    return columns, {"INSTRUME": "=<b>/../x"}  # nothing but times


@pytest.mark.parametrize("mission", ["CHANDRA", "XMM", "NICER", "OTHER"])
def test_it_opens_everywhere_and_keeps_its_events(mission, tmp_path, kidou):
    columns, keywords = layout(mission)
    path = write(
        tmp_path / "a.evt",
        table("EVENTS", columns, TELESCOP=mission, **keywords),
        gti_table([(-9, 3000)]),
    )
    explorer, dashboard = kw.ScreeningExplorer(path, "background"), kw.Dashboard(path)
    assert [
        kind
        for widget in (explorer, dashboard)
        for kind, _ in widget._bar._notes
        if kind == "error"
    ] == []
    assert "where the satellite was" in str(dashboard._bar._notes)
    for explorer.step in range(7):
        assert explorer._state["step"]["xselect"]
    assert len(explorer.events) == COUNT
    assert all(row["skipped"] for row in explorer._state["funnel"][1:6])
    explorer._receive(explorer, {"type": "act", "token": "t", "action": "save", "kind": "zip"}, [])
    assert explorer._notes == []
    assert kidou("screen", path, "--out", "out").rows[-1]["events"] == str(COUNT)
    (written,) = (tmp_path / "out").glob("*.evt")
    assert len(xray.read_events(written)) == COUNT
