"""The short cuts of the damage kernel against the `rainflow` package and the listed cycles."""

import numpy as np
import pytest
import rainflow
from scipy.spatial.transform import Rotation

from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.miner import counted_cycles, miner_sums
from fatigue_desktop.core.damage.planes import GAP, SCANNED, critical_planes
from fatigue_desktop.core.damage.tally import NEARLY
from fatigue_desktop.core.sn_curve import basquin, eurocode
from fatigue_desktop.studies.diagram import Diagram
from tests.projection_reference import hemisphere

UNIT, ALONG_X = np.eye(6)[None, :1].copy(), np.eye(1, 3)
CURVES = [
    eurocode(71),
    basquin(80, 2e6, 3),
    basquin(80, 2e6, 7, 1e7, 13),
    basquin(80, 2e6, 4.3, 1e7, 7.6, 1e9),
]


def signal_of(kind, length, random):
    swing = (-1.0) ** np.arange(length)
    return {
        "noise": 40 * random.normal(size=length),
        "plateaus": 25.0 * random.integers(-2, 3, length),
        "walk": 9.0 * random.integers(-1, 2, length).cumsum(),
        "growing": swing * np.linspace(1, 100, length),
        "beats": 70 * swing * np.sin(np.arange(length) / 40),
    }[kind]


def damage(duty, rule):
    return miner_sums(UNIT, np.zeros(1, int), ALONG_X, duty, rule).damage[0]


@pytest.mark.parametrize("kind", ["noise", "plateaus", "walk", "growing", "beats"])
def test_signals_of_any_length_and_slopes_of_any_kind(kind):
    random = np.random.default_rng(0)
    for number, length in enumerate([*range(3, 140), 1599, 1600, 1601, 1602, 9000]):
        signal, curve = signal_of(kind, length, random), CURVES[number % 4]
        ranges, counts = np.reshape(rainflow.count_cycles(signal), (-1, 2)).T
        expected = (counts / curve.cycles(ranges)).sum()
        assert damage(Duty.of([signal[None]], [1]), Rule.of(curve)) == pytest.approx(expected, 1e-11, 0)


@pytest.mark.parametrize("kind", ["noise", "plateaus", "growing"])
@pytest.mark.parametrize("closed", [False, True])
def test_the_sum_is_that_of_the_listed_cycles_with_their_means(kind, closed):
    random, diagram = np.random.default_rng(1), Diagram(fatigue_limit=150, tensile_strength=500)
    duty = Duty.of(
        [30 + signal_of(kind, length, random)[None] for length in (7000, 1, 300)], [3, 1, 2], closed
    )
    rule = Rule.of(eurocode(50), diagram.build().equivalent_lookup)
    assert damage(duty, rule) == pytest.approx(
        counted_cycles(UNIT[0], ALONG_X[0], duty, rule).damage.sum(), 1e-11
    )


@pytest.mark.parametrize("cases", [1, 3, 4, 6, 7, 13])
def test_any_number_of_channels_is_superposed(cases):
    random = np.random.default_rng(cases)
    tensors, channels = 20 * random.normal(size=(1, cases, 6)), random.normal(size=(cases, 500))
    rule, alone = Rule.of(CURVES[1]), Duty.of([(tensors[0, :, 0] @ channels)[None]], [1])
    found = miner_sums(tensors, np.zeros(1, int), ALONG_X, Duty.of([channels], [1]), rule).damage[0]
    assert found == pytest.approx(damage(alone, rule), 1e-11)


def test_no_plane_is_farther_from_the_scan_than_its_gap_says():
    nearest = np.abs(hemisphere(100_000) @ SCANNED.T).max(axis=1).min()
    assert 2 * nearest**2 - 1 > GAP > NEARLY


def test_ending_the_search_at_undamaged_points_changes_no_damage():
    random = np.random.default_rng(2)
    tensors, duty = 2.2 * random.normal(size=(400, 2, 6)), Duty.of([random.normal(size=(2, 50))], [1])
    whole = critical_planes(tensors, duty, Rule.of(eurocode(71)))[0]
    assert 50 < np.count_nonzero(whole) < 350
    assert np.array_equal(
        critical_planes(tensors, duty, Rule.of(eurocode(71)), undamaged_too=False)[0], whole
    )


@pytest.mark.parametrize("curve", [eurocode(71), basquin(100, 2e6, 5.5, 2e6)])
@pytest.mark.parametrize("steady", [[1, 0, 0], [1, 0, -1]], ids=["tension", "shear"])
def test_many_cycles_just_above_the_cut_off_are_found_beside_a_large_one_on_another_plane(curve, steady):
    axes, small = Rotation.random(100, random_state=0).as_matrix(), 1.01 * curve.cutoff_range
    principal = np.array([small * np.array(steady), [0, 3 * curve.cutoff_range, 0]])
    matrices = np.einsum("pik,ck,pjk->pcij", axes, principal, axes)
    tensors = np.ascontiguousarray(matrices[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])
    duty = Duty.of([np.array([[0, 1], [0, 0]]), np.array([[0, 0, 0], [0, 1, 0]])], [100_000, 1])
    found = critical_planes(tensors, duty, Rule.of(curve))[0]
    np.testing.assert_allclose(found, 100_000 / curve.cycles(small), 1e-3)
