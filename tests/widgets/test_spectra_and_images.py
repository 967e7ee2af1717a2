import astropy.units as u
import numpy as np
import pytest
from tests.fits_files import event_file

import kidou_widgets as kw
from kidou import xray
from kidou.core import KidouError


@pytest.fixture(scope="module")
def resolve(xis):
    return xray.read_events(xis / "xrism/TEST_calpix_cl2.evt")


def test_resolve_s_60000_channels_take_a_few_kilobytes(resolve):
    sent = kw.SpectrumPlot(xray.spectrum(resolve))._data["main"]["counts"]
    assert sent["size"] == 60_000
    assert len(sent["bytes"]) + len(sent["bright"]) < 10_000


def test_a_range_of_energies_outlives_a_cut_but_not_the_instrument(lockman, tmp_path):
    events = lockman.events["XIS0"]
    plot = kw.SpectrumPlot(xray.spectrum(events), view=(5800, 6000) * u.eV)
    plot.spectrum = xray.spectrum(xray.Ranges("GRADE=0:0").apply(events))
    assert plot.view == pytest.approx((5.8, 6))
    other = event_file(tmp_path / "a.evt", [1, 2], columns={"PI": np.array([3, 90])})
    plot.spectrum = xray.spectrum(xray.read_events(other))
    assert plot.view is None
    for wrong in [(7, 6), (1, 2, 3), (1, 2) * u.s, 6.4, "iron", (0, np.inf)]:
        with pytest.raises(KidouError, match="a low and a high end"):
            plot.view = wrong


def test_resolve_is_six_pixels_square_whatever_is_cut(resolve):
    one = xray.Ranges("PIXEL=27:27").apply(resolve)
    for events in (resolve, one):
        sent = kw.EventImage(xray.image(events, ("DETX", "DETY")))._data
        assert (sent["corner"], sent["shape"]) == ((1, 1), (6, 6))
        assert sent["numbers"][6 * (one["DETY"][0] - 1) + one["DETX"][0] - 1] == "#27"
        assert sent["numbers"].count("") == 1
    sky = kw.EventImage(xray.image(one, binning=2))._data
    for name, low, pixels in zip("XY", sky["corner"], sky["shape"][::-1], strict=True):
        assert low <= resolve[name].min() < resolve[name].max() < low + 2 * pixels < low + 170


def test_a_small_region_of_a_ccd_keeps_the_whole_chip(lockman):
    spot = xray.Region("circle(768,768,20)").apply(lockman.events["XIS0"])
    assert kw.EventImage(xray.image(spot))._data["shape"] == (1536, 1536)


def test_nicer_is_said_to_have_no_image(tmp_path):
    columns = {name: np.array([1, 5]) for name in ("RAWX", "RAWY", "PI")}
    path = event_file(tmp_path / "a.evt", [1, 2], columns=columns, TELESCOP="NICER", INSTRUME="XTI")
    detectors = kw.EventImage(xray.image(xray.read_events(path), ("RAWX", "RAWY")))
    shown = kw.ScreeningExplorer(path)._parts["image"]
    assert shown._data == {}
    assert shown._remark == detectors._remark
    assert "NICER has no image" in shown._remark
