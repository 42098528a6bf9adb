"""VTK ``.vtu`` and ``.vtk`` files: every stress array is a case."""

import html
import re
from pathlib import Path
from typing import Any

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Ints, Mesh, StressField
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.io.consulted import consult, consult_unknown_files
from fatigue_desktop.io.fields.common.child import read_in_child
from fatigue_desktop.io.fields.common.corners import LINEAR, LINES
from fatigue_desktop.io.fields.common.reading import Options, Reading
from fatigue_desktop.io.fields.common.remarks import complete_rows, counted
from fatigue_desktop.io.fields.vtk.tensors import Array, stress_arrays
from fatigue_desktop.io.memory import need_memory
from fatigue_desktop.io.text import read_head

_NODE_IDS = re.compile(r"(ansys|global|original)?(node|grid)(id|num|number|label)?s?|nid")
_ELEMENT_IDS = re.compile(r"(ansys|global|original)?(element|elem)(id|num|number|label)?s?|eid")
_ONE_FILE = re.compile(rb"""(?i)\A\s*# vtk|<VTKFile[^>]*\stype=["'](Unstructured|PolyData|Structured)""")
"""Other kinds, such as .pvtu, name further files."""
_PIECE = re.compile(rb"""\s(?:Source|file)=["']([^"'\0]+)""")
CELL_SIZES = {
    **LINEAR,
    3: 2,
    8: 4,
    11: 8,
    21: 3,
    22: 6,
    23: 8,
    24: 10,
    25: 20,
    26: 15,
    27: 13,
    28: 9,
    29: 27,
}


def read_vtk(path: Path, progress: Progress = SILENT) -> StressField:
    """Points of zero stress are kept: another file may load them."""
    need_memory(path.name, 4 * path.stat().st_size)
    data = read_in_child("vtk", path, progress)
    arrays = _checked_arrays(path, data)
    notes: list[str] = []
    warnings: list[str] = []
    tensors = stress_arrays(path.name, arrays, notes, warnings)
    stress = np.stack([tensor.values for tensor in tensors])
    if np.isnan(stress).all():
        raise InputError(f"{path.name}: no stress is stored; '{tensors[0].name}' is NaN everywhere.")
    rows, stress = complete_rows(path, stress, warnings)
    node = _ids(arrays, "point", _NODE_IDS, len(data["xyz"]), notes)
    element = None
    if tensors[0].place == "cell":
        sizes = np.diff(data["offsets"])
        cell = np.repeat(np.arange(len(sizes)), sizes)
        kept = np.isin(cell, rows)
        stress, rows = stress[:, np.searchsorted(rows, cell[kept])], data["connectivity"][kept]
        element = _ids(arrays, "cell", _ELEMENT_IDS, len(sizes), notes)[cell[kept]]
        warnings.append(
            "Stress is stored per cell. It is given to the cell's nodes and may be below the peak."
        )
    if missing := len(node) - len(np.unique(rows)):
        notes.append(f"Points whose stress is NaN count as having none: {missing:,}.")
    cells, numbers = _cells(data, notes)
    if lines := sum(len(cells.get(kind, ())) for kind in LINES):
        warnings.append(f"Line cells, whose bending stress is not assessed if they are beams: {lines:,}.")
    ids = _given_ids(arrays, "cell", _ELEMENT_IDS, len(data["types"]))
    cell_ids = {} if ids is None else {kind: ids[own] for kind, own in numbers.items()}
    mesh = Mesh(node, data["xyz"].astype(np.float64), cells, cell_ids=cell_ids)
    return StressField(
        node[rows],
        np.ascontiguousarray(stress),
        tuple(tensor.name or "Stress" for tensor in tensors),
        element=element,
        mesh=mesh,
        nodes_without_stress=missing,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _checked_arrays(path: Path, data: dict[str, Any]) -> list[Array]:
    arrays = [Array(*each) for each in data["arrays"]]
    offsets, points = data["offsets"], data["connectivity"]
    counts = {"point": len(data["xyz"]), "cell": len(data["types"])}
    if (
        any(len(array.values) != counts[array.place] for array in arrays)
        or (len(offsets), offsets[0], offsets[-1]) != (counts["cell"] + 1, 0, len(points))
        or np.any(np.diff(offsets) < 0)
        or np.any((points < 0) | (points >= counts["point"]))
        or not np.isfinite(data["xyz"]).all()
    ):
        raise InputError(f"{path.name} is truncated or damaged: its points, cells and arrays do not agree.")
    return arrays


def _given_ids(arrays: list[Array], place: str, pattern: re.Pattern[str], count: int) -> Ints | None:
    for array in arrays:
        if array.place == place and pattern.fullmatch(re.sub(r"[\W_]", "", array.name.lower())):
            ids = array.values.ravel()
            if np.all((ids >= 0) & (ids < 2**48) & (ids == ids.round())) and len(np.unique(ids)) == count:
                return ids.astype(np.int64)
    return None


def _ids(arrays: list[Array], place: str, pattern: re.Pattern[str], count: int, notes: list[str]) -> Ints:
    if (ids := _given_ids(arrays, place, pattern, count)) is not None:
        return ids
    notes.append(f"The file has no distinct {place} ids, so its {place}s are numbered from 1.")
    return np.arange(1, count + 1)


def _cells(data: dict[str, Any], notes: list[str]) -> tuple[dict[int, Ints], dict[int, Ints]]:
    """`Mesh.cells`, and the place of each among the file's cells."""
    numbers: dict[int, Ints] = {}
    cells, undrawn, sizes = {}, {}, np.diff(data["offsets"])
    for kind in np.unique(data["types"]).tolist():
        of_kind, size = data["types"] == kind, CELL_SIZES.get(kind, -1)
        drawn = np.flatnonzero(of_kind & (sizes >= size) & (size > 0))
        undrawn[f"VTK type {kind}"] = int(of_kind.sum()) - len(drawn)
        if len(drawn):
            first, numbers[kind] = data["offsets"][drawn], drawn
            cells[kind] = data["connectivity"][first[:, None] + np.arange(size)].astype(np.int64)
    notes += counted("Cells that are not drawn, though their points are assessed", undrawn)
    return cells, numbers


def read(path: Path, options: Options, progress: Progress) -> Reading:
    if not _ONE_FILE.search(read_head(path)):
        consult_unknown_files()
        for name in _PIECE.findall(read_head(path, 1 << 20)):  # Enough for the window to notice a change.
            consult(path.parent / html.unescape(name.decode(errors="replace")))
    return Reading.of(read_vtk(path, progress), zeros_are_missing=True)
