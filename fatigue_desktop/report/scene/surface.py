"""The outer surface of a mesh as triangles, or its nodes where it has no cells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
from numpy.typing import NDArray

from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.core.structure.shapes import (
    HEXAHEDRON8,
    QUAD4,
    QUAD8,
    SOLIDS,
    TRIANGLE3,
    TRIANGLE6,
    TRIANGLES,
)
from fatigue_desktop.io.cache import keeping

Mask = NDArray[np.bool_]

_PIXEL, _VOXEL = replace(QUAD4, faces="0132"), replace(HEXAHEDRON8, faces="0231 4576 0154 1375 3267 2046")
_SHAPES = SOLIDS | {5: TRIANGLE3, 22: TRIANGLE6, 34: TRIANGLE6, 9: QUAD4, 23: QUAD8, 28: QUAD8}
_SHAPES |= {8: _PIXEL, 11: _VOXEL}
"""By VTK cell type; only their faces are used."""
_TRAILING_BITS = 42


@dataclass(frozen=True, eq=False)
class Surface:
    xyz: Floats
    """(V, 3) vertices."""
    node: Ints
    """(V,) each vertex's row in the field's nodes; -1 without stress."""
    triangles: Ints
    """(T, 3) vertices. There are none in a point cloud."""
    sides: Mask | None = None
    """(T, 3) true where the side from that corner to the next is an edge of an element."""

    def spread(self, values: Floats) -> Floats:
        """Per-node values at the vertices; NaN without stress."""
        return np.where(self.node >= 0, values[self.node], np.float32("nan"))

    def mesh_edges(self) -> Ints:
        """(E, 2) the vertices of the elements' edges; one that two faces share comes twice."""
        if self.sides is None:
            return np.empty((0, 2), np.int32)
        return np.column_stack([self.triangles[self.sides], np.roll(self.triangles, -1, axis=1)[self.sides]])


def outer_surface(
    field: StressField, kept: Mask | None = None, marked: Mask | None = None, progress: Progress = SILENT
) -> Surface | None:
    """The skin of the cells whose nodes are all `kept` and that have a `marked` one; None without positions.

    Both masks run over the mesh's nodes.
    """
    mesh, rows = field.mesh, field.mesh_rows
    if mesh is None or rows is None:
        return None
    node = np.full(len(mesh.node) + 1, -1, np.int32)  # The last takes the nodes that the mesh lacks.
    node[rows] = np.arange(len(rows), dtype=np.int32)
    node = node[:-1]
    placed: Mask = reduce(np.logical_and, np.isfinite(mesh.xyz).T)
    if not placed.any():
        return None
    whole = (kept is None or kept.all()) and marked is None
    kept = placed if kept is None else kept & placed
    blocks = {kind: cells for kind, cells in mesh.cells.items() if kind in _SHAPES and len(cells)}
    triangles: Ints = np.empty((0, 3), np.int32)
    sides = None
    if blocks:
        blocks = {kind: _chosen(cells, kept, marked) for kind, cells in blocks.items()}
        find = partial(_triangles, blocks, node >= 0, progress)
        triangles, sides = keeping.kept("surface", (blocks, node >= 0), find, progress) if whole else find()
        used = np.zeros(len(node), bool)
        used[triangles] = True
        triangles = (np.cumsum(used, dtype=np.int32) - 1)[triangles]
    else:
        used = kept if marked is None else kept & marked
    return Surface(np.asarray(mesh.xyz[used], np.float32), node[used], triangles, sides)


def _triangles(blocks: dict[int, Ints], stressed: Mask, progress: Progress) -> tuple[Ints, Mask]:
    """The outer triangles as rows of the mesh's nodes, and their `sides`."""
    faces = _outer_faces(blocks, len(stressed), progress)
    triangles, sides = zip(*(piece for own in faces for piece in _split(own, stressed)), strict=True)
    return np.concatenate(triangles), np.concatenate(sides)


def _chosen(cells: Ints, kept: Mask, marked: Mask | None) -> Ints:
    if not kept.all():
        cells = cells[kept[cells].all(axis=1)]
    return cells if marked is None else cells[marked[cells].any(axis=1)]


def _face_columns(kind: int) -> Iterator[tuple[list[int], list[int]]]:
    """The columns of each face's corners and midside nodes in a block of cells."""
    shape = _SHAPES[kind]
    for ring, columns in zip(shape.faces.split(), shape.face_columns(), strict=True):
        yield columns[: len(ring)], columns[len(ring) :]


def _outer_faces(blocks: dict[int, Ints], node_count: int, progress: Progress) -> Iterator[Ints]:
    """All shells, and the faces that belong to one solid cell alone."""
    # A face is known by the sum of a random 64-bit number for each corner, whatever their order.
    tokens = np.random.default_rng(0).integers(0, 2**64, node_count, dtype=np.uint64)
    solid, keys = [], []
    for kind, cells in blocks.items():
        faces = list(_face_columns(kind))
        if len(faces) == 1:
            yield cells[:, faces[0][0] + faces[0][1]]
            continue
        at_corner = tokens[cells.T[: 1 + max(max(corners) for corners, _ in faces)].copy()]
        for corners, midsides in faces:
            progress(0.2, "Finding the outer surface")
            solid.append((cells, corners + midsides))
            keys.append(reduce(np.add, (at_corner[corner] for corner in corners)))
    if not solid:
        return
    ordered = np.concatenate(keys)
    ordered.sort()
    progress(0.8, "Finding the outer surface")
    differs = np.ones(len(ordered) + 1, bool)
    differs[1:-1] = ordered[1:] != ordered[:-1]
    alone = ordered[differs[:-1] & differs[1:]]
    # Few faces are alone, so the leading bits of their keys rule out most others without a search.
    leading = np.zeros(1 << 64 - _TRAILING_BITS, bool)
    leading[alone >> _TRAILING_BITS] = True
    for (cells, columns), key in zip(solid, keys, strict=True):
        rows = np.flatnonzero(leading[key >> _TRAILING_BITS])
        rows = rows[np.searchsorted(alone, key[rows]) < np.searchsorted(alone, key[rows], "right")]
        yield cells[rows][:, columns]


def _split(faces: Ints, stressed: Mask) -> Iterator[tuple[Ints, Mask]]:
    """Triangles of faces, with their `sides`. A face whose midside nodes lack stress keeps to its corners."""
    size = faces.shape[1]
    if size > 4:
        whole = stressed[faces[:, size // 2 :]].all(axis=1)
        yield from _split(faces[~whole, : size // 2], stressed)
        faces = faces[whole]
    pairs = [[{one[k], one[(k + 1) % 3]} for k in range(3)] for one in TRIANGLES[size]]
    outer = [[sum(side in other for other in pairs) == 1 for side in one] for one in pairs]
    yield faces[:, TRIANGLES[size]].reshape(-1, 3), np.tile(outer, (len(faces), 1))
