"""From a stress field to the utilisation of every node."""

from dataclasses import dataclass

import numpy as np
import psutil

from fatigue_desktop.core.bogie import critical_plane, projection
from fatigue_desktop.core.bogie.hot_spots import hot_spots
from fatigue_desktop.core.diagrams.base import LimitDiagram
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats, Ints, Labels, StressField
from fatigue_desktop.core.progress import SILENT, Progress, map_chunks
from fatigue_desktop.studies.bogie.groups import assign
from fatigue_desktop.studies.bogie.loads import LoadCases, load_cases
from fatigue_desktop.studies.bogie.result import Assessment, Result
from fatigue_desktop.studies.bogie.study import METHODS, Study
from fatigue_desktop.studies.stress_source import load_field

_RULES = {
    "spherical": projection.SPHERICAL,
    "traditional": projection.TRADITIONAL,
    "normal": projection.NORMAL,
}
_CHUNK_TENSORS = 50_000
_BYTES_PER_POINT = 100


def run(study: Study, progress: Progress = SILENT) -> Result:
    return assess(study, load_field(study.source, progress.part(0, 0.3)), progress.part(0.3, 1))


def assess(
    study: Study, field: StressField, progress: Progress = SILENT, last: Result | None = None
) -> Result:
    """`last` lends its projections where only diagrams or groups have changed."""
    _check_memory(len(field.node) * _BYTES_PER_POINT * (2 if study.compare_with else 1))
    cases, load_warnings = load_cases(study.loading, field.cases)
    codes, group_warnings = assign(study.groups, field)
    diagrams = study.diagrams()
    limits = {code: diagram.build() for code, diagram in enumerate(diagrams) if diagram}
    if not np.isin(codes, list(limits)).any():
        raise InputError("Groups: every node is excluded.")
    same = (
        last and last.field is field and (last.study.loading, last.study.step) == (study.loading, study.step)
    )
    methods = (study.method, study.compare_with)
    projected: dict[str, Floats] = (
        {key: rows for key, rows in last.projected.items() if key in methods} if last and same else {}
    )
    of_point = field.nodes.of_point
    job = _Job(study, field, cases, codes if of_point is None else codes[of_point], limits, projected)
    main = job.assessment(study.method, progress.part(0, 0.6))
    compared = job.assessment(study.compare_with, progress.part(0.6, 0.8)) if study.compare_with else None
    missed, missed_utilisation = job.missed(main, progress.part(0.8, 0.98))
    warnings = [*field.warnings, *load_warnings, *group_warnings]
    warnings += dict.fromkeys(text for diagram in diagrams if diagram for text in diagram.warnings())
    group = Labels(
        codes, ("Other nodes" if study.groups else "All nodes", *(one.name for one in study.groups))
    )
    spots = _hot_spots(study, field, main)
    return Result(
        study,
        field,
        cases,
        group,
        main,
        compared,
        spots,
        missed,
        missed_utilisation,
        tuple(warnings),
        projected,
    )


def _check_memory(needed: int) -> None:
    if needed > (free := psutil.virtual_memory().available):
        raise InputError(
            f"This assessment needs about {needed / 1e9:.1f} GB of memory; {free / 1e9:.1f} GB are free."
        )


def _hot_spots(study: Study, field: StressField, main: Assessment) -> Ints:
    stress = np.abs(main.mean) + main.amplitude
    return hot_spots(main.utilisation, stress, field.xyz, study.hot_spot_radius, study.hot_spots)


@dataclass(frozen=True, eq=False)
class _Job:
    study: Study
    field: StressField
    cases: LoadCases
    codes: Ints
    """The group of each point."""
    limits: dict[int, LimitDiagram]
    projected: dict[str, Floats]

    def assessment(self, method: str, progress: Progress) -> Assessment:
        cycles = self.projected[method] if method in self.projected else self._cycles(method, progress)
        if method != "critical-plane":
            self.projected[method] = cycles
        parts = map_chunks(
            lambda rows: self._judge(cycles[rows], self.codes[rows]),
            len(cycles),
            200_000,
            progress.part(1, 1),
        )
        utilisation, of_point = np.concatenate(parts), self.field.nodes.of_point
        if of_point is None:
            return Assessment(method, cycles, utilisation, None)
        order = np.lexsort((-np.abs(cycles[:, :2]).max(axis=1), -np.nan_to_num(utilisation), of_point))
        worst = order[np.searchsorted(of_point[order], np.arange(len(self.field.nodes)))]
        return Assessment(method, cycles[worst], utilisation[worst], worst)

    def missed(self, main: Assessment, progress: Progress) -> tuple[Ints, Floats]:
        """The nodes that `main` passes and the critical plane fails, and their utilisation there."""
        worst = np.zeros(len(main.utilisation), np.float32)
        if self.study.check_critical_plane and main.method != "critical-plane":
            of_point, passed = self.field.nodes.of_point, main.utilisation <= 1
            points = np.flatnonzero(passed if of_point is None else passed[of_point])
            words = "Checking critical planes"
            parts = map_chunks(
                lambda rows: self._check(points[rows]), len(points), self._chunk(), progress, words
            )
            for found, utilisation in parts:
                np.maximum.at(worst, found if of_point is None else of_point[found], utilisation)
        rows = np.flatnonzero(worst > 1)
        rows = rows[np.argsort(-worst[rows], kind="stable")]
        return rows, worst[rows]

    def _chunk(self) -> int:
        return max(_CHUNK_TENSORS // len(self.cases.names), 1)

    def _cycles(self, method: str, progress: Progress) -> Floats:
        cycles, group = (
            np.empty((len(self.codes), 7), np.float32),
            projection.direction_group(self.study.step),
        )

        def work(points: slice) -> None:
            if method == "critical-plane":
                cycles[points] = self._planes(self.cases.stress(self.field, points), self.codes[points])
            elif method == "spherical-grid":
                cycles[points] = projection.scan(*self.cases.principals(self.field, points), group)
            else:
                cycles[points] = projection.project(
                    *self.cases.principals(self.field, points), _RULES[method]
                )

        chunk = (
            1 + self._chunk() * 612 // max(len(group), 612) if method == "spherical-grid" else self._chunk()
        )
        map_chunks(work, len(cycles), chunk, progress, f"Assessing: {METHODS[method]}")
        return cycles

    def _planes(self, stress: Floats, codes: Ints) -> Floats:
        cycles = np.empty((len(codes), 7))
        for code in np.unique(codes).tolist():
            lookup = self.limits.get(code, self.limits[0]).lookup(self.study.constant_ratio)
            cycles[codes == code] = critical_plane.search(
                np.ascontiguousarray(stress[:, codes == code]), lookup
            )
        return cycles

    def _judge(self, cycles: Floats, codes: Ints) -> Floats:
        utilisation = np.full(len(codes), np.nan, np.float32)
        for code, limit in self.limits.items():
            own = codes == code
            high, low = cycles[:, 0][own], cycles[:, 1][own]
            utilisation[own] = limit.utilisation(
                (high + low) / 2, (high - low) / 2, self.study.constant_ratio
            )
        return utilisation

    def _check(self, points: Ints) -> tuple[Ints, Floats]:
        """Those of `points` that the bounds do not clear, and their utilisation on the critical plane."""
        stress, codes, doubtful = self.cases.stress(self.field, points), self.codes[points], []
        bounds = critical_plane.bounds(stress)
        for code, limit in self.limits.items():
            own = np.flatnonzero(codes == code)
            doubtful.append(own[critical_plane.suspects(bounds[own, 0], bounds[own, 1], limit)])
        rows = np.concatenate(doubtful)
        return points[rows], self._judge(self._planes(stress[:, rows], codes[rows]), codes[rows])
