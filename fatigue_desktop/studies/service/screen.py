"""Finds the nodes that the chosen count passes, and the critical plane or a closed residue fails."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fatigue_desktop.core.damage.ceiling import BOUNDING, NO_DAMAGE, Ceiling
from fatigue_desktop.core.damage.task import Task
from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import Progress, map_chunks
from fatigue_desktop.io.cache.keeping import kept
from fatigue_desktop.studies.histories.counting import unit_tensors
from fatigue_desktop.studies.histories.loading import ServiceLoads
from fatigue_desktop.studies.service.result import Missed
from fatigue_desktop.studies.service.study import Service

NOTABLE = 0.2
"""The share of a damage by which another count must differ to be mentioned."""


def reaching(task: Task, field: StressField, codes: Ints, points: Ints, progress: Progress) -> Ints:
    """Those of `points` that a bound on all their planes does not keep below the task's level."""

    def sift(coarse: Ceiling, rows: slice) -> Ints:
        own = points[rows]
        return own[task.may_reach(unit_tensors(field, own), codes[own], coarse)]

    def work() -> Ints:
        parts = map_chunks(partial(sift, task.coarse_ceiling()), len(points), 10_000, progress, BOUNDING)
        return np.concatenate([points[:0], *parts])

    return kept("reaching", (task, field, codes, points), work, progress)


@dataclass(frozen=True, eq=False)
class Screen:
    service: Service
    loads: ServiceLoads
    task: Task
    field: StressField
    codes: Ints
    """The group of each point."""
    damage: Floats
    """Of each node by the chosen count; NaN if excluded."""

    @cached_property
    def limit(self) -> float:
        """The damage of one duty cycle that fails. With no design life, one well above the worst found."""
        allowed = self.service.allowable_damage / self.loads.design_cycles
        return (
            allowed if self.loads.design_life else min(allowed, (1 + NOTABLE) * float(np.nanmax(self.damage)))
        )

    def on_planes(self, progress: Progress) -> tuple[Task, Ints]:
        """The search for failing planes, and the passing points that its bounds do not clear."""
        wanted = self.loads.repeats_open if self.task.on_planes else self.service.check_critical_plane
        if not wanted:
            return self.task, np.zeros(0, int)
        duty = self.task.duty._replace(closed=True) if self.loads.repeats_open else self.task.duty
        strict = Task(duty, self.task.rules, True, max(self.limit, 2 * NO_DAMAGE))
        return strict, reaching(strict, self.field, self.codes, np.flatnonzero(self._passing), progress)

    def missed(self, found: np.ndarray, suspects: Ints, planes: np.ndarray) -> Missed:
        """From the `COUNT` records of all points by the chosen count, and of `suspects` on their planes.

        A point is listed with the least change of the count that fails it.
        """
        damage, count = np.zeros(len(found)), len(found)
        on_plane, closed, everywhere = np.zeros(count, bool), np.zeros(count, bool), np.arange(count)
        counts = [(suspects, planes[self.service.residue], not self.task.on_planes, False)]
        if self.loads.repeats_open:
            counts.append((everywhere, found["closed"], False, True))
            counts.append((suspects, planes["closed"], not self.task.on_planes, True))
        for points, damages, by_plane, by_closing in counts:
            fails = (damages > self.limit) & self._passing[points] & (damage[points] == 0)
            damage[points[fails]] = damages[fails]
            on_plane[points[fails]], closed[points[fails]] = by_plane, by_closing
        worst = self.field.nodes.worst_points(damage)
        rows = np.flatnonzero(damage[worst])
        rows = rows[np.argsort(-damage[worst[rows]], kind="stable")]
        return Missed(rows, damage[worst[rows]], on_plane[worst[rows]], closed[worst[rows]])

    @cached_property
    def _passing(self) -> np.ndarray:
        return self.field.nodes.at_points(self.damage <= self.limit)
