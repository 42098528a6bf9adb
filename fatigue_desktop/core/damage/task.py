"""The work on one chunk of points, the same on a thread and on a cluster."""

import pickle
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatigue_desktop.core.damage.bound import harmless_range, stress_bounds, unit_sizes
from fatigue_desktop.core.damage.ceiling import Ceiling, Spread
from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.miner import miner_sums
from fatigue_desktop.core.damage.planes import PLANES_PER_POINT, critical_planes, likely_planes, may_take
from fatigue_desktop.core.damage.signal import BLOCK
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.progress import SILENT, Progress

COUNT = np.dtype([("damage", float), ("half", float), ("closed", float), ("normal", float, 3)])
"""What is found at a point: its damages as in `miner.Sums`, and the normal of the critical plane or zeros."""
_SHARED_COUNTS = 4
"""What a ceiling may cost for each point that is searched. To rule points out, one count is enough."""
_SHARED_SAMPLES = 2_000_000_000
"""What it may cost in all, since a cluster waits for it."""


@dataclass(frozen=True, eq=False)
class Task:
    """What all chunks share. Its methods take (P, cases, 6) tensors and the (P,) group codes."""

    duty: Duty
    rules: dict[int, Rule]
    """By group code; an excluded group has none."""
    on_planes: bool
    level: float = 0.0
    """Where only planes with this damage are of interest: a point that stays below it may show none."""
    ceiling: Ceiling | None = None
    """Saves counts on planes. It comes from `prepared`."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Travels as plain bytes. Dask would deliver read-only arrays, for which Numba compiles anew."""
        fields = self.duty, self.rules, self.on_planes, self.level, self.ceiling
        return _unpacked, (pickle.dumps(fields, protocol=4),)

    def prepared(self, points: int, progress: Progress = SILENT) -> "Task":
        """With a ceiling that pays for so many points."""
        if not self.on_planes:
            return self
        counts = min(points * (1 if self.level else _SHARED_COUNTS), _SHARED_SAMPLES // self.duty.samples())
        return replace(self, ceiling=Ceiling.of(self.duty, self._slopes(1), counts, progress))

    def coarse_ceiling(self) -> Ceiling:
        """For `may_reach`. Its high powers allow for the cut-off."""
        return Ceiling.of(self.duty, self._slopes(1, 2, 4))

    def _slopes(self, *multiples: int) -> set[float]:
        """Each curve's upper slope, and multiples of its steepest."""
        curves = [rule.curve for rule in self.rules.values()]
        steepest = {times * max(curve.slope, curve.lower_slope) for curve in curves for times in multiples}
        return steepest | {curve.slope for curve in curves}

    def cost(self) -> int:
        """The work per point, roughly in samples."""
        return (self.duty.samples() + BLOCK) * (PLANES_PER_POINT if self.on_planes else 1)

    def screen(self, tensors: Floats, codes: Ints) -> tuple[Floats, Floats]:
        """A bound on each point's range, and the range below which it takes no damage."""
        low, high, ranges = stress_bounds(tensors, self.duty, self.on_planes).T
        harmless = np.full(len(codes), np.inf)
        for code, rule in self.rules.items():
            own = codes == code
            harmless[own] = harmless_range(rule, low[own], high[own])
        return ranges.copy(), harmless

    def may_reach(self, tensors: Floats, codes: Ints, coarse: Ceiling) -> np.ndarray:
        """(P,) true where some plane may take the damage `level`, by the `coarse_ceiling`."""
        bounds, sizes = stress_bounds(tensors, self.duty, True), unit_sizes(tensors)
        found = np.zeros(len(codes), bool)
        for code, rule in self.rules.items():
            own = codes == code
            low, high, ranges = bounds[own].T
            spread = Spread(low, high, ranges, coarse.rough_spread(sizes[own, None]).variations)
            found[own] = spread.damage(self.duty, rule, self.level / 10) >= self.level
        return found

    def guess(self, tensors: Floats, codes: Ints, covariance: Floats, progress: Progress) -> Floats:
        """(P,) the damage on one likely plane, at the cost of one count."""
        normals, damage = likely_planes(tensors, covariance), np.empty(len(codes))
        for code in np.unique(codes).tolist():
            own, rule = np.flatnonzero(codes == code), self.rules[code]
            damage[own] = miner_sums(tensors, own, normals[own], self.duty, rule, progress, False).damage
        return damage

    def count(self, tensors: Floats, codes: Ints, progress: Progress = SILENT) -> np.ndarray:
        """(P,) records of `COUNT`."""
        found = np.zeros(len(codes), COUNT)
        for code in np.unique(codes).tolist():
            own, rule = np.flatnonzero(codes == code), self.rules[code]
            if self.level and self.ceiling:
                own = own[may_take(tensors[own], self.duty, rule, self.ceiling, self.level, progress)]
            normals: Floats = np.zeros((len(own), 3))
            if self.on_planes and len(own):
                normals = critical_planes(tensors[own], self.duty, rule, progress, self.ceiling, False)[1]
            sums = miner_sums(tensors, own, np.ascontiguousarray(normals), self.duty, rule, progress)
            found["damage"][own], found["half"][own], found["closed"][own] = (
                sums.damage,
                sums.half,
                sums.closed,
            )
            found["normal"][own] = normals * (sums.damage > 0)[:, None]
        return found


def _unpacked(packed: bytes) -> Task:
    return Task(*pickle.loads(packed))
