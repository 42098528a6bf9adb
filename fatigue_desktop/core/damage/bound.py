"""Which points cannot take damage, told from the extremes of the channels alone.

The stress is S₀ + Σ δ·S, with S₀ at the middle of each channel and |δ| at most half its span. By Weyl's
inequality, no principal or normal stress then lies farther from its value under S₀ than r = Σ |δ|·‖S‖₂.
"""

import numpy as np
from numba import njit

from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.signal import PURE_SHEAR, as_tensor, extremes
from fatigue_desktop.core.field import Floats

MARGIN = 1e-6
"""Of the largest stress; more than all rounding."""


@njit(nogil=True, cache=True)
def stress_bounds(tensors: Floats, duty: Duty, on_planes: bool) -> Floats:
    """(P, cases, 6) -> (P, 3): the least and greatest stress, and the greatest range, that may occur."""
    bounds, middle = np.empty((len(tensors), 3)), np.empty(6)
    for point, own in enumerate(tensors):
        middle[:], reach = 0.0, 0.0
        for case in range(len(own)):
            first, third = extremes(as_tensor(own[case], (duty.high[case] - duty.low[case]) / 2))
            reach += max(first, -third)
            for k in range(6):
                middle[k] += own[case, k] * (duty.high[case] + duty.low[case]) / 2
        first, third = extremes(as_tensor(middle, 1.0))
        largest = max(first, -third) + reach
        reach += MARGIN * largest
        # The signed principal stress jumps between σ₁ and σ₃, unless one of them always leads.
        if not on_planes and abs(first + third) > 2 * reach + PURE_SHEAR * largest:
            first = third = first if first + third > 0 else third
        bounds[point, 0], bounds[point, 1] = third - reach, first + reach
        bounds[point, 2] = 2 * reach + (0.0 if on_planes else first - third)
    return bounds


@njit(nogil=True, cache=True)
def unit_sizes(tensors: Floats) -> Floats:
    """(P, cases, 6) -> (P, cases): the largest normal stress of each on any plane, without its sign."""
    sizes = np.empty(tensors.shape[:2])
    for point, own in enumerate(tensors):
        for case in range(len(own)):
            first, third = extremes(as_tensor(own[case], 1.0))
            sizes[point, case] = max(first, -third) * (1 + MARGIN)
    return sizes


def harmless_range(rule: Rule, low: Floats, high: Floats, level: float | None = None) -> Floats:
    """A range below which no cycle with a mean from `low` to `high` reaches `level` or the cut-off."""
    cutoff, lookup = (rule.curve.cutoff_range if level is None else level) * (1 - MARGIN), rule.lookup
    if not (rule.corrects_mean and cutoff):
        return np.full(low.shape, cutoff)
    # The cycles that are equivalent to the cut-off lie on a polyline over the mean.
    means, ranges = lookup.x, cutoff * lookup.y
    if lookup.constant_ratio:
        x, peaks = lookup.x[lookup.y > 0], cutoff / 2 / lookup.y[lookup.y > 0]
        means, ranges = np.maximum.accumulate(x * peaks), 2 * (1 - np.abs(x)) * peaks
    least = np.minimum(np.interp(low, means, ranges, 0, 0), np.interp(high, means, ranges, 0, 0))
    for dip in 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:])):
        least = np.where((low <= means[dip]) & (means[dip] <= high), np.minimum(least, ranges[dip]), least)
    return np.where((low >= lookup.low) & (high <= lookup.high), least, 0.0)
