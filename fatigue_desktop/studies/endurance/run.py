"""From a stress field to the utilisation of every node."""

import numpy as np

from fatigue_desktop.core.field import Floats, Ints, Nodes, StressField
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.core.reservations import plural
from fatigue_desktop.core.structure.hot_spots import hot_spots
from fatigue_desktop.io.memory import need_memory
from fatigue_desktop.io.result_table import near_one
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.endurance.cycles import Cycles
from fatigue_desktop.studies.endurance.methods.base import Method
from fatigue_desktop.studies.endurance.result import Assessment, Result
from fatigue_desktop.studies.endurance.solver import Judged, Solver, present_codes
from fatigue_desktop.studies.endurance.study import EnduranceStudy
from fatigue_desktop.studies.structure.groups import assessed_points, assign, labelled, unjudged_zones
from fatigue_desktop.studies.structure.loads import LoadCases, load_cases
from fatigue_desktop.studies.structure.sharp_edges import on_sharp_edges
from fatigue_desktop.studies.structure.source import load_field
from fatigue_desktop.studies.structure.strength import (
    beyond_strength,
    lowest_strength,
    peaks_of,
    settled_peaks,
)

_BYTES_PER_POINT = 100
"""For each method's results, with the columns of an export."""


def run(study: EnduranceStudy, progress: Progress = SILENT) -> Result:
    return assess(study, load_field(study.source, progress.part(0, 0.3)), progress.part(0.3, 1))


def assess(
    study: EnduranceStudy, field: StressField, progress: Progress = SILENT, last: Result | None = None
) -> Result:
    """`last` lends its projections where only diagrams or groups have changed."""
    study = study.with_zones(field)
    need_memory("This assessment", len(field.node) * _BYTES_PER_POINT * len(study.methods()))
    limit_warnings = [text for method in study.methods() for text in method.check(study)]
    cases, load_warnings = load_cases(study.loading, field)
    codes, group_warnings = assign(study.groups, field)
    nodes, present = field.nodes, present_codes(codes)
    diagrams = {code: diagram for code, diagram in enumerate(study.diagrams()) if diagram and code in present}
    assessed = assessed_points(codes, diagrams, field)
    projected = reusable(study, field, last)
    point_codes = nodes.at_points(codes)

    def judge(method: Method, screen: bool, progress: Progress) -> Judged:
        found = Solver(method, study, field, cases, point_codes).judge(
            projected.get(method), screen, progress
        )
        if method.projects:
            projected[method] = found.cycles
        return found

    method, share = study.methods()[0], 1 / len(study.methods())
    judged = judge(method, study.check_critical_plane and method.screened, progress.part(0, share))
    main, compared = _at_nodes(method, judged, nodes), None
    if study.compare_with:
        method = study.methods()[-1]
        compared = _at_nodes(method, judge(method, False, progress.part(share, 1)), nodes)
    missed, on_plane = _missed(judged, main, nodes)
    warnings = [
        *_failed_on_plane(missed, on_plane, nodes),
        *_overloads(field, cases, codes, diagrams, assessed, _extremes(projected), progress.part(1, 1)),
        *_failed_by_compared(main, compared, nodes),
        *load_warnings,
        *field.warnings,
        *group_warnings,
        *unjudged_zones(study.groups, under_histories=False),
        *study.idle_settings(f"with the method '{main.method.label}'"),
        *limit_warnings,
        *(text for diagram in diagrams.values() for text in diagram.warnings()),
    ]
    group = labelled(study.groups, codes)
    spots = hot_spots(main.utilisation, main.cycles.peak(), field.xyz, study.hot_spot_radius, study.hot_spots)
    warnings += on_sharp_edges(field, spots)
    distinct = tuple(dict.fromkeys(warnings))
    return Result(study, field, cases, group, main, compared, spots, distinct, projected, missed, on_plane)


def _failed_on_plane(rows: Ints, utilisation: Floats, nodes: Nodes) -> list[str]:
    if not len(rows):
        return []
    return [
        f"The critical plane fails {plural(len(rows), 'node')} that this method passes; the worst is node "
        f"{nodes.name(rows[0])}, with a utilisation of {near_one(utilisation[0])}."
    ]


def _failed_by_compared(main: Assessment, compared: Assessment | None, nodes: Nodes) -> list[str]:
    """A reservation for the nodes that the method passes and the one it is compared with fails."""
    if compared is None:
        return []
    rows = np.flatnonzero((main.utilisation <= 1) & (compared.utilisation > 1))
    if not len(rows):
        return []
    worst = rows[compared.utilisation[rows].argmax()]
    return [
        f"The compared method '{compared.method.label}' fails {plural(len(rows), 'node')} that this method "
        f"passes; the worst is node {nodes.name(worst)}, with a utilisation of "
        f"{near_one(compared.utilisation[worst])}."
    ]


def _overloads(
    field: StressField,
    cases: LoadCases,
    codes: Ints,
    diagrams: dict[int, Diagram],
    assessed: np.ndarray,
    extremes: Floats | None,
    progress: Progress,
) -> list[str]:
    """The stresses beyond a strength."""
    if (least := lowest_strength(diagrams)) == np.inf:
        return []
    if extremes is None or cases.rings:
        points = np.arange(len(assessed)) if cases.rings else np.flatnonzero(assessed)
        peaks = peaks_of(field, cases.factors, points, least, progress)
    else:
        peaks = settled_peaks(field, cases.factors, codes, diagrams, extremes[:, 2], progress)
    if rings := cases.rings:  # Each point goes through the peaks of its whole circle.
        on_circle = np.zeros(len(rings.members), peaks.dtype)
        np.maximum.at(on_circle, rings.ring, peaks)
        peaks = on_circle[rings.ring]
    return beyond_strength(field, codes, diagrams, peaks)


def _extremes(projected: dict[Method, Cycles]) -> Floats | None:
    return next((cycles.extremes for cycles in projected.values() if cycles.extremes is not None), None)


def reusable(study: EnduranceStudy, field: StressField, last: Result | None) -> dict[Method, Cycles]:
    """The projections of `last` that hold for `study` too."""
    if (
        not last
        or last.field is not field
        or (last.study.loading, last.study.step) != (study.loading, study.step)
    ):
        return {}
    return {method: cycles for method, cycles in last.projected.items() if method in study.methods()}


def _at_nodes(method: Method, judged: Judged, nodes: Nodes) -> Assessment:
    """Each node's point with the highest utilisation and, among equals, the largest stress."""
    cycles, utilisation = judged.cycles, judged.utilisation
    if nodes.of_point is None:
        return Assessment(method, cycles, utilisation, None)
    worst = nodes.worst_points(utilisation, cycles.peak())
    return Assessment(method, cycles.take(worst), utilisation[worst], worst)


def _missed(judged: Judged, main: Assessment, nodes: Nodes) -> tuple[Ints, Floats]:
    """The nodes that the method passes and the critical plane fails, worst on top, and their utilisation."""
    rows = judged.missed if nodes.of_point is None else nodes.of_point[judged.missed]
    passes = main.utilisation[rows] <= 1
    rows, found = rows[passes], judged.missed_utilisation[passes]
    order = _descending(found, rows)
    if nodes.of_point is not None:  # Each node keeps its worst point.
        order = order[np.sort(np.unique(rows[order], return_index=True)[1])]
    return rows[order], found[order]


def _descending(utilisation: Floats, rows: Ints) -> Ints:
    """The order of positive float32 values, and of equal ones by row. One key sorts several times faster."""
    return np.argsort(rows - (utilisation.view(np.int32).astype(np.int64) << 32))
