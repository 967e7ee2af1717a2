import astropy.units as u
import ipywidgets
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances

import kidou_widgets as kw
from kidou import xray
from kidou.core import KidouError


@pytest.fixture(scope="module")
def curves(lockman):
    return xray.screen(lockman).light_curves(128 * u.s)


def test_the_clock_is_set_observed_and_linked_from_python():
    clock, other, seen = (
        kw.Clock("2007-05-04", "2007-05-05"),
        kw.Clock("2007-05-04", "2007-05-06"),
        [],
    )
    clock.observe(lambda change: seen.append(change["new"].isot[:16]), "time")
    ipywidgets.dlink((clock, "time"), (other, "time"))
    clock.time = "2008-01-01"
    clock.set_state({"time": 1178258400000})  # as the browser sends it
    clock.stop = "2007-05-04T03:00"
    clock.set_span("2010-01-01", "2010-01-02")
    assert seen == ["2007-05-05T00:00", "2007-05-04T06:00", "2007-05-04T03:00", "2010-01-01T00:00"]
    assert other.time == other.stop
    for name, value in (("stop", "2009-01-01"), ("step", 5), ("time", "soon")):
        with pytest.raises(KidouError):
            setattr(clock, name, value)


def test_a_light_curve_rebins_and_resets(curves, lockman):
    plot = kw.LightCurve(curves, track=lockman.track, series=["cor"])
    plot.bin_size = 32 * u.s
    expected = xray.light_curve(curves["XIS1"].events, 32 * u.s, min_fraction=0.5)
    sent = plot._data["panels"][1]["bins"]
    np.testing.assert_allclose(np.frombuffer(sent["y"], "<f4"), expected.rate.value, rtol=1e-6)
    np.testing.assert_allclose(
        np.frombuffer(sent["x"]), expected.time.unix * 1000, atol=0.01, rtol=0
    )
    assert plot._origin["simulated"]
    plot.reset()
    assert len(plot.curves["XIS1"]) == len(curves["XIS1"])
    with pytest.raises(KidouError, match="Give light curves"):
        kw.LightCurve([1, 2])


def test_the_map_names_the_series_it_has(lockman):
    with pytest.raises(KidouError, match="Did you mean dye_elv"):
        kw.OrbitMap(lockman.track).color_by = "dyeelv"


def test_the_page_cannot_colour_the_map_by_a_series_of_the_last_track(lockman):
    view = kw.OrbitMap(lockman.track)
    view.set_state({"color_by": "dye_elv"})
    view.set_state({"color_by": "gone"})
    assert view.color_by == "dye_elv"


def test_closing_leaves_no_widget_open(curves, lockman):
    clock, before = kw.Clock(lockman.start, lockman.stop), set(_instances)
    for widget in (
        kw.OrbitMap(lockman.track, clock=clock),
        kw.LightCurve(curves),
        kw.Dashboard(),
        kw.ScreeningExplorer(),
    ):
        widget.close()
    ours = [type(_instances[key]).__name__ for key in set(_instances) - before]
    assert set(ours) <= {"Layout", "LinearScale", "MapStyle"}
    assert clock.comm is not None


def test_the_dashboard_keeps_its_data_when_a_path_is_wrong(lockman, tmp_path):
    dashboard = kw.Dashboard(lockman)
    dashboard.load(tmp_path / "absent")
    assert dashboard.observation is lockman
    assert "no such file" in dashboard._bar._notes[0][1]
    thesis = dashboard.light_curve.curves["XIS0"].counts.sum()
    dashboard.recipe = "raw"
    assert dashboard.rigidity.curves["XIS0"].counts.sum() == len(lockman.events["XIS0"]) > thesis
