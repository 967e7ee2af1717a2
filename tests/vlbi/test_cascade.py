import astropy.units as u
import numpy as np
import pytest

from kidou import vlbi

SELENE = vlbi.Cascade()
SUCCESS = {1: 100.0, 1.5: 99.5, 2: 96.6, 3: 84.3, 4.3: 67.1, 5: 59.2, 10: 24.9}


def test_the_ambiguities_and_the_three_conditions():
    assert u.Quantity(SELENE.ambiguities).value == pytest.approx([166.67, 13.333, 0.4521], rel=1e-4)
    assert u.Quantity(SELENE.limits).value == pytest.approx([127.3, 10.15, 4.31], rel=1e-3)
    per_degree = SELENE.trials(1 * u.deg).wide_lane.value.std()
    assert 5 * per_degree == pytest.approx(0.262, rel=0.01)


@pytest.mark.parametrize(("noise", "percent"), SUCCESS.items())
def test_success_by_trial_and_by_theory(noise, percent):
    assert 100 * SELENE.success_rate(noise * u.deg) == pytest.approx(percent, abs=1)
    assert 100 * SELENE.success_theory(noise * u.deg) == pytest.approx(percent, abs=0.3)
    right = (np.abs(SELENE.guesses(noise * u.deg, count=100_000)) < 0.5).all(axis=0)
    assert 100 * right.mean() == pytest.approx(percent, abs=1)


def test_the_ionosphere_breaks_the_cascade_at_half_the_paper_s_limit():
    assert SELENE.electron_limit == pytest.approx(0.85, abs=0.005)
    assert [SELENE.success_rate(0 * u.deg, tecu, 100) for tecu in (0.41, 0.43)] == [1, 0]
    theory = SELENE.success_theory(2 * u.deg, 0.3)
    assert SELENE.success_rate(2 * u.deg, 0.3) == pytest.approx(theory, abs=0.01)


@pytest.mark.parametrize("wrong", [-3, -1, 0, 1, 2])
def test_the_check_finds_a_wrong_cycle_after_averaging(wrong):
    true = np.full(60, 17.0) * u.ns
    used = true + wrong * SELENE.ambiguities.phase_delay
    left = SELENE.leftover(SELENE.phases(true), used).value[0]
    assert left == pytest.approx([-0.98 * wrong, -12.2 * wrong], abs=0.02)
    assert SELENE.cycles_wrong(SELENE.phases(true, noise=10 * u.deg), used) == wrong


def test_what_the_ionosphere_leaves_is_the_difference_of_two_slant_paths():
    def through_a_shell(degrees):
        def reach(radius):
            sine = np.sin(np.radians(degrees))
            return np.sqrt(radius**2 - 6371**2 * (1 - sine**2)) - 6371 * sine

        return reach(6721.5) - reach(6720.5)

    left = vlbi.ionosphere_left(30 * u.deg, [0, 4] * u.deg, 3)
    assert left == pytest.approx([0, 3 * (through_a_shell(28) - through_a_shell(32))], abs=1e-5)
