import numpy as np

import kidou_widgets as kw
from kidou import datasets


def upload(widget, name, content):
    widget.files._on_file({"key": "file", "name": name, "size": len(content)}, [content])


def test_a_click_on_the_real_fringe_finds_it_and_a_bad_upload_loses_nothing(real_data, vlbi_data):
    plane = kw.FringePlane()
    plane.plane._on_click({"x": 28.4, "y": 63.6}, [])
    assert float(plane.controls._results[0][1]) > 0.99 * plane.fringe.snr
    phases = np.frombuffer(plane.in_time._data["series"][0]["y"])
    assert abs(np.exp(1j * np.radians(phases)).mean()) > 0.9  # they have fallen into line
    upload(plane, "x.cor", b"<html>")
    assert "x.cor: This is not a .cor file" in plane.files._notes[0][1]
    assert plane.controls.values["delay"] == 28.4
    upload(plane, "y.cor", (vlbi_data / "cor/YAMAGU32_YAMAGU34_2022154135100_all.cor").read_bytes())
    assert "1920+154" in plane.plane._origin["title"]
    plane.controls.reset()
    assert "J1733-13" in plane.plane._origin["title"]


def test_an_uploaded_session_is_fitted_and_says_that_it_is_simulated():
    widget = kw.DelayResiduals()
    upload(widget, "s.ngs", (datasets.get("ivs-simulated") / "simulated.ngs").read_bytes())
    assert widget.residuals._origin["simulated"]
    assert 20 < widget.fit.rms.value < 30


def test_the_lesson_s_wrong_count_shows_and_the_ionosphere_imitates_one():
    check = kw.CycleCheck(-3)

    def cycles(**values):
        check.controls.values = values
        return round(float(check.controls._results[0][1][:-1]) / -12.2)

    assert [cycles(), cycles(cycles=-3), cycles(zenith=5, difference=4)] == [-3, 0, -1]


def test_the_days_move_a_shared_clock():
    first = kw.Baselines(4)
    second = kw.DeltaVLBI("25 Kashima Tsukuba", clock=first.clock)
    assert first.clock.stop.isot.startswith("2005-11-25")
    second.close()
    assert first.clock.comm is not None
