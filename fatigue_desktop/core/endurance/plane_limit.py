"""A limit diagram as the critical-plane search sees it: the cycles that stay below a given utilisation."""

from typing import NamedTuple

import numpy as np

from fatigue_desktop.core.diagrams.base import LimitDiagram
from fatigue_desktop.core.diagrams.polyline import Lookup
from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.structure.lanes import inline

BEYOND = 1e6
"""The utilisation of a mean beyond the diagram, and the slope of the diagram's ends."""
_TOLERANCE = 5e-5


class Limit(NamedTuple):
    utilisation: Lookup
    line: Floats
    """Rows of mean, amplitude and the slope from there on. Those beyond the diagram are far below zero."""
    dents: Floats
    """Rows of mean and amplitude: the corners that point into the diagram."""


def plane_limit(diagram: LimitDiagram, constant_ratio: bool) -> Limit:
    x, y, _, low, high = diagram.lookup(tolerance=_TOLERANCE)
    slopes = np.diff(y) / np.diff(x)
    dents = 1 + np.flatnonzero(np.diff(slopes) > 1e-9)
    before = (x[0], -BEYOND, BEYOND) if low > -np.inf else (x[0], y[0], 0.0)
    after = (high, -BEYOND, -BEYOND) if high < np.inf else (x[-1], y[-1], 0.0)
    line = np.array([before, *zip(x, y, slopes, strict=False), after])
    return Limit(diagram.lookup(constant_ratio, _TOLERANCE), line, np.column_stack([x[dents], y[dents]]))


@inline
def stretch(limit: Limit, level: float) -> float:
    """Cycles of one utilisation lie on the diagram stretched by it: upward, and sideways at constant R."""
    return level if limit.utilisation.constant_ratio else 1.0


@inline
def row_before(table: Floats, mean: float) -> np.uint64:
    """The last row that does not start above `mean`, or row 0. Its steps do not depend on `mean`."""
    row, count = np.uint64(0), np.uint64(len(table))
    while count > 1:
        half = count >> np.uint64(1)
        row, count = row + half * np.uint64(table[row + half, 0] <= mean), count - half
    return row


@inline
def allowed(limit: Limit, level: float, mean: float) -> tuple[float, float]:
    """The amplitude that has the utilisation `level` at `mean`, and its slope over the mean."""
    narrow = 1 / stretch(limit, level)
    row = limit.line[row_before(limit.line, mean * narrow)]
    return level * (row[1] + row[2] * (mean * narrow - row[0])), row[2] * level * narrow


@inline
def holds_box(limit: Limit, level: float, low: float, high: float, amplitude: float) -> bool:
    """Whether four corners show that no cycle within these stresses and `amplitude` exceeds `level`."""
    wide, line = stretch(limit, level), limit.line
    if len(limit.dents) or low < wide * line[0, 0] or high > wide * line[-1, 0]:
        return False
    left, right = allowed(limit, level, low + amplitude)[0], allowed(limit, level, high - amplitude)[0]
    return (left >= amplitude) & (right >= amplitude)


@inline
def harmless_amplitude(limit: Limit, level: float, low: float, high: float, enough: float) -> float:
    """No cycle between the stresses `low` and `high` with a smaller amplitude exceeds `level`.

    Each round narrows the means that a larger cycle can have. The rounds stop above `enough`.
    """
    amplitude, wide, dents = 0.0, stretch(limit, level), limit.dents
    for _ in range(6):
        left, right = low + amplitude, high - amplitude
        if left > right:
            return np.inf
        least = min(allowed(limit, level, left)[0], allowed(limit, level, right)[0])
        for dent in range(int(row_before(dents, left / wide)), len(dents)):
            if wide * dents[dent, 0] > right:
                break
            if wide * dents[dent, 0] > left:
                least = min(least, level * dents[dent, 1])
        if least > enough or least < 1.03 * amplitude or least <= 0:
            return max(least, amplitude)
        amplitude = least
    return amplitude
