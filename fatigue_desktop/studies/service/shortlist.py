"""Counts the critical plane at those points alone that may fail or be a hot spot."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatigue_desktop.core.damage.task import COUNT, Task
from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import Progress, map_chunks
from fatigue_desktop.studies.histories.counting import unit_tensors
from fatigue_desktop.studies.service.screen import reaching

_NEARLY = 0.8
"""The share of the last hot spot's guessed damage down to which points are counted."""
_GUESSED_SAMPLES = 5_000_000


@dataclass(frozen=True, eq=False)
class Shortlist:
    task: Task
    field: StressField
    codes: Ints
    """The group of each point."""
    live: Ints
    """The points that may take damage."""
    limit: float
    """The damage that fails."""
    count: Callable[[Task, Ints, Progress], np.ndarray]
    least_hot_spot: Callable[[Floats], float]
    """The damage of the last hot spot, from that of all points; zero if there are too few."""

    def run(self, progress: Progress) -> tuple[np.ndarray, np.ndarray, float]:
        """The `COUNT` of all points, which of them are left uncounted, and a damage that those stay below.

        One plane a point shows about how much damage makes a hot spot. A level that is too high is lowered.
        """
        found, left = np.zeros(len(self.codes), COUNT), np.zeros(len(self.codes), bool)
        left[self.live] = True
        guess = self._guess(progress.part(0, 0.1))
        level = min(self.limit * (1 - 1e-9), _NEARLY * self.least_hot_spot(guess))
        for step in (progress.part(0.1, 0.6), progress.part(0.6, 0.8)):
            if not level > 0:
                break
            quick = replace(self.task, level=level)
            chosen = reaching(quick, self.field, self.codes, np.flatnonzero(left), step.part(0, 0.1))
            found[chosen] = self.count(quick, chosen, step.part(0.1, 1))
            left &= found["damage"] == 0
            if self.least_hot_spot(found["damage"]) >= level:
                return found, left, level
            level /= 10
        found[left] = self.count(self.task, np.flatnonzero(left), progress.part(0.8, 1))
        return found, np.zeros_like(left), 0.0

    def _guess(self, progress: Progress) -> Floats:
        damage, covariance = np.zeros(len(self.codes)), np.atleast_2d(np.cov(self.task.duty.channels, ddof=0))

        def work(rows: slice) -> None:
            own = self.live[rows]
            damage[own] = self.task.guess(
                unit_tensors(self.field, own), self.codes[own], covariance, progress
            )

        size = min(1 + _GUESSED_SAMPLES // self.task.duty.samples(), 1000)
        map_chunks(work, len(self.live), size, progress, "Looking for the hot spots")
        return damage
