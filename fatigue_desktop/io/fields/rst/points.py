"""Which assessment points the corners of ANSYS elements give.

Every node has the average that PRNSOL lists, for the solids and for each shell face. An average can
hide a peak where materials meet and where shells meet at an angle or with opposite normals, so each
material's average and each shell element's own value are points as well.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from fatigue_desktop.core.field import Floats, Ints, Labels
from fatigue_desktop.io.fields.common.ids import numbered
from fatigue_desktop.io.fields.rst.geometry import Elements

_SHELL_FACES = np.array([2, 2, 2, 2, 1, 1, 1, 1], np.int8)
"""The code of the face in each slot of a shell: bottom, then top."""


@dataclass(frozen=True, eq=False)
class Points:
    node: Ints
    element: Ints
    face: Labels
    of_slot: Ints
    """(2, E, 8) the average and the part's own point that each corner contributes to; -1 for none."""

    def add(self, elements: slice, stress: Floats, sums: Floats, counts: Floats) -> None:
        """Add the (n, 8, 6) `stress` of these elements, where they have any, to the (P, 6) `sums`."""
        for points in self.of_slot[:, elements]:
            _add(stress.reshape(-1, 6), points.ravel(), sums, counts)

    def of_elements(self, chosen: np.ndarray) -> Ints:
        """The points that the `chosen` elements contribute to."""
        points = self.of_slot[:, chosen]
        return points[points >= 0]


@njit(nogil=True, cache=True)
def _add(stress: Floats, points: Ints, sums: Floats, counts: Floats) -> None:
    for slot, point in enumerate(points):
        if point >= 0 and not np.isnan(stress[slot, 0]):
            counts[point] += 1
            for component in range(6):
                sums[point, component] += stress[slot, component]


def assessment_points(elements: Elements) -> Points:
    places, place = _places(elements)
    used = places > 0

    # The parts that meet at a place are shell elements or solid materials.
    part = (np.where(elements.shell, elements.id, elements.material) & 0x7FFFFFFF).astype(np.int32)
    one_part, shared = np.zeros(len(places), part.dtype), np.zeros(len(places), bool)
    one_part[place] = part[:, None]
    shared[place[one_part[place] != part[:, None]]] = True
    averaged = used & (shared | (places % 4 == 0))
    apart = (used & (shared | (places % 4 > 0)))[place]
    own = place[apart].astype(np.int64) << 32 | part[np.nonzero(apart)[0]].astype(np.int64) + 1
    parts, of_part = np.unique(own, return_inverse=True)
    averages = np.arange(len(places)) << 32
    keys = np.sort(np.append(averages[averaged], parts))
    of_slot = np.full((2, *place.shape), -1, np.int32)
    of_slot[0] = np.where(averaged, np.searchsorted(keys, averages), -1).astype(np.int32)[place]
    of_slot[1, apart] = np.searchsorted(keys, parts)[of_part]

    node, code = np.divmod(places[keys >> 32], 4)
    part = (keys & 0xFFFFFFFF) - 1
    element = np.where(code > 0, part, -1)
    of_material = (code == 0) & (part >= 0)
    materials, material = np.unique(part[of_material], return_inverse=True)
    code[of_material] = 3 + material
    names = ("", "top", "bottom", *(f"material {number}" for number in materials))
    return Points(node, element, Labels(code, names), of_slot)


def _places(elements: Elements) -> tuple[Ints, Ints]:
    """The distinct places, as 4 × node + face, and the (E, 8) one of each slot. Unused slots have place 0."""
    shell, columns = elements.shell, elements.nodes.T.copy()
    for corner in range(1, 8):  # A collapsed element counts once at its repeated node.
        columns[corner, (columns[:corner] == columns[corner]).any(axis=0)] = 0
    columns[4:, shell] = columns[:4, shell]
    columns *= 4
    columns[:, shell] += _SHELL_FACES[:, None]
    columns[columns < 4] = 0
    places, place = numbered(columns.ravel())
    return places, place.reshape(8, -1).T.astype(np.int32, order="C")
