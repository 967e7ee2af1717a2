import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kidou.core import Intervals, KidouError

pairs = st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), max_size=8)
PROBES = np.arange(-1, 41) + 0.5


def cells(raw):
    """The unit cells that some raw pair covers: a model with none of the class's own logic."""
    return {n for start, stop in raw for n in range(start, stop)}


def covered(intervals):
    return set(np.floor(PROBES[intervals.contains(PROBES)]).astype(int).tolist())


@given(pairs, pairs)
def test_the_algebra_is_that_of_sets(a, b):
    one, two = Intervals(a), Intervals(b)
    assert covered(one | two) == cells(a) | cells(b)
    assert covered(one & two) == cells(a) & cells(b)
    assert covered(one - two) == cells(a) - cells(b)
    assert covered(~one) == set(range(-1, 41)) - cells(a)
    assert one.duration == len(cells(a))
    assert (one | two).duration + (one & two).duration == one.duration + two.duration
    assert ~~one == one
    assert hash(one | two) == hash(two | one)


@given(pairs, st.integers(1, 9))
def test_bins_share_out_the_whole_duration(a, width):
    edges = np.arange(0, 50, width)
    expected = [len(cells(a) & set(range(start, start + width))) for start in edges[:-1]]
    assert Intervals(a).overlap(edges).tolist() == expected


@given(pairs, st.integers(0, 2**32 - 1), st.sampled_from([1, 3, 500]))
def test_long_lists_sorted_or_not_give_the_same_answer(a, seed, runs):
    times = np.random.default_rng(seed).integers(-2, 84, 3000) / 2
    times = np.concatenate([np.sort(part) for part in np.array_split(times, runs)])
    times[1500] = np.nan
    expected = [any(start <= t <= stop and start < stop for start, stop in a) for t in times]
    assert Intervals(a).contains(times).tolist() == expected


def test_maketime_rules():
    good = [True, True, False, True, True, True, True]
    found = Intervals.from_samples([0, 2, 4, 8, 100, 50, 60], good, 0.25, 1.0)
    assert list(found) == [(0, 4), (7, 100)]  # a gap does not split; 50 to 60 lies inside
    assert list(Intervals.from_samples([10, 12, 0, 2], [True] * 4)) == [(0, 2), (10, 12)]


def test_time_since_and_until():
    passes = Intervals([(10, 20), (50, 60)])
    np.testing.assert_equal(passes.time_since([5, 15, 30, 70]), [np.nan, 0, 10, 10])
    np.testing.assert_equal(passes.time_until([5, 15, 30, 70]), [5, 0, 20, np.nan])


def test_nonsense_is_refused():
    with pytest.raises(KidouError, match="pairs"):
        Intervals([1, 2, 3])
