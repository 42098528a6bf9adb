"""The stress cycle of each point by one method, and its utilisation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_desktop.core.bogie import block_projection, critical_plane, projection
from fatigue_desktop.core.bogie.lanes import LANES
from fatigue_desktop.core.bogie.plane_limit import Limit, plane_limit
from fatigue_desktop.core.bogie.plane_screen import suspects
from fatigue_desktop.core.diagrams.base import LimitDiagram
from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import Progress, map_chunks
from fatigue_desktop.studies.bogie.limits import criterion_of, diagrams_of
from fatigue_desktop.studies.bogie.loads import LoadCases
from fatigue_desktop.studies.bogie.study import CRITERIA, METHODS, Study

_RULES = {
    "spherical": projection.SPHERICAL,
    "traditional": projection.TRADITIONAL,
    "normal": projection.NORMAL,
    "stress-range": projection.NORMAL,
}
_CHUNK_TENSORS = 400_000
_PREPARING = "Preparing the solver: once after installing, this takes up to a minute"


@dataclass(frozen=True, eq=False)
class Solver:
    method: str
    study: Study
    field: StressField
    cases: LoadCases
    codes: Ints
    """The group of each point."""

    def cycles(self, progress: Progress) -> Floats:
        """A row for each point, as `Assessment.cycles` has them."""
        work: Callable[[Ints], Floats]
        if self.method == "critical-plane":
            work, cost = self._planes, len(self.cases.names) / 4
        elif self.method in CRITERIA:
            work, cost = self._criterion, 4
        elif self.method == "spherical-grid":
            work, cost = self._scan, len(self._directions) / 100
        else:
            work, cost = self._project, 1
        points, alike = self._distinct(np.arange(len(self.codes)))
        cycles = np.empty((len(points), 9 if self.method in CRITERIA else 7), np.float32)
        self._fill(cycles, work, points, cost, progress, f"Assessing: {METHODS[self.method]}")
        if self.cases.rings:
            cycles = cycles[alike]
            self.cases.rings.turn(cycles[:, 4:7], points[alike], np.arange(len(cycles)))
        return cycles

    def utilisation(self, cycles: Floats, progress: Progress) -> Floats:
        """NaN at excluded points."""
        out = np.empty(len(cycles), np.float32)

        def work(rows: slice) -> None:
            out[rows] = self._judge(cycles[rows], self.codes[rows])

        map_chunks(work, len(cycles), 100_000, progress)
        return out

    def on_critical_plane(self, points: Ints, progress: Progress) -> Floats:
        """The utilisation of `points` on their critical planes; 0 where a bound keeps it below 1.

        Far beyond a steep limit it may be that of a failing plane rather than the worst.
        """

        def work(own: Ints) -> Floats:
            found, doubtful = np.zeros(len(own), np.float32), np.zeros(len(own), bool)
            for code, rows in self._groups(self.codes[own]):
                left = suspects(*self.cases.terms(self.field, own[rows]), self._plane_limits[code])
                doubtful[np.arange(len(own))[rows][left]] = True
            doubtful[:1] = True  # So that any run compiles the search.
            found[doubtful] = self._judge(self._planes(own[doubtful], 1.0), self.codes[own[doubtful]])
            return found

        points, alike = self._distinct(points)
        out = np.empty(len(points), np.float32)
        self._fill(out, work, points, len(self.cases.names) / 8, progress, "Checking critical planes")
        return out[alike]

    def _distinct(self, points: Ints) -> tuple[Ints, Ints | slice]:
        """The points to solve, and which stands for each: in a revolution, one a circle and group."""
        if self.cases.rings is None:
            return points, slice(None)
        keys = self.cases.rings.ring[points] * (len(self.study.groups) + 1) + self.codes[points]
        _, first, alike = np.unique(keys, return_index=True, return_inverse=True)
        return points[first], alike

    def _fill(
        self,
        out: Floats,
        work: Callable[[Ints], Floats],
        points: Ints,
        cost: float,
        progress: Progress,
        text: str,
    ) -> None:
        """`cost` is the time that `work` takes for a tensor, relative to a projection."""
        blocks = int(_CHUNK_TENSORS / (max(cost, 1) * len(self.cases.names) * LANES))

        def fill(rows: slice) -> None:
            out[rows] = work(points[rows])

        progress(0.0, _PREPARING)
        fill(slice(0, 1))
        map_chunks(fill, len(points), LANES * max(blocks, 1), progress, text)

    @cached_property
    def _limits(self) -> dict[int, LimitDiagram]:
        return {code: diagram.build() for code, diagram in diagrams_of(self.study, self.method).items()}

    @cached_property
    def _plane_limits(self) -> dict[int, Limit]:
        return {code: plane_limit(limit, self.study.constant_ratio) for code, limit in self._limits.items()}

    @cached_property
    def _directions(self) -> Floats:
        return projection.direction_group(self.study.step)

    def _groups(self, codes: Ints) -> list[tuple[int, Ints | slice]]:
        """Each group's code with its rows."""
        present = np.flatnonzero(np.bincount(codes)).tolist()
        return [
            (code, np.flatnonzero(codes == code) if len(present) > 1 else slice(None)) for code in present
        ]

    def _judge(self, cycles: Floats, codes: Ints) -> Floats:
        utilisation = np.full(len(codes), np.nan, np.float32)
        for code, rows in self._groups(codes):
            if code in self._limits:
                high, low = (cycles[rows, column].astype(np.float32) for column in (0, 1))
                utilisation[rows] = self._limits[code].utilisation(
                    (high + low) / 2, (high - low) / 2, self.study.constant_ratio
                )
        return utilisation

    def _project(self, points: Ints) -> Floats:
        rule, cycles = _RULES[self.method], np.empty((len(points), 7), np.float32)
        left = np.arange(len(points))
        if rule != projection.TRADITIONAL and not self.cases.has_own_directions(self.field):
            left = block_projection.project(*self.cases.terms(self.field, points), rule, cycles)
        cycles[left] = projection.project(*self.cases.principals(self.field, points[left]), rule)
        return cycles

    def _scan(self, points: Ints) -> Floats:
        return projection.scan(*self.cases.principals(self.field, points), self._directions)

    def _planes(self, points: Ints, enough: float = np.inf) -> Floats:
        cycles = np.empty((len(points), 7))
        for code, rows in self._groups(self.codes[points]):
            limit = self._plane_limits.get(code, self._plane_limits[0])
            cycles[rows] = critical_plane.search(*self.cases.terms(self.field, points[rows]), limit, enough)
        return cycles

    def _criterion(self, points: Ints) -> Floats:
        """The reversed cycle of the same utilisation, without cases or direction; then the two terms."""
        from fatigue_desktop.core.multiaxial.invariants import assess

        cycles, diagrams = np.zeros((len(points), 9)), diagrams_of(self.study, self.method)
        cycles[:, 2:4] = len(self.cases.names)
        for code, rows in self._groups(self.codes[points]):
            code = code if code in diagrams else 0
            criterion = criterion_of(self.study, self.method, diagrams[code])
            found = assess(criterion, self.cases.stress(self.field, points[rows]))
            amplitude = found.utilisation * self._limits[code].allowable_amplitude(0.0)
            cycles[rows, 0], cycles[rows, 1] = amplitude, -amplitude
            cycles[rows, 7], cycles[rows, 8] = found.shear, found.hydrostatic
        return cycles
