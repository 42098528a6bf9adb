"""A row of results per node as CSV, XLSX, VTU or NPZ."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Labels, StressField
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.io.array_archive import write_arrays
from fatigue_desktop.io.atomic import WriteError, atomic_path
from fatigue_desktop.io.result_table import ResultTable
from fatigue_desktop.io.table_export import reservation_lines, write_with_verdict

FORMATS = {".csv": "CSV", ".xlsx": "Excel workbook", ".vtu": "VTK grid", ".npz": "NumPy arrays"}


def write_node_results(
    field: StressField,
    columns: Mapping[str, Any],
    verdict: ResultTable,
    path: Path,
    progress: Progress = SILENT,
    positions: bool = False,
) -> None:
    """Write a row per node, with the table of the verdict and its reservations.

    In NPZ and VTU a column of names holds indices, from 0, into the array ``COLUMN_names``.
    With `positions`, each row ends in those that are known. A VTU has them as its points anyway.
    """
    kind = path.suffix.lower()
    if kind not in FORMATS:
        raise InputError(f"{path}: node results are written as {', '.join(FORMATS)}")
    if positions and kind != ".vtu":
        columns = with_positions(field, columns)
    if kind in (".csv", ".xlsx"):
        write_with_verdict(ResultTable("Nodes", columns), verdict, path, progress)
        return
    if kind == ".vtu":
        _write_vtu(field, columns, verdict, path)
    else:
        arrays, texts = _arrays_and_texts(columns, verdict)
        write_arrays(arrays | texts, path, progress)


def with_positions(field: StressField, columns: Mapping[str, Any]) -> dict[str, Any]:
    """A table of all the field's nodes, ending in x, y and z if positions are known."""
    return {**columns, **({} if field.xyz is None else dict(zip("xyz", field.xyz.T, strict=True)))}


def node_grid(field: StressField, columns: Mapping[str, Any], verdict: ResultTable) -> Any:
    """The whole mesh as a PyVista grid. Nodes without stress hold NaN, or -1 in whole-number arrays."""
    import pyvista

    mesh, rows = field.mesh, field.mesh_rows
    if mesh is None or rows is None or (rows < 0).any():
        raise InputError("a VTK grid needs the position of every node, which the input lacks")
    blocks = mesh.cells or {1: np.arange(len(mesh.node))[:, None]}
    cells = np.concatenate([np.insert(block, 0, block.shape[1], axis=1).ravel() for block in blocks.values()])
    kinds = np.repeat(list(blocks), [len(block) for block in blocks.values()]).astype(np.uint8)
    grid = pyvista.UnstructuredGrid(cells, kinds, np.array(mesh.xyz, float))
    arrays, texts = _arrays_and_texts(columns, verdict)
    for name, values in arrays.items():
        spread = np.full(len(mesh.node), np.nan if values.dtype.kind == "f" else -1)
        spread[rows] = values
        grid.point_data[name] = np.array(mesh.node) if name == "node" else spread
    for name, lines in texts.items():
        if len(lines):
            grid.field_data[name] = np.char.decode(np.char.encode(lines, "ascii", "backslashreplace"))
    return grid


def _arrays_and_texts(
    columns: Mapping[str, Any], verdict: ResultTable
) -> tuple[dict[str, Any], dict[str, Any]]:
    arrays = {name: cells.codes if isinstance(cells, Labels) else cells for name, cells in columns.items()}
    texts = {
        f"{name}_names": np.array(cells.names) for name, cells in columns.items() if isinstance(cells, Labels)
    }
    if reservations := reservation_lines(verdict):
        texts["reservations"] = np.array(reservations)
    return arrays, texts


def _write_vtu(field: StressField, columns: Mapping[str, Any], verdict: ResultTable, path: Path) -> None:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    try:
        grid = node_grid(field, columns, verdict)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    # Writing to a file itself, VTK overlooks a full disk or crashes on it.
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataModeToBinary()
    writer.WriteToOutputStringOn()
    if not writer.Write():
        raise WriteError(path, "VTK could not encode the grid")
    with atomic_path(path) as draft:
        draft.write_text(writer.GetOutputString(), encoding="utf-8", newline="\n")
