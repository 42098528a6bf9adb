"""Stress in any table: plain, long or wide, ANSYS Mechanical exports and Abaqus CSV reports."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import COMPONENTS, Floats, Ints, Labels, Mesh
from fatigue_desktop.core.mesh_with_unit import MeshWithUnit
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io.columns.quantity import Quantity
from fatigue_desktop.io.columns.selection import Selection, Taken
from fatigue_desktop.io.fields.common.blocks import missing_components, stacked, with_plane_zeros
from fatigue_desktop.io.fields.common.headings import (
    COSINES,
    ONE_PRINCIPAL,
    SKIP,
    other_result,
    place_heading,
    shell_face,
)
from fatigue_desktop.io.fields.common.meshes import point_cloud
from fatigue_desktop.io.fields.common.points import ELEMENT_AXES, Points, rows_by_code, same_label
from fatigue_desktop.io.fields.common.reading import Block, ColumnsNeededError, Options, Reading
from fatigue_desktop.io.fields.table.blanks import fill_blanks
from fatigue_desktop.io.fields.table.columns import (
    Columns,
    find_columns,
    modifier_warnings,
    stated_units,
    title_warnings,
    with_case_names_whole,
)
from fatigue_desktop.io.fields.table.coordinates import coordinates
from fatigue_desktop.io.fields.table.principals import principal_block
from fatigue_desktop.io.fields.table.solvers import (
    as_solved,
    frame_of_cases,
    id_warnings,
    left_out_by_script,
    node_ids,
)
from fatigue_desktop.io.table import Table, read_tables
from fatigue_desktop.io.table.parts import is_data, side_by_side
from fatigue_desktop.io.table.summaries import without_summaries
from fatigue_desktop.io.table.table import name_key
from fatigue_desktop.io.units import conversion, stress_unit

MOST_CASES = 100_000
_SOLVER_IDS = ("nodenumber", "knotennummer", "nodelabel", "节点编号", "numérodunœud", "節点番号")
"""Under these headings a solver lists a node once for each body or region that it belongs to."""
_DIRECTIONS = (*COSINES, *ONE_PRINCIPAL[1:])


def read(path: Path, options: Options, progress: Progress) -> Reading:
    """Each sheet, and each table beside another, is read as a file would be and names its case."""
    sheets, reading = read_tables(path, progress.part(0, 0.8), options.mark), Reading()
    found, refusals = [], []
    for sheet in map(with_case_names_whole, sheets):
        for table in _tables_on(sheet, options):
            try:
                columns = _usable_columns(table, options)
            except ColumnsNeededError as error:
                refusals.append((table.cells.height * table.cells.width, error))
                remarks = reading.warnings if is_data(table) and table is sheet else reading.notes
                remarks.append(f"{table.source} is left out: it has no headings of stress components.")
            else:
                found.append((without_summaries(table, columns.places.get("node")), columns))
    if not found:
        raise max(refusals, key=lambda refusal: refusal[0])[1]
    stressed = [table for table, columns in found if columns.stresses]
    for index, (table, columns) in enumerate(found):
        reading.notes += [*table.notes, _columns_read(table, columns)]
        reading.warnings += table.warnings
        if not (options.columns and _takes_names(table, options)):
            reading.warnings += modifier_warnings(table, columns)
        part = progress.part(0.8 + 0.2 * index / len(found), 0.8 + 0.2 * (index + 1) / len(found))
        _add_table(table, columns, table.sheet if len(stressed) > 1 else "", options, reading, part)
    return reading


def _tables_on(sheet: Table, options: Options) -> list[Table]:
    """Blocks of the same nodes without a case column stay one wide table, as do named columns."""
    parts = [sheet] if len(options.columns) == len(sheet.names) else side_by_side(sheet)
    if len(parts) > 1 and all(part.names == parts[0].names for part in parts):
        roles = [place_heading(name) for name in parts[0].names]
        nodes = [column for column, role in enumerate(roles) if role in ("node", "id")]
        if "case" not in roles and all(part.texts(c) == parts[0].texts(c) for part in parts for c in nodes):
            return [sheet]
    return parts


def _columns_read(table: Table, columns: Columns) -> str:
    selection = Selection(table)
    for column, role in enumerate(columns.roles(len(table.names))):
        if role != SKIP:
            selection.taken[str(column)] = Taken(Quantity(role, role), column, table.units[column])
    return selection.notes()[0]


def _usable_columns(table: Table, options: Options) -> Columns:
    columns = find_columns(table, options.columns if _takes_names(table, options) else ())
    components = {name for group in columns.stresses.values() for name in group}
    if "node" not in columns.places and "element" in columns.places:
        raise InputError(
            f"{table.source} lists elements or integration points, not nodes. Export all six components "
            "at nodes: averaged in ANSYS, or at the position Unique Nodal or Element Nodal in Abaqus."
        )
    if components & {*COMPONENTS, "normal", "shear"} or (
        components & set(_DIRECTIONS) and len(components) > 3
    ):
        return columns
    other = other_result(list(table.names))
    if _is_node_list(table, columns) and not other:
        return replace(columns, stresses={})
    cause = f"holds {other}" if other else "has no stress columns"
    raise ColumnsNeededError(
        f"{table.source} {cause} (its columns: {', '.join(table.names[:12])[:300]}). Export the six stress "
        "components sxx, syy, szz, sxy, syz, sxz, or name the columns with --columns."
    )


def _is_node_list(table: Table, columns: Columns) -> bool:
    return {"node", "x", "y"} <= set(columns.places) and len(table.names) < len(columns.places) + 3


def _takes_names(table: Table, options: Options) -> bool:
    """A list of coordinates keeps its own headings beside stress tables that need naming."""
    if not options.columns or not table.has_header or len(options.columns) == len(table.names):
        return True
    return not _is_node_list(table, find_columns(table))


def _add_table(
    table: Table, columns: Columns, sheet: str, options: Options, reading: Reading, progress: Progress
) -> None:
    cases = _case_labels(table, columns.cases)
    case_rows = rows_by_code(cases.codes)
    points = _points(table, columns, case_rows, reading)
    if reading.mesh is None:
        reading.mesh = _mesh(table, columns, points, next(iter(case_rows.values())))
    faces: dict[str, list[Block]] = {}
    frames = frame_of_cases(table, columns, cases)
    reading.warnings += id_warnings(table, columns, bool(options.columns)) + left_out_by_script(table)
    for index, ((wide_case, face), group) in enumerate(columns.stresses.items()):
        progress(index / len(columns.stresses), f"Reading {table.source}")
        values, unit = _values(table, group, wide_case, options, reading)
        reading.warnings += title_warnings(table, options.unit or unit)
        here = replace(points, face=same_label(face, len(points))) if face else points
        here = here.in_axes(ELEMENT_AXES) if face.upper() in ("SNEG", "SPOS") else here
        empty = None
        if blanks := fill_blanks(table, group, values, here):
            here, empty = here.in_axes(ELEMENT_AXES, blanks.faceless), blanks.empty | blanks.beams
            reading.without_stress = len(np.setdiff1d(points.node[empty], points.node[~empty]))
            reading.warnings += blanks.warnings(table.source)
        for code, rows in case_rows.items():
            if empty is not None:
                rows = np.arange(len(table))[rows][~empty[rows]]
            name = ", ".join(filter(None, (sheet, cases.names[code], wide_case)))
            block = _block(
                table, name, here.take(rows), {key: v[rows] for key, v in values.items()}, unit, reading
            )
            faces.setdefault(name, []).append(as_solved(block, table, group, frames.get(code, "")))
    for parts in faces.values():
        if len({(frozenset(block.stress), block.unit) for block in parts}) > 1:
            raise InputError(f"{table.source}: its shell faces differ in their components or units.")
        block = stacked(parts)
        _check_repeats(table, columns, block, reading)
        reading.blocks.append(block)


def _block(
    table: Table, case: str, points: Points, values: dict[str, Floats], unit: str | None, reading: Reading
) -> Block:
    place = f"{table.source}, case '{case}'" if case else table.source
    if not len(points):
        raise InputError(f"{place}: no stress is stored; the cells are empty.")
    if not set(values) & {*COMPONENTS, "normal", "shear"}:
        return principal_block(table.source, case, points, values, unit)
    if len(values) > 1 and set(values) - set(COMPONENTS):
        raise ColumnsNeededError(
            f"{place}: the headings do not name the axes. Name the columns with --columns."
        )
    block = with_plane_zeros(Block(table.source, case, points, values, unit), reading.notes, reading.warnings)
    if 3 < len(block.stress) < 6:
        raise missing_components(place, list(values))
    return block


def _case_labels(table: Table, columns: list[int]) -> Labels:
    """Several columns, such as Abaqus's step and frame, name a case by those of them that vary."""
    if not columns:
        return Labels(np.zeros(len(table), np.int8), ("",))
    each = {column: table.labels(column) for column in columns}
    named = [column for column in columns if name_key(table.names[column]) != "odbname"] or columns
    varying = [column for column in columns if len(each[column].names) > 1] or named[:1]
    labels = each[varying[0]]
    for more in (each[column] for column in varying[1:]):
        size = len(more.names)
        pairs, codes = np.unique(labels.codes.astype(np.int64) * size + more.codes, return_inverse=True)
        labels = Labels(
            codes, tuple(f"{labels.names[pair // size]}, {more.names[pair % size]}" for pair in pairs)
        )
    if "" in labels.names and len(labels.names) > 1:
        row = int(np.argmax(labels.codes == labels.names.index("")))
        raise table.refusal(row, varying[0], "the case is empty")
    if len(labels.names) > MOST_CASES:
        raise InputError(f"{table.source} has {len(labels.names):,} cases, over the limit of {MOST_CASES:,}.")
    return Labels(labels.codes, tuple(" ".join(name.split()) for name in labels.names))


def _points(table: Table, columns: Columns, case_rows: dict[int, Ints | slice], reading: Reading) -> Points:
    places = columns.places
    if "node" in places:
        node = node_ids(table, places["node"])
    else:
        node = np.empty(len(table), np.int64)
        rows_a_point = 3 if any("sigma" in group for group in columns.stresses.values()) else 1
        for rows in case_rows.values():
            node[rows] = np.arange(len(node[rows])) // rows_a_point + 1
        unused = columns.roles(len(table.names))[0] == "-"
        remark = f"{table.source} has no node column, so its rows are numbered from 1."
        (reading.warnings if unused else reading.notes).append(remark)
    face, instance = (table.labels(places[role]) if role in places else None for role in ("face", "instance"))
    face = Labels(face.codes, tuple(map(shell_face, face.names))) if face and any(face.names) else None
    local = None
    if face is not None:
        local = np.array([bool(re.search("SNEG|SPOS|section point|fraction", name)) for name in face.names])[
            face.codes
        ]
    return Points(
        node,
        table.ids(places["element"], blank=-1) if "element" in places else None,
        face,
        instance if instance and any(instance.names) else None,
        local if local is not None and local.any() else None,
        table.lines,
    )


def _mesh(table: Table, columns: Columns, points: Points, rows: Ints | slice) -> Mesh | None:
    if not {"x", "y"} <= set(columns.places):
        return None
    xyz, unit = coordinates(table, columns.places)
    mesh, size = point_cloud(points.take(rows), xyz[rows]), conversion(unit, "mm")
    return MeshWithUnit(mesh.node, mesh.xyz, instance=mesh.instance, millimetres=size) if size else mesh


def _values(
    table: Table, group: dict[str, int], case: str, options: Options, reading: Reading
) -> tuple[dict[str, Floats], str | None]:
    """A group's columns in one unit, with NaN for empty cells, and that unit."""
    values = {name: table.numbers(column, blank=np.nan) for name, column in group.items()}
    stresses = [name for name in group if name not in _DIRECTIONS]
    units = stated_units(table, [group[name] for name in stresses], case, options.unit)
    stated = units[0] if units else None
    unit = stress_unit(stated or "")
    if stated and not unit and options.unit:
        reading.warnings.append(f"{table.source} states {stated}, but is read in {options.unit} as chosen.")
    elif stated and not unit:
        unit = stated = "MPa"
    for name, own in zip(stresses, units, strict=True):
        if own and stated and (factor := conversion(own, stated) or 1) != 1:
            with np.errstate(over="ignore"):
                values[name] = values[name] * factor
    return values, unit


def _check_repeats(table: Table, columns: Columns, block: Block, reading: Reading) -> None:
    by_solver = "node" in columns.places and name_key(table.names[columns.places["node"]]) in _SOLVER_IDS
    if by_solver and block.points.face is None and not columns.cases:
        reading.notes.append("An export without faces may hold one face of each shell. Assess the other too.")
    repeats = block.points.occurrence()
    if repeats is None or block.points.lines is None:
        return
    row = int(np.argmax(repeats > 0))
    place = f"{table.source}, line {block.points.lines[row]}: {block.points.name(row)} is listed twice"
    if not by_solver and len(block.stress) == 6:
        raise InputError(
            f"{place}{f' in case {block.case!r}' if block.case else ''}. Remove the duplicate, "
            "or add a case, "
            "element, face or instance column that tells the rows apart."
        )
    if np.sum(repeats == 1) == np.sum(repeats == 0):
        reading.warnings.append(f"{place}, as is every node. If these are load cases, add a case column.")
