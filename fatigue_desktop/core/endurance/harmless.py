"""A table of the stress range below which no cycle between two stresses fails."""

from typing import NamedTuple

import numpy as np

from fatigue_desktop.core.endurance.case_pair import TOLERANCE
from fatigue_desktop.core.endurance.plane_limit import Limit
from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.structure.lanes import inline

_CELLS = 256
_MEANS = 2048
_FAR = 1e30


class Harmless(NamedTuple):
    ranges: Floats
    """By the cells of the lowest and the highest stress. The outer cells reach to infinity."""
    per_stress: float
    """Cells per MPa; zero stress is in the middle."""

    def ranges_between(self, low: Floats, high: Floats) -> Floats:
        return self.ranges.take(_CELLS * _cells(low, self.per_stress) + _cells(high, self.per_stress))


def harmless_table(limit: Limit) -> Harmless:
    """Each short piece of the limit enters its least range wherever its cycles have room."""
    level = 1 - TOLERANCE
    wide, line = level if limit.utilisation.constant_ratio else 1.0, limit.line
    reach = np.clip(
        np.abs(line[:, 0]).max(), *np.interp(0, line[1:-1, 0], line[1:-1, 1]) * np.array([1.5, 6])
    )
    means = np.union1d(np.linspace(-reach, reach, _MEANS), [-_FAR, *line[:, 0], _FAR])
    left, right = means[:-1], means[1:]
    start, height, slope = line[np.maximum(np.searchsorted(line[:, 0], left, "right") - 1, 0)].T
    amplitude = level * np.maximum(height + np.minimum(slope * (left - start), slope * (right - start)), 0)
    per_stress, ranges = float(_CELLS / 2 / reach), np.full((_CELLS, _CELLS), np.inf, np.float32)
    cells = _cells(wide * right - amplitude, per_stress), _cells(wide * left + amplitude, per_stress)
    np.minimum.at(ranges, cells, 2 * amplitude.astype(np.float32))
    ranges = np.minimum.accumulate(np.minimum.accumulate(ranges, axis=1)[::-1], axis=0)[::-1]
    return Harmless(np.ascontiguousarray(ranges), per_stress)


def _cells(stress: Floats, per_stress: float) -> np.ndarray:
    return np.clip(stress * per_stress + _CELLS / 2, 0, _CELLS - 1).astype(np.int32)


@inline
def harmless_range(table: Harmless, low: float, high: float) -> float:
    """`Harmless.ranges_between` inside a kernel. A stress that is no number counts as the worst."""
    row = min(max(0.0, low * table.per_stress + _CELLS / 2), _CELLS - 1.0)
    column = max(min(_CELLS - 1.0, high * table.per_stress + _CELLS / 2), 0.0)
    return table.ranges[np.uint64(int(row)), np.uint64(int(column))]
