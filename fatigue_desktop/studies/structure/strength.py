"""Reservations for stresses beyond a stated yield or tensile strength, which no fatigue limit covers."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import SILENT, Progress, map_chunks
from fatigue_desktop.core.reservations import plural
from fatigue_desktop.core.structure.peaks import peak_stresses
from fatigue_desktop.studies.diagram import Diagram

_CHUNK_TENSORS = 2_000_000
_ROUNDING = 1 + 1e-6
_ESTIMATED = 2e-3
"""An estimate of a peak is well within this share of it."""


def lowest_strength(diagrams: Mapping[int, Diagram]) -> float:
    return min((diagram.static_limit()[0] for diagram in diagrams.values()), default=np.inf)


def peaks_of(
    field: StressField, factors: Floats, points: Ints, least: float, progress: Progress = SILENT
) -> Floats:
    """(P,) the peak stress under the (loads, solved) `factors` at `points`, and never less than `least`."""
    peaks = np.full(len(field.node), least, np.float32)
    size = max(_CHUNK_TENSORS // len(factors), 1)
    if factors.shape[0] == factors.shape[1] and np.array_equal(factors, np.eye(len(factors))):
        factors = factors[:0]
    factors = np.ascontiguousarray(factors, float)

    def work(rows: slice) -> None:
        stress, own = field.stress.view(), points[rows]
        if not stress.flags.c_contiguous:
            stress, own = np.ascontiguousarray(stress[:, own]), np.arange(len(own))
        stress.flags.writeable = False  # Numba would compile once more for a writable array.
        peaks[points[rows]] = peak_stresses(stress, factors, own, least)

    map_chunks(work, len(points), size, progress, "Checking the static strength")
    return peaks


def settled_peaks(
    field: StressField,
    factors: Floats,
    codes: Ints,
    diagrams: Mapping[int, Diagram],
    estimates: Floats,
    progress: Progress = SILENT,
) -> Floats:
    """`estimates` of the peaks, made exact where they come near a strength or near the highest beyond one."""
    points = np.flatnonzero(~(estimates < lowest_strength(diagrams) * (1 - _ESTIMATED)))
    own, own_codes = estimates[points], field.nodes.at_points(codes)[points]
    doubtful = np.zeros(len(points), bool)
    for (strength, _), judged in _codes_by_strength(diagrams).items():
        among = np.isin(own_codes, judged)
        top = own.max(where=among & np.isfinite(own), initial=strength)
        clear = (own < strength * (1 - _ESTIMATED)) | (
            (own > strength * (1 + _ESTIMATED)) & (own < top * (1 - 2 * _ESTIMATED))
        )
        doubtful |= among & ~clear
    points, peaks = points[doubtful], estimates.copy()
    peaks[points] = peaks_of(field, factors, points, 0.0, progress)[points]
    return peaks


def _codes_by_strength(diagrams: Mapping[int, Diagram]) -> dict[tuple[float, str], list[int]]:
    codes = defaultdict(list)
    for code, diagram in diagrams.items():
        codes[diagram.static_limit()].append(code)
    return codes


def beyond_strength(
    field: StressField, codes: Ints, diagrams: Mapping[int, Diagram], peaks: Floats
) -> list[str]:
    """A reservation for each strength that is exceeded. `codes` has a row per node, and `peaks` per point."""
    nodes, found = field.nodes, []
    at_nodes = peaks if nodes.of_point is None else peaks[nodes.worst_points(peaks)]
    for (strength, name), own in _codes_by_strength(diagrams).items():
        rows = np.flatnonzero(at_nodes > strength * _ROUNDING)
        if len(rows := rows[np.isin(codes[rows], own)]):
            worst = rows[at_nodes[rows].argmax()]
            found.append(
                f"The stress is beyond the {name} of {strength:g} MPa at {plural(len(rows), 'node')}. It "
                f"reaches {at_nodes[worst]:,.5g} MPa at node {nodes.name(worst)}, by von Mises or as a "
                "principal stress."
            )
    return found
