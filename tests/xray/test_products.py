"""What kidou writes, as other programs read it."""

import subprocess

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

from kidou import xray
from kidou.core import KidouError

pytestmark = pytest.mark.filterwarnings("ignore:.*(Burst mode|is skipped)")


@pytest.fixture(scope="module", params=["simulated", "swift", "suzaku", "empty"])
def saved(request, tmp_path_factory, lockman):
    data = lockman
    if request.param in ("swift", "suzaku"):
        data = (
            request.getfixturevalue("xis")
            / {"swift": "swift", "suzaku": "suzaku/event_file_1.fits"}[request.param]
        )
    events = next(iter(xray.screen(data, "standard").events.values()))
    events = xray.Region("circle(600,600,400); " * 12).apply(events)
    events = events.where(np.full(len(events), request.param != "empty"))
    folder = tmp_path_factory.mktemp("products")
    events.write(folder / "a.evt")
    xray.write_gti(events, folder / "a.gti")
    xray.light_curve(events, 16 * u.s).write(folder / "a.lc")
    xray.spectrum(events).write(folder / "a.pha")
    xray.image(events, binning=4).write(folder / "a.img")
    return events, folder


def test_fitsverify_finds_nothing(saved, program):
    events, folder = saved
    for path in folder.iterdir():
        report = subprocess.run([program("fitsverify"), "-q", path], capture_output=True, text=True)
        assert "verification OK" in report.stdout
        assert fits.getheader(path).get("SIMULATE", False) == events.provenance.simulated


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("saved", ["simulated", "swift"], indirect=True)
def test_stingray_reads_events_and_light_curves(saved):
    import stingray

    events, folder = saved
    theirs = stingray.EventList.read(str(folder / "a.evt"), "ogip")
    np.testing.assert_allclose(
        np.asarray(theirs.time, float), np.sort(events.time), atol=1e-6, rtol=0
    )
    # stingray moves the good time by half a frame along with the events, so compare lengths.
    lengths = np.diff(np.asarray(theirs.gti, float)).ravel()
    np.testing.assert_allclose(lengths, events.gti.stop - events.gti.start, atol=1e-6, rtol=0)
    ours, curve = (
        xray.light_curve(events, 16 * u.s),
        stingray.Lightcurve.read(str(folder / "a.lc"), "ogip"),
    )
    index = np.searchsorted(ours.seconds, np.asarray(curve.time, float) - 1e-3)
    whole = ours.fraction[index] == 1
    assert whole.sum() > 0.9 * len(ours)
    np.testing.assert_allclose(
        np.asarray(curve.time, float), ours.seconds[index], atol=1e-4, rtol=0
    )
    np.testing.assert_allclose(curve.countrate[whole], ours.rate.value[index][whole], rtol=1e-6)


def test_a_spectrum_has_its_exposure_and_area(saved):
    events, folder = saved
    data, header = fits.getdata(folder / "a.pha", "SPECTRUM", header=True)
    assert data["COUNTS"].sum() == len(events)
    assert header["EXPOSURE"] == pytest.approx(events.gti.duration * events.keyword("DEADC"))
    side = 1000 if events.sensor == "XRT" else 1536
    assert header["BACKSCAL"] == pytest.approx(np.pi * 400**2 / side**2, rel=1e-3)


@pytest.mark.filterwarnings("ignore::astropy.wcs.FITSFixedWarning")
@pytest.mark.parametrize("binning", [1, 3])
def test_the_blazar_is_at_its_place_in_the_image(swift_cleaned, tmp_path, binning):
    xray.image(xray.Region("circle(461.3,544.5,12)").apply(swift_cleaned), binning=binning).write(
        tmp_path / "a.img"
    )
    counts, header = fits.getdata(tmp_path / "a.img", header=True)
    y, x = (np.average(axis, weights=counts) for axis in np.indices(counts.shape))
    assert WCS(header).pixel_to_world_values(x, y) == pytest.approx(
        (329.71694, -30.22559), abs=1e-3
    )


def test_a_file_is_replaced_only_when_asked(saved):
    events, folder = saved
    with pytest.raises(KidouError, match="exists"):
        events.write(folder / "a.evt")
