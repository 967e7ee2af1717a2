"""What kidou writes, as other programs read it."""

import subprocess

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS
from tests.fits_files import event_file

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


@pytest.fixture
def source(swift_cleaned, xis):
    return xray.Region.read(xis / "swift/sw00030795038xpcw3po.reg").apply(swift_cleaned)


def test_a_spectrum_carries_what_xselect_s_does(source, xis, tmp_path):
    xray.spectrum(source).write(tmp_path / "a.pha")
    theirs, ours = (
        fits.open(xis / "products/sw00030795038xpcw3posr.pha"),
        fits.open(tmp_path / "a.pha"),
    )
    assert [hdu.name for hdu in ours] == [hdu.name for hdu in theirs]
    np.testing.assert_equal(ours[0].data, theirs[0].data)
    np.testing.assert_equal(ours[1].data["COUNTS"], theirs[1].data["COUNTS"])
    shared = "DSTYP1 DSVAL1 DSTYP2 DSREF2 DSVAL2 EXPOSURE XRTVSUB TOTCTS "
    axes = "CRPIX{0} CRVAL{0} CDELT{0} LTV{0} CRVAL{0}P CDELT{0}P DRPIX{0} AXLEN{0} "
    of_the_map = (
        "NPIXSOU HDUNAME HDUCLAS2 WMREBIN WMAPFIX X-OFFSET Y-OFFSET PIXSIZE "
        + axes.format(1)
        + axes.format(2)
    )
    for hdu, keys in ((0, shared + of_the_map), (1, shared + "BACKSCAL")):
        for key in keys.split():
            value = theirs[hdu].header[key]
            expected = pytest.approx(value, rel=1e-9) if isinstance(value, float) else value
            assert ours[hdu].header[key] == expected, key
    for name in ("X", "Y", "R"):
        assert np.ravel(ours[3].data[name][0])[0] == pytest.approx(theirs[3].data[name][0][0])


def test_a_light_curve_says_which_channels_and_pixels(source, xis, tmp_path):
    xray.light_curve(source, 2.51 * u.s, (30, 1000)).write(tmp_path / "a.lc")
    theirs, ours = (
        fits.getheader(p, "RATE")
        for p in (xis / "swift/sw00030795038xpcw3posr.lc", tmp_path / "a.lc")
    )
    for key in ("PHALCUT", "PHAHCUT", "NPIXSOU", "MINFREXP", "DSVAL1"):
        assert ours[key] == theirs[key]


def test_the_cuts_on_columns_survive_saving_and_narrow_further(lockman, tmp_path):
    xray.Ranges("GRADE=0:0 2:4 6:6 PI=100:").apply(lockman.events["XIS0"]).write(tmp_path / "a.evt")
    xray.spectrum(xray.Ranges("GRADE=3:9").apply(xray.read_events(tmp_path / "a.evt"))).write(
        tmp_path / "a.pha"
    )
    header = fits.getheader(tmp_path / "a.pha")
    assert list(header["DS*"].values()) == ["GRADE", "3:4,6:6", "PI", "100:"]
    assert (header["HDUNAME"], header["NAXIS1"], header["MFORM1"]) == ("WMAP", 128, "DETX,DETY")


@pytest.mark.parametrize(
    "texts",
    [
        ["-circle(700,700,300.3)"],
        ["annulus(700,700,100.3,400.3); -box(700,700,900,150.3,30); ellipse(700,700,90,40,20)"],
        [
            "polygon(300.5,300.2,1200.1,400.7,700.3,1100.9); circle(400,1000,150.3)",
            "-circle(700,600,99.5)",
        ],
    ],
)
def test_cfitsio_selects_the_same_events_by_the_region_table(lockman, program, here, texts):
    """No pixel lies on an edge, where CFITSIO's trip through the sky would round either way."""
    events = xray.Ranges("GRADE=0").apply(lockman.events["XIS0"])
    events.write("all.evt")
    for text in texts:
        events = xray.Region(text).apply(events)
    xray.spectrum(events).write("a.pha")
    subprocess.run(
        [program("fitscopy"), "all.evt[EVENTS][regfilter('a.pha[REG00101]')]", "b.evt"], check=True
    )
    assert len(xray.read_events("b.evt")) == len(events) > 1000


def test_neighbouring_bands_share_no_channel(xis):
    events = xray.read_events(xis / "nicer/1e2259/1e2259_ni1020600110.fits")
    soft, hard = (xray.light_curve(events, band=band * u.keV) for band in ((0.5, 2), (2, 10)))
    assert (soft.counts.sum(), hard.counts.sum()) == (68434, 18228)


def test_only_exposed_bins_count_towards_the_limit(tmp_path):
    path = event_file(tmp_path / "a.evt", [0.0005, 1, 1e6 + 0.0105], [(0, 1), (1e6, 1e6 + 2)])
    curve = xray.light_curve(xray.read_events(path), 1 * u.ms)
    assert len(curve) == 3000
    assert np.flatnonzero(curve.counts).tolist() == [0, 999, 1010]
    with pytest.raises(KidouError, match=r"That is 30,000,00\d bins"):
        xray.light_curve(curve.events, 0.1 * u.us)
