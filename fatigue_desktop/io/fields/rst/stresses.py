"""The stresses of one result set at the corners of each element, turned to global axes."""

import numpy as np

from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.io.fields.common.axes import to_global
from fatigue_desktop.io.fields.rst.geometry import Elements
from fatigue_desktop.io.fields.rst.records import Ragged, Records, whole

_STRESS_AND_ANGLES = np.array([2, 9])
"""The places of those records in the index of an element's results."""
_ANGLES_OF_REAL_CONSTANTS = 12
_SLOTS = np.arange(8)


def corner_stress(
    records: Records, pointers: Ints, elements: Elements, rows: slice, items: int, out: Floats
) -> int:
    """Fill `out` for the elements in `rows`, and return how many of them have more than one layer.

    `pointers` lead to their results, or are 0. A corner has `items` values. `out` is (elements, 8, 6), and
    NaN where no stress is stored. A shell has its bottom face in slots 0-3 and its top in 4-7.
    """
    kept = np.flatnonzero((pointers != 0) & (elements.corners[rows] > 0))
    to_stress, to_angles = whole(records.many(pointers[kept]).at(_STRESS_AND_ANGLES)).T
    kept, to_stress, to_angles = (each[to_stress != 0] for each in (kept, to_stress, to_angles))
    values, sizes = _records_at(records, pointers[kept], to_stress)
    angles, angle_count = _records_at(records, pointers[kept], to_angles)
    corners, per_layer = elements.corners[rows][kept, None], elements.layer_blocks[rows][kept, None]
    shell = elements.shell[rows][kept, None]
    blocks, rest = np.divmod(sizes[:, None], corners * items)
    per_layer = np.minimum(per_layer, np.maximum(blocks, 1))
    if np.any(rest) or np.any(blocks % per_layer) or np.any(blocks == 0):
        raise records.damaged("an element's stress record does not fit its number of nodes")

    corner, upper = np.where(shell, _SLOTS % 4, _SLOTS), _SLOTS >= 4
    if shell.any() or np.any(blocks > 1):
        # Slots 4-7 lie on top: the top face of a shell's last layer, or the last layer of a solid.
        block = upper * (blocks - per_layer + (per_layer > 1))
        # A shell that is defined by real constants has no angle for a layer, and stores its top face first.
        unlayered = ~np.isin(elements.routine[rows][kept], (181, 281)) | (
            angle_count == _ANGLES_OF_REAL_CONSTANTS
        )
        block = np.where(shell & unlayered[:, None] & (per_layer > 1), ~upper, block)
        first = (block * corners + corner) * items
        local = values.at((first[:, :, None] + np.arange(6)).reshape(len(kept), 48)).reshape(-1, 8, 6)
    else:
        slots = int(corners.max(initial=1))
        local = values.at(np.add.outer(_SLOTS[:slots] * items, np.arange(6)).ravel()).reshape(-1, slots, 6)
    if not _finite(local):
        raise records.damaged("a stress is not a finite number")
    if angles.values.any():
        euler = _euler_angles(angles, corners, corner, upper)[:, : local.shape[1]]
        if not _finite(euler):
            raise records.damaged("a stress is not a finite number")
        turned = euler.any(axis=2)
        local[turned] = to_global(local[turned], _axes(euler[turned]))
    if corners.min(initial=8) < local.shape[1]:
        local[(corner >= corners)[:, : local.shape[1]]] = np.nan
    out[:, local.shape[1] :] = np.nan
    if len(kept) == len(out):
        out[:, : local.shape[1]] = local
    else:
        out[:] = np.nan
        out[kept, : local.shape[1]] = local
    return int(np.sum(blocks > per_layer))


def _finite(values: Floats) -> bool:
    return bool(values.min(initial=0) > -1e30 and values.max(initial=0) < 1e30)


def _axes(degrees: Floats) -> Floats:
    """(n, 3, 3) reached by turning about z, the new x, the new y, and z of the layer."""
    axes = np.eye(3)
    for angle, (a, b) in zip(np.radians(degrees).T, ((0, 1), (1, 2), (2, 0), (0, 1)), strict=True):
        turn = np.tile(np.eye(3), (len(degrees), 1, 1))
        turn[:, a, a] = turn[:, b, b] = np.cos(angle)
        turn[:, b, a], turn[:, a, b] = np.sin(angle), -np.sin(angle)
        axes = axes @ turn
    return np.swapaxes(axes, -1, -2)


def _records_at(records: Records, base: Ints, offsets: Ints) -> tuple[Ragged, Ints]:
    """The records and their lengths. An offset of -n stands for n zeros, which are not stored."""
    stored = records.many((base + offsets)[offsets > 0])
    start, count = np.zeros((2, len(base)), np.int64)
    start[offsets > 0], count[offsets > 0] = stored.start, stored.count
    return Ragged(stored.values, start, count), np.where(offsets < 0, -offsets, count)


def _euler_angles(angles: Ragged, corners: Ints, corner: Ints, upper: np.ndarray) -> Floats:
    """(E, 8, 4) degrees. A record has three for the element or for each corner, then one for each layer."""
    count = angles.count[:, None]
    each_corner = count >= 3 * corners
    first = 3 * corner * each_corner
    layer = np.where(count > 3 * corners, np.where(upper, count - 1, 3 * corners), -1)
    return np.stack([angles.at(column) for column in (first, first + 1, first + 2, layer)], axis=2)
