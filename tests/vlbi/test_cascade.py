import astropy.units as u
import numpy as np
import pytest

from kidou import vlbi
from kidou.vlbi._recount import Recount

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


def test_each_step_s_error_is_the_scatter_of_its_trials():
    scatter = [rung.value.std() for rung in SELENE.trials(0.5 * u.deg)]
    assert u.Quantity(SELENE.errors(0.5 * u.deg)).value == pytest.approx(scatter, rel=0.01)
    two_tones = vlbi.group_delay_error(75 * u.MHz, 1 / np.radians(0.5), tones=True)
    assert two_tones.to_value(u.ns) == pytest.approx(scatter[1], rel=0.01)


def test_the_count_and_its_check_break_at_the_same_electrons():
    for share, right in ((0.999, 1), (1.001, 0)):
        tecu = share * SELENE._breaking_electrons
        assert SELENE.success_rate(0 * u.deg, tecu, 100) == right
        used = 10 * u.ns - SELENE.phase_advance(tecu)
        assert SELENE.cycles_wrong(SELENE.phases(10 * u.ns, tecu), used) == right - 1


@pytest.mark.parametrize("too_many", [-3, 0, 2])
def test_a_simulated_recount_leaves_the_paper_s_table_and_states_its_noise(too_many):
    left = Recount(SELENE, too_many, 0, 1)
    assert left.wide_lane.mean() == pytest.approx(-12.2 * too_many, abs=3 * left.error / 120**0.5)
    assert left.wide_lane.std() == pytest.approx(left.error, rel=0.15)
    assert Recount(SELENE, too_many, 0, 20).error == pytest.approx(3.16, abs=0.01)
