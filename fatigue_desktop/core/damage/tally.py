"""Miner's sum over a batch of cycles."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from fatigue_desktop.core.damage.duty import Rule
from fatigue_desktop.core.diagrams.kernel import evaluate
from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.sn_curve import Curve
from fatigue_desktop.core.structure.lanes import inline, step

DAMAGE, LARGEST, LISTED, NEAR = range(4)
NEARLY = 0.9
"""The share of the cut-off from which a cycle below it is near it."""


class Tally(NamedTuple):
    batch: Floats
    """Four rows: the two ends of each cycle, then work space for its equivalent range and its damage."""
    sums: Floats
    """The damage, the largest equivalent range, the number of cycles so far, and the damage of those near."""
    listed: Floats
    """Takes a row for each cycle, if it has rows."""


@step
def add(tally: Tally, found: int, count: float, section: int, rule: Rule, constant: bool) -> None:
    """Add the first `found` cycles of the batch, each `count` times.

    A plateau is no cycle, but a stress that is `constant` throughout may lie beyond the diagram.
    """
    batch, sums = tally.batch, tally.sums
    starts, stops, equivalent, damage = batch[0], batch[1], batch[2][:found], batch[3][:found]
    for i in range(found):
        equivalent[i] = abs(starts[i] - stops[i])
    for i in range(found if rule.corrects_mean else 0):
        if equivalent[i] > 0 or constant:
            equivalent[i] = 2 * evaluate(rule.lookup, (starts[i] + stops[i]) / 2, equivalent[i] / 2)
    _damages(equivalent, count, rule.curve, damage)
    total, largest, near = _totals(damage, equivalent, rule.curve.cutoff_range)
    sums[NEAR] += near
    for i in range(found if len(tally.listed) else 0):
        row = tally.listed[int(sums[LISTED]) + i]
        row[0], row[1] = abs(starts[i] - stops[i]), (starts[i] + stops[i]) / 2
        row[2], row[3], row[5] = equivalent[i], count, section
        row[4] = damage[i] if equivalent[i] >= rule.curve.cutoff_range else 0.0
    sums[DAMAGE], sums[LARGEST], sums[LISTED] = (
        sums[DAMAGE] + total,
        max(sums[LARGEST], largest),
        sums[LISTED] + found,
    )


@inline
def _damages(ranges: Floats, count: float, curve: Curve, out: Floats) -> None:
    """As if there were no cut-off, for the ranges above it or near it."""
    scale, per_range = count / curve.knee_cycles, 1 / curve.knee_range
    upper, lower = int(curve.slope), int(curve.lower_slope)
    if curve.slope == 3 and (curve.lower_slope == 3 or curve.lower_slope == 5):  # Welds, at twice the speed.
        knee = curve.knee_range if curve.lower_slope == 5 else 0.0
        for i in range(len(ranges)):
            x = ranges[i] * per_range
            power = x * x * x * (1.0 if ranges[i] >= knee else x * x)
            out[i] = scale * power
        return
    if upper == curve.slope and lower == curve.lower_slope and max(upper, lower) < 32:
        for i in range(len(ranges)):
            power = _whole_power(ranges[i] * per_range, upper if ranges[i] >= curve.knee_range else lower)
            out[i] = scale * power
        return
    for i in range(len(ranges)):
        slope = curve.slope if ranges[i] >= curve.knee_range else curve.lower_slope
        wanted = ranges[i] >= NEARLY * curve.cutoff_range
        out[i] = scale * np.exp(slope * np.log(ranges[i] * per_range)) if wanted else 0.0


@inline
def _whole_power(x: float, exponent: int) -> float:
    """By squaring, which the processor's vector units can do."""
    power = 1.0
    for bit in range(5):
        power, x = power * (x if exponent & (1 << bit) else 1.0), x * x
    return power


@register_jitable(_nrt=False, fastmath={"reassoc", "nnan", "nsz"})
def _totals(damage: Floats, equivalent: Floats, cutoff: float) -> tuple[float, float, float]:
    total = largest = near = 0.0
    for i in range(len(damage)):
        size, own = equivalent[i], damage[i]
        total += own if size >= cutoff else 0.0
        near += own if (size < cutoff) & (size >= NEARLY * cutoff) else 0.0
        largest = size if size > largest else largest
    return total, largest, near
