"""The nodes, elements and node components of an ANSYS result file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_desktop.core.field import Floats, Ints, Mesh, find_rows
from fatigue_desktop.core.progress import map_chunks
from fatigue_desktop.io.fields.common.corners import (
    HEXAHEDRON,
    QUAD,
    TETRA,
    TRIANGLE,
    corner_cells,
    rows_in_ranges,
)
from fatigue_desktop.io.fields.rst.records import Records, long, whole

SOLIDS = (5, 45, 46, 64, 65, 92, 95, 98, 185, 186, 187, 190, 215, 216, 217, 225, 226, 227, 285, 291)
PLANES = (2, 13, 42, 82, 182, 183, 212, 213, 222, 223)
SHELLS = (41, 43, 63, 93, 143, 181, 281)
CHUNK = 4000
_MATERIAL, _TYPE, _REAL_SET, _SECTION, _DEAD, _ID, _FIRST_NODE = 0, 1, 2, 3, 5, 8, 10
"""Places in the record of an element."""
_SHELL_SECTION = 2


@dataclass(frozen=True, eq=False)
class Elements:
    """A row per element."""

    id: Ints
    material: Ints
    routine: Ints
    """The number in the type's name: 186 for SOLID186."""
    corners: Ints
    """How many nodes have stress; zero for a type that is not read."""
    layer_blocks: Ints
    """How many blocks of corner stresses a layer holds: bottom, top, middle."""
    nodes: Ints
    """(E, 8) ids; zero beyond the corners."""
    real_set: Ints
    section: Ints
    dead: np.ndarray
    """Whether it was killed when the geometry was written."""

    @cached_property
    def shell(self) -> np.ndarray:
        return np.isin(self.routine, SHELLS)


def read_elements(records: Records, pointer: int) -> Elements:
    header = records.header(pointer)
    first = _pointer(header, 28, 10)
    pointers = first + records.pointers(first, header[4])
    if not len(pointers):
        raise records.damaged("it holds no elements")
    rows = _in_chunks(records, pointers, np.arange(_FIRST_NODE + 8), whole)
    types = _element_types(records, header)
    of_element = find_rows(types[:, 0], rows[:, _TYPE])
    if np.any(of_element < 0):
        raise records.damaged("an element has a type that is not defined")
    routine, membrane, storage = types[:, 1], types[:, 2] == 1, types[:, 9]
    corners = np.where(np.isin(routine, SOLIDS + PLANES + SHELLS), types[:, 93], 0)
    if np.any((corners < 0) | (corners > 8)):
        raise records.damaged("an element type has an impossible number of corners")
    blocks = np.where(np.isin(routine, SHELLS), 2, 1)
    blocks[np.isin(routine, (181, 281)) & (storage == 2)] = 3
    blocks[np.isin(routine, (181, 281)) & membrane] = 1
    nodes = np.where(np.arange(8) < corners[of_element, None], rows[:, _FIRST_NODE:], 0)
    routine, corners, blocks = routine[of_element], corners[of_element], blocks[of_element]
    ids, material, real_set, section = (rows[:, at].copy() for at in (_ID, _MATERIAL, _REAL_SET, _SECTION))
    return Elements(ids, material, routine, corners, blocks, nodes, real_set, section, rows[:, _DEAD] == 1)


def shell_thickness(records: Records, pointer: int, elements: Elements) -> Floats:
    """For each element, that of its shell section, or else the mean of its real constants; NaN if unknown."""
    header, thickness = records.header(pointer), np.full(len(elements.id), np.nan)
    by_section = np.isin(elements.routine, (181, 281))
    for number, values in _numbered(records, _pointer(header, 22, 7), bool(header[64])).items():
        if len(corners := values[:4][values[:4] > 0]):
            thickness[elements.shell & (elements.real_set == number)] = corners.mean()
    for number, values in _numbered(records, int(long(header[32], header[33])), bool(header[64])).items():
        if len(values) > 4 and values[1] == _SHELL_SECTION:
            thickness[by_section & (elements.section == number)] = values[4] if values[4] > 0 else np.nan
    return thickness


def _numbered(records: Records, first: int, mapped: bool) -> dict[int, Floats]:
    """Real constant sets or sections. An index of offsets leads them, from 2021 on after their numbers."""
    if not first:
        return {}
    offsets = whole(records.one(records.run(first, 2)[1] if mapped else first))
    numbers = whole(records.one(first)) if mapped else np.arange(1, len(offsets) + 1)
    pairs = zip(numbers.tolist(), offsets.tolist(), strict=False)
    return {number: records.one(first + offset) for number, offset in pairs if offset > 0}


def read_mesh(records: Records, pointer: int, elements: Elements) -> Mesh:
    header = records.header(pointer)
    pointers = records.run(_pointer(header, 26, 8), header[3])
    rows = _in_chunks(records, pointers, np.arange(4), np.asarray)
    if not len(rows) or not np.isfinite(rows).all():
        raise records.damaged("its node positions cannot be read")
    node, solid = whole(rows[:, 0]), np.isin(elements.routine, SOLIDS)
    shapes = {(True, 8): HEXAHEDRON, (True, 4): TETRA, (False, 4): QUAD, (False, 3): TRIANGLE}
    table = np.column_stack([elements.id, elements.nodes])
    corners = {
        shape: table[(solid == is_solid) & (elements.corners == count), : 1 + count]
        for (is_solid, count), shape in shapes.items()
    }
    sets, missing = _node_components(records, header, node)
    cells, ids = corner_cells(node, corners)
    return Mesh(node, rows[:, 1:], cells, node_sets=sets, missing_members=missing, cell_ids=ids)


def _in_chunks(
    records: Records, pointers: Ints, columns: Ints, convert: Callable[[Floats], np.ndarray]
) -> np.ndarray:
    """A row for each record, with its `columns` as `convert` makes them."""
    table = np.empty((len(pointers), len(columns)), convert(np.zeros(0)).dtype)

    def fill(rows: slice) -> None:
        table[rows] = convert(records.many(pointers[rows]).at(columns))

    map_chunks(fill, len(pointers), CHUNK)
    records.map_anew()
    return table


def _pointer(header: Ints, wide: int, narrow: int) -> int:
    return int(long(header[wide], header[wide + 1]) or header[narrow])


def _element_types(records: Records, header: Ints) -> Ints:
    """(types, 94): the type's number, its routine, KEYOPT(1) onwards, and last its stress nodes."""
    first, mapped = _pointer(header, 20, 6), header[64]
    offsets = (
        records.table(records.run(first, 2)[1], header[60]) if mapped else records.table(first, header[1])
    )
    if not offsets.any():
        raise records.damaged("it defines no element type")
    return records.many(first + offsets[offsets != 0]).integers(94)


def _node_components(records: Records, header: Ints, node: Ints) -> tuple[dict[str, Ints], dict[str, int]]:
    """A component is its kind (1 for nodes), a name of 8 words, and ids, where -n means "through n".

    Returns the rows of each, and how many of its nodes the file lacks.
    """
    sets, missing, first = {}, {}, int(long(header[50], header[51]))
    for pointer in records.run(first, header[48] if first else 0):
        record = whole(records.one(pointer))
        ids = record[9:][record[9:] != 0]
        if len(ids) and record[0] == 1:
            ranges = packed_ranges(ids)
            name = record[1:9].astype(">i4").tobytes().decode("latin-1").strip(" \0")
            sets[name] = rows_in_ranges(node, ranges)
            missing[name] = int(np.where(ids < 0, -ids - ranges[:, 0], 1).sum()) - len(sets[name])
    sets = {name: rows for name, rows in sets.items() if len(rows)}
    return sets, {name: missing[name] for name in sets if missing[name] > 0}


def packed_ranges(ids: Ints) -> Ints:
    """(n, 2) inclusive ranges from a list in the CMBLOCK format, where 5, -9 stands for 5 to 9."""
    return np.column_stack([np.where(ids < 0, np.abs(np.roll(ids, 1)), ids), np.abs(ids)])
