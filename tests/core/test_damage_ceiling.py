"""The bounds that spare counts on planes, against the `rainflow` package."""

import numpy as np
import pytest
import rainflow

from fatigue_desktop.core.damage.ceiling import Ceiling
from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.miner import miner_sums
from fatigue_desktop.core.damage.planes import may_take
from fatigue_desktop.core.damage.task import Task
from fatigue_desktop.core.sn_curve import basquin, eurocode
from fatigue_desktop.studies.diagram import Diagram
from tests.projection_reference import hemisphere

CURVES = [eurocode(71), basquin(80, 2e6, 3), basquin(60, 2e6, 5, 2e6), basquin(60, 2e6, 6.5, 3e6, 2, 1e8)]
GOODMAN = Diagram(fatigue_limit=150, tensile_strength=600).build().equivalent_lookup


def awkward_channels(random, count, samples=40):
    """Noise, then a twin of it, a constant, rare spikes and a large mean, as far as `count` goes."""
    channels = random.normal(size=(max(count, 6), samples))
    channels[2], channels[3] = -2 * channels[0], 3.0
    channels[4], channels[5] = 3 * channels[4] * (np.abs(channels[4]) > 1.3), 4 + channels[5] / 10
    return channels[:count]


def variation(signal, power):
    ranges, counts = np.reshape(rainflow.count_cycles(signal), (-1, 2)).T
    largest = np.ptp(signal)
    return largest and largest * (counts @ (ranges / largest) ** power) ** (1 / power)


@pytest.mark.parametrize(("cases", "counts"), [(1, 0), (2, 99), (6, 0), (6, 400), (6, 3000), (11, 3000)])
def test_the_spread_holds_the_peaks_and_variations_of_the_signal_written_out(cases, counts):
    random = np.random.default_rng(cases)
    first, second = awkward_channels(random, cases), awkward_channels(random, cases, 9)
    ceiling = Ceiling.of(Duty.of([first, second], [2, 1]), [3.0, 200.0], counts)
    weights = random.normal(size=(90, cases)) * (random.random((90, cases)) < 0.7)
    weights = np.vstack([weights, np.eye(cases), -np.ones(cases)])[:, None]
    signals = weights[:, 0] @ np.hstack([first, first, second])
    for spread in (ceiling.spread(weights), ceiling.rough_spread(weights)):
        assert (spread.low.ravel() <= signals.min(axis=1)).all()
        assert (spread.high.ravel() >= signals.max(axis=1)).all()
        for power, bound in spread.variations.items():
            exact = [variation(signal, power) for signal in signals]
            assert (bound.ravel() >= exact).all()


def test_a_fine_grid_is_tight_where_single_channels_are_not():
    random = np.random.default_rng(0)
    channels, weights = random.normal(size=(4, 200)), random.normal(size=(1, 30, 4))
    exact = [variation(signal, 3) for signal in weights[0] @ channels]
    coarse, fine = (Ceiling.of(Duty.of([channels], [1]), [3.0], counts) for counts in (0, 3000))
    assert (fine.spread(weights).variations[3] / exact).max() < 1.06
    assert (coarse.spread(weights).variations[3] / exact).mean() > 1.5


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("lookup", [None, GOODMAN])
def test_a_ceiling_changes_no_result(curve, lookup):
    random = np.random.default_rng(1)
    tensors = random.normal(size=(60, 4, 6)) * np.geomspace(0.5, 25, 60)[:, None, None]
    tensors[::3, :, [2, 4, 5]] = 0  # Plane stress.
    tensors[1::6, :, 3:], tensors[1::6, :, 1] = 0, tensors[1::6, :, 0]  # A ring of planes that tie.
    duty, codes = Duty.of([awkward_channels(random, 4)], [5]), np.zeros(60, int)
    task = Task(duty, {0: Rule.of(curve, lookup)}, True)
    assert np.array_equal(task.prepared(200).count(tensors, codes), task.count(tensors, codes))


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize("counts", [0, 500])
def test_the_scan_clears_no_point_at_the_damage_of_a_dense_one(curve, steady, counts):
    random, normals = np.random.default_rng(2), hemisphere(1500)
    tensors = random.normal(size=(25, 3, 6)) * np.geomspace(3, 30, 25)[:, None, None]
    tensors[::2, :, :3] -= tensors[::2, :, :3].mean(axis=2, keepdims=True)  # Shear peaks most sharply.
    channels = np.sin(np.arange(24) * np.pi / 2 + [[0], [1], [2]]) if steady else random.normal(size=(3, 24))
    duty, rule = Duty.of([channels], [1000], closed=steady), Rule.of(curve)
    ceiling, cleared = Ceiling.of(duty, [curve.slope, 7.0], counts), 0
    for own in tensors[:, None]:
        worst = miner_sums(own, np.zeros(len(normals), int), normals, duty, rule).damage.max()
        if worst:
            assert may_take(own, duty, rule, ceiling, worst)[0]
            cleared += not may_take(own, duty, rule, ceiling, 2 ** (curve.slope - 1) * worst)[0]
    assert cleared > 8
