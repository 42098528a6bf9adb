"""From unit load cases and their histories to the damage of every node."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue_desktop.core.damage.duty import Rule
from fatigue_desktop.core.damage.task import COUNT, Task
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import SILENT, Progress, map_chunks
from fatigue_desktop.core.structure.hot_spots import hot_spots
from fatigue_desktop.io.cache.keeping import kept
from fatigue_desktop.studies.histories.counting import TooLongError, count_or_recall, unit_tensors
from fatigue_desktop.studies.histories.loading import ServiceLoads, service_loads
from fatigue_desktop.studies.service import cautions
from fatigue_desktop.studies.service.only import confined
from fatigue_desktop.studies.service.result import Request, Result
from fatigue_desktop.studies.service.screen import Screen
from fatigue_desktop.studies.service.shortlist import Shortlist
from fatigue_desktop.studies.service.study import ServiceStudy
from fatigue_desktop.studies.structure.groups import assessed_points, assign, labelled, unjudged_zones
from fatigue_desktop.studies.structure.sharp_edges import on_sharp_edges
from fatigue_desktop.studies.structure.source import load_field

_IMPOSSIBLE_RANGE = 1e30


def run(study: ServiceStudy, progress: Progress = SILENT, scheduler: str = "") -> Result:
    field = load_field(study.source, progress.part(0, 0.1))
    job = prepare(Request.of(study.with_zones(field)), field, progress.part(0.1, 0.2))
    return job.run(progress.part(0.2, 1), scheduler)


def prepare(request: Request, field: StressField, progress: Progress = SILENT, skip: bool = True) -> "Job":
    """Read the histories, and find the points that may take damage; without `skip`, take all."""
    loads = service_loads(request.service, request.loading, field.cases, progress.part(0, 0.8))
    codes, warnings = assign(request.groups, field)
    warnings += unjudged_zones(request.groups, under_histories=True)
    task = Task(loads.duty, _rules(request), request.service.reduction == "critical-plane")
    point_codes, assessed = field.nodes.at_points(codes), assessed_points(codes, task.rules, field)
    group = labelled(request.groups, codes)
    assessed, unchecked, partial = confined(request.service.only, field, group, assessed)

    ranges, harmless = _bounded_ranges(task, field, point_codes, progress.part(0.8, 1))
    if not (ranges < _IMPOSSIBLE_RANGE).all():
        node = field.node[np.argmin(ranges < _IMPOSSIBLE_RANGE)]
        raise InputError(f"Node {node}: its stress times the loads is too large to be a stress.")
    live = np.flatnonzero(assessed & ~((ranges < harmless) & skip))
    ranges = np.where(assessed, ranges, np.nan)
    warnings = [*partial, *warnings]
    return Job(request, field, loads, task, codes, point_codes, ranges, live, warnings, unchecked)


def _bounded_ranges(task: Task, field: StressField, codes: Ints, progress: Progress) -> Floats:
    """(2, P) as `Task.screen` gives them."""

    def bound(points: slice) -> tuple[Floats, Floats]:
        return task.screen(unit_tensors(field, points), codes[points])

    def work() -> Floats:
        return np.concatenate(
            map_chunks(bound, len(codes), 20_000, progress, "Bounding the stresses"), axis=1
        )

    return kept("ranges", (task, field, codes), work, progress)


def _rules(request: Request) -> dict[int, Rule]:
    rules = {}
    for code, (curve, diagram) in request.materials().items():
        if curve.mean_correction and not diagram:
            raise InputError(
                f"The S-N curve '{curve.title()}' corrects the mean stress, which needs a diagram."
            )
        equivalent = diagram.build().equivalent_lookup if diagram and curve.mean_correction else None
        rules[code] = Rule.of(curve.build(), equivalent)
    return rules


@dataclass(frozen=True, eq=False)
class Job:
    """An assessment that is ready to be counted."""

    request: Request
    field: StressField
    loads: ServiceLoads
    task: Task
    codes: Ints
    point_codes: Ints
    """The group of each node, and of each point."""
    ranges: Floats
    """(P,) a bound on the stress range; NaN at excluded points."""
    live: Ints
    """The points to count."""
    group_warnings: list[str]
    unchecked: int

    def run(
        self, progress: Progress = SILENT, scheduler: str = "", most: float = np.inf, every_node: bool = True
    ) -> Result:
        """Count on all cores or, with the address of a Dask scheduler, on its cluster.

        Without `every_node`, the critical plane is counted as with `Service.hot_spots_only`.
        Raises `TooLongError` in place of starting a count of more than about `most` samples.
        """
        request, field, nodes = self.request, self.field, self.field.nodes

        def count(task: Task, points: Ints, progress: Progress) -> np.ndarray:
            return count_or_recall(task, field, self.point_codes, points, progress, scheduler, most)

        if self.task.on_planes and (request.service.hot_spots_only or not every_node):
            if len(self.live) * self.task.duty.samples() > most:
                raise TooLongError
            limit = request.service.allowable_damage / self.loads.design_cycles
            shortlist = Shortlist(
                self.task, field, self.point_codes, self.live, limit, count, self._least_hot_spot
            )
            found, left, level = shortlist.run(progress.part(0, 0.6))
        else:
            found, left, level = np.zeros(len(self.ranges), COUNT), np.zeros(len(self.ranges), bool), 0.0
            found[self.live] = count(self.task, self.live, progress.part(0, 0.6))
        worst, damage = self._at_nodes(found["damage"])
        screen = Screen(request.service, self.loads, self.task, field, self.point_codes, damage)
        strict, suspects = screen.on_planes(progress.part(0.6, 0.65))
        missed = screen.missed(found, suspects, count(strict, suspects, progress.part(0.65, 0.95)))
        spots, bounded = self._hot_spots(damage, self.ranges[worst]), np.zeros(len(nodes), bool)
        if left.any():
            late = np.flatnonzero(left & nodes.at_points(np.isin(np.arange(len(nodes)), missed.rows)))
            found[late], left[late] = count(self.task, late, progress.part(0.95, 0.95)), False
            worst, damage = self._at_nodes(np.where(left, level, found["damage"]))
            bounded = left[worst]
        result = Result(
            request,
            field,
            self.loads,
            self.task,
            labelled(request.groups, self.codes),
            damage,
            found["normal"][worst],
            worst,
            spots,
            int(np.isfinite(self.ranges).sum()) - len(self.live),
            missed,
            (),
            bounded,
            self.unchecked,
        )
        warnings = [
            *cautions.of_missed(result),
            *cautions.of_strength(result, progress.part(0.95, 1)),
            *self.loads.warnings,
            *field.warnings,
            *self.group_warnings,
            *on_sharp_edges(field, result.hot_spots),
            *cautions.of_inputs(result, float(np.nanmax(self.ranges))),
            *cautions.of_worst_node(result, float(found["closed"][worst[result.hot_spots[0]]])),
        ]
        return replace(result, warnings=tuple(dict.fromkeys(warnings)))

    def _at_nodes(self, damage: Floats) -> tuple[Ints, Floats]:
        """Each node's worst point, and its damage."""
        worst = self.field.nodes.worst_points(damage, self.ranges)
        return worst, np.where(np.isnan(self.ranges[worst]), np.nan, damage[worst])

    def _least_hot_spot(self, at_points: Floats) -> float:
        worst, damage = self._at_nodes(at_points)
        rows = self._hot_spots(damage, self.ranges[worst])
        return float(damage[rows[-1]]) if len(rows) == self.request.hot_spots else 0.0

    def _hot_spots(self, damage: Floats, ranges: Floats) -> Ints:
        """Those with damage or, if there is none, the node that comes closest."""
        rows = hot_spots(damage, ranges, self.field.xyz, self.request.hot_spot_radius, self.request.hot_spots)
        return rows[: max(int((damage[rows] > 0).sum()), 1)]
