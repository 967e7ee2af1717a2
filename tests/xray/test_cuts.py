import dataclasses

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson
from tests.fits_files import event_file

from kidou import xray
from kidou.core import Intervals, KidouError
from kidou.core._errors import collect_warnings

spans = st.lists(st.tuples(st.integers(0, 200), st.integers(0, 200)), max_size=5).map(
    lambda pairs: Intervals(np.reshape(pairs, (-1, 2)) / 2)
)
cuts = st.one_of(
    spans.map(xray.Times),
    st.integers(0, 7).map(lambda n: xray.Ranges(f"GRADE={n}:")),
    st.integers(100, 500).map(lambda n: xray.Where(f"PI<{n}")),
)


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    random = np.random.default_rng(1)
    times = random.integers(0, 201, 400) / 2  # many lie exactly on the edges of intervals and bins
    columns = {"GRADE": random.integers(0, 8, 400)} | dict(
        zip("XY", random.integers(1, 41, (2, 400)), strict=True)
    )
    path = event_file(tmp_path_factory.mktemp("cuts") / "a.evt", times, columns=columns)
    return xray.read_events(path)


@given(spans, st.sampled_from([0.3, 0.5, 1, 2.51, 7, 1000]))
def test_a_light_curve_conserves_counts_and_exposure(events, good, size):
    kept = xray.Times(good).apply(events)
    curve = xray.light_curve(kept, size * u.s)
    assert curve.counts.sum() == sum(any(a <= t <= b for a, b in good) for t in events.time)
    assert curve.exposure.sum().value == pytest.approx(good.duration)
    assert (curve.rate * curve.exposure).value == pytest.approx(curve.counts)
    assert xray.spectrum(kept).counts.sum() == xray.image(kept, binning=3).counts.sum() == len(kept)


@given(cuts, cuts)
def test_cuts_combine_as_sets(events, a, b):
    one, two = a.apply(events), b.apply(events)
    assert set((a & b).apply(events).row) <= set(one.row) & set(two.row)
    assert set((a | b).apply(events).row) == set(one.row) | set(two.row)
    assert (a & b).apply(events).gti == one.gti & two.gti
    assert (a | b).apply(events).gti == one.gti | two.gti
    rest = (~a).apply(events)
    assert sorted([*one.row, *rest.row]) == events.row.tolist()
    lost = events.exposure - one.exposure
    assert rest.exposure == (lost if isinstance(a, xray.Times) else events.exposure)


def test_poorly_exposed_bins_can_be_left_out(events):
    part = events.during(Intervals([(0, 25), (52, 70)]))
    assert xray.light_curve(part, 10 * u.s).fraction.tolist() == [1, 1, 0.5, 0.8, 1]
    assert xray.light_curve(part, 10 * u.s, min_fraction=0.99).seconds.tolist() == [5, 15, 65]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("circle(20,20,5)", lambda x, y: np.hypot(x - 20, y - 20) <= 5),
        (
            "physical\nannulus(20,20,5,10) # text={a;b}",
            lambda x, y: abs(np.hypot(x - 20, y - 20) - 7.5) <= 2.5,
        ),
        ("BOX(20,10,21,5,90)", lambda x, y: (abs(x - 20) <= 2.5) & (abs(y - 10) <= 10.5)),
        ("ellipse(20,20,10.1,4.1,0)", lambda x, y: np.hypot((x - 20) / 10.1, (y - 20) / 4.1) <= 1),
        ("polygon(0.5,0,40.5,0,40.5,40)", lambda x, y: y < x),
        ("-circle(20,20,9)", lambda x, y: np.hypot(x - 20, y - 20) > 9),
        (
            "box(20,20,21,99,0);-circle(20,20,9)",
            lambda x, y: (abs(x - 20) < 11) & (np.hypot(x - 20, y - 20) > 9),
        ),
        (
            "-circle(20,20,9);box(20,20,21,99,0)",
            lambda x, y: (abs(x - 20) < 11) & (np.hypot(x - 20, y - 20) > 9),
        ),
    ],
)
def test_regions_and_their_area(events, text, rule, tmp_path):
    kept = xray.Region(text).apply(events)
    np.testing.assert_equal(kept.row, np.flatnonzero(rule(events["X"], events["Y"])))
    assert xray.spectrum(kept).backscal == pytest.approx(rule(*np.mgrid[1:41, 1:41]).mean())
    kept.write(tmp_path / "a.evt")
    assert xray.read_events(tmp_path / "a.evt")._regions == kept._regions


def test_united_regions_have_the_area_of_their_union(events):
    one, two = xray.Region("circle(18,20,5)"), xray.Region("circle(24,20,5)")
    x, y = np.mgrid[1:41, 1:41]
    share = np.mean((np.hypot(x - 18, y - 20) <= 5) | (np.hypot(x - 24, y - 20) <= 5))
    assert xray.spectrum((one | two).apply(events)).backscal == pytest.approx(share)
    assert xray.spectrum((~(one | two)).apply(events)).backscal == pytest.approx(1 - share)
    # An exclusion takes nothing out of the other region.
    ring = xray.Region("circle(24,20,9);-circle(20,20,4)")
    for other in (two, ring):
        rows = {*one.apply(events).row, *other.apply(events).row}
        with collect_warnings():
            assert set((one | other).apply(events).row) == rows


def test_combined_regions_keep_their_area_or_say_that_it_is_lost(events):
    one, ring = xray.Region("circle(18,20,5)"), xray.Region("circle(24,20,9);-circle(20,20,4)")
    low, high = xray.Where("PI<100"), xray.Where("PI>=100")
    parts = ((one & low) | (one & high)).apply(events)
    assert xray.spectrum(parts).backscal == xray.spectrum(one.apply(events)).backscal < 1
    for cut in (one | ring, ~ring, ~(one | ring), one | low, ~(one & low)):
        with collect_warnings() as said:
            kept = cut.apply(events)
        assert ["area of these combined regions is not known" in each for each in said] == [True]
        assert said[0] in xray.spectrum(kept).to_table().meta["notes"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "0 shapes"),
        ("circle(1,2)", "Cannot read the shape"),
        ("circle(1,2,3)\npanda(1,2,0,360,4,1,2,1)", "line 2: Cannot use"),
        ('fk5;circle(10,20,30")', "no sky coordinates"),
    ],
)
def test_bad_regions(events, text, message):
    with pytest.raises(KidouError, match=message):
        xray.Region(text).apply(events)


def plain_cleansis(counts, cut):
    """The published rules, one pixel at a time."""
    counts, p, half = counts.copy(), 10**cut.logprob, cut.cellsize // 2
    flagged = poisson.sf(counts, 320 * counts.sum() / (counts.size - 1)) < p
    while True:
        counts[flagged], found = 0, np.zeros_like(flagged)
        for y, x in np.argwhere(counts):
            cell = np.ix_(
                *(
                    np.clip(np.arange(c - half, c + half + 1), 0, n - 1)
                    for c, n in zip((y, x), counts.shape, strict=True)
                )
            )
            n, b = (
                counts[y, x],
                (counts[cell].sum() - counts[y, x]) / max((~flagged[cell]).sum() - 1, 1),
            )
            found[y, x] = n > b and poisson.sf(n, b) < p and not (b == 0 and n < cut.bthresh)
        flagged |= found
        if not found.any():
            return flagged


@pytest.mark.filterwarnings("ignore:.*core of a source")
@pytest.mark.parametrize("seed", range(6))
def test_cleansis_on_several_segments_against_the_plain_rules(tmp_path, seed):
    random = np.random.default_rng(seed)
    counts = random.poisson([0.02, 0.4][seed % 2], (2, 30, 25)) + random.integers(
        0, 14, (2, 30, 25)
    ) * (random.random((2, 30, 25)) < 0.02)
    counts[:, 0, 0] += 1
    counts[:, -1, -1] += 4
    segment, y, x = np.repeat(np.argwhere(counts), counts[counts > 0], axis=0).T
    path = event_file(
        tmp_path / "a.evt", x * 0, columns={"SEGMENT": segment + 2, "RAWX": x + 7, "RAWY": y}
    )
    cut = dataclasses.replace(
        xray.CleanSis(), cellsize=3 + 2 * (seed % 3), logprob=-2.0 - seed, bthresh=seed
    )
    expected = np.array([plain_cleansis(chip, cut) for chip in counts])
    assert expected.any()
    np.testing.assert_equal(
        cut.apply(xray.read_events(path)).row, np.flatnonzero(~expected[segment, y, x])
    )
    simple = xray.CleanSis(cellsize=0).apply(xray.read_events(path))
    assert len(simple) == counts[counts <= 3].sum()
