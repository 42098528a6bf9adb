"""Runs one method over all points in chunks, and judges its cycles."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from fatigue_desktop.core.diagrams.base import LimitDiagram
from fatigue_desktop.core.endurance import critical_plane
from fatigue_desktop.core.endurance.harmless import Harmless, harmless_table
from fatigue_desktop.core.endurance.plane_limit import Limit, plane_limit
from fatigue_desktop.core.endurance.plane_screen import suspects, within_reach
from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import Progress, core_count, map_chunks, stopping_when
from fatigue_desktop.core.structure.lanes import LANES
from fatigue_desktop.studies.endurance.cycles import Cycles
from fatigue_desktop.studies.endurance.methods.base import Method
from fatigue_desktop.studies.endurance.study import EnduranceStudy
from fatigue_desktop.studies.structure.loads import LoadCases

_LEAST_TENSORS, _MOST_TENSORS = 200_000, 1_000_000
"""Of a chunk. In smaller ones NumPy's calls weigh, and larger ones delay a cancellation."""
_PREPARING = "Preparing the solver: after installing, this may take a minute once"
_Groups = list[tuple[int, Ints | slice]]


class Judged(NamedTuple):
    cycles: Cycles
    utilisation: Floats
    """NaN at excluded points."""
    missed: Ints
    """The points that pass, and fail on their critical plane."""
    missed_utilisation: Floats
    """Far beyond a steep limit it may be that of a failing plane rather than the worst."""


def present_codes(codes: Ints) -> list[int]:
    if len(codes) and codes.min() == codes.max():  # Far quicker than counting.
        return [int(codes[0])]
    return np.flatnonzero(np.bincount(codes)).tolist()


@dataclass(frozen=True, eq=False)
class Solver:
    method: Method
    study: EnduranceStudy
    field: StressField
    cases: LoadCases
    codes: Ints
    """The group of each point."""

    def judge(self, known: Cycles | None, screen: bool, progress: Progress) -> Judged:
        """Judge the cycle of every point, which is solved for unless it is `known`."""
        points, alike = self._distinct()
        count = len(self.codes) if points is None else len(points)
        if known is None:
            progress(0.0, _PREPARING)
            with stopping_when(progress.cancelled):
                cycles = self.method.solve(self, np.arange(1)).blank(count)
        else:
            cycles = known if points is None else known.take(points)
        utilisation, on_plane = np.empty(count, np.float32), np.zeros(count, np.float32)

        def work(rows: slice) -> None:
            own = np.arange(rows.start, rows.stop) if points is None else points[rows]
            if known is None:
                cycles.put(rows, self.method.solve(self, own))
            part, groups = cycles.take(rows), self.groups(rows if points is None else own)
            utilisation[rows] = self._utilisation(part, groups)
            if screen and len(left := self._suspects(own, groups, utilisation[rows] <= 1, part.extremes)):
                planes = self.critical_planes(own[left], 1.0)
                on_plane[rows][left] = self._utilisation(planes, self.groups(own[left]))

        size = self._chunk_size(count, max(self.method.cost(self) * (known is None), 1), screen)
        map_chunks(work, count, size, progress, f"Assessing: {self.method.label}")
        if points is not None and known is None and self.cases.rings:
            cycles = cycles.take(alike)
            self.cases.rings.turn(cycles.direction, points[alike], np.arange(len(cycles)))
        on_plane = on_plane[alike]
        missed = np.flatnonzero(on_plane > 1)
        return Judged(cycles if known is None else known, utilisation[alike], missed, on_plane[missed])

    def critical_planes(self, points: Ints, enough: float = np.inf) -> Cycles:
        """The cycle on each point's worst plane, or on any plane with a utilisation above `enough`."""
        found = np.empty((len(points), 7))
        for code, rows in self.groups(points):
            limit = self._plane_limits.get(code, self._plane_limits[0])
            found[rows] = critical_plane.search(*self.cases.terms(self.field, points[rows]), limit, enough)
        return Cycles.of_rows(found)

    def groups(self, points: Ints | slice) -> _Groups:
        """The code of each group among `points`, with its rows of them."""
        codes = self.codes[points]
        present = present_codes(codes)
        return [
            (code, np.flatnonzero(codes == code) if len(present) > 1 else slice(None)) for code in present
        ]

    @cached_property
    def limits(self) -> dict[int, LimitDiagram]:
        return {code: diagram.build() for code, diagram in self.method.diagrams(self.study).items()}

    @cached_property
    def _plane_limits(self) -> dict[int, Limit]:
        return {code: plane_limit(limit, self.study.constant_ratio) for code, limit in self.limits.items()}

    @cached_property
    def _harmless(self) -> dict[int, Harmless]:
        return {code: harmless_table(limit) for code, limit in self._plane_limits.items()}

    def _distinct(self) -> tuple[Ints | None, Ints | slice]:
        """The points to solve, or None for all, and which stands for each.

        In a revolution, one stands for its circle and group.
        """
        if self.cases.rings is None:
            return None, slice(None)
        keys = self.cases.rings.ring * (len(self.study.groups) + 1) + self.codes
        _, first, alike = np.unique(keys, return_index=True, return_inverse=True)
        return first, alike

    def _chunk_size(self, count: int, cost: float, screen: bool) -> int:
        """As many chunks for each core, so that none waits at the end. `cost` is that of `Method.cost`."""
        cases, cores = len(self.cases.names), core_count()
        tensors = count * cases * max(cost, cases / 16 * screen)
        chunks = min(ceil(tensors / _LEAST_TENSORS), cores * ceil(tensors / (cores * _MOST_TENSORS)))
        return LANES * ceil(count / (chunks * LANES))

    def _utilisation(self, cycles: Cycles, groups: _Groups) -> Floats:
        utilisation = np.full(len(cycles), np.nan, np.float32)
        for code, rows in groups:
            if code in self.limits:
                utilisation[rows] = self.limits[code].utilisation(
                    cycles.mean[rows], cycles.amplitude[rows], self.study.constant_ratio
                )
        return utilisation

    def _suspects(self, points: Ints, groups: _Groups, among: np.ndarray, extremes: Floats | None) -> Ints:
        """The rows of `points`, flagged in `among`, that may fail on some plane."""
        found = np.zeros(len(points), bool)
        for code, rows in groups:
            if code not in self.limits:
                continue
            open_, harmless = among[rows], self._harmless[code]
            if extremes is not None:
                open_ = open_ & within_reach(extremes[rows, 0], extremes[rows, 1], harmless)
            left = np.flatnonzero(open_) if isinstance(rows, slice) else rows[open_]
            if len(left):
                found[left[suspects(*self.cases.terms(self.field, points[left]), harmless)]] = True
        return np.flatnonzero(found)
