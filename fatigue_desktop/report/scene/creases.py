"""How the triangles of a surface join: its sharp edges, and the smooth faces between them."""

from dataclasses import dataclass

import numpy as np

from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.report.scene.surface import Mask, Surface

CREASE_ANGLE = 35.0
"""The fold in degrees from which an edge is drawn."""


@dataclass(frozen=True, eq=False)
class Creases:
    surface: Surface
    normals: Floats
    """(T, 3) unit vectors."""
    joints: Ints
    """(J, 2) the vertices of each side that exactly two triangles share."""
    neighbours: Ints
    """(J, 2) those triangles."""
    opposed: Mask
    """(J,) true where their normals point to different sides of the surface."""
    cosines: Floats
    """(J,) of the fold between them; 1 within the face of one element."""
    rims: Ints
    """(R, 2) the sides of one triangle or of more than two: the free edges and junctions of shells."""

    @classmethod
    def of(cls, surface: Surface) -> "Creases":
        triangles, xyz = surface.triangles, surface.xyz
        first = xyz[triangles[:, 0]]
        normals = np.cross(xyz[triangles[:, 1]] - first, xyz[triangles[:, 2]] - first)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
        # Side k of triangle t has the number 3t + k. Sorting brings the sides with the same ends together.
        start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
        keys = np.minimum(start, end).astype(np.int64) * len(xyz) + np.maximum(start, end)
        order = np.argsort(keys, kind="stable")
        runs = np.flatnonzero(np.diff(keys[order], prepend=-1))
        paired = np.diff(runs, append=len(keys)) == 2
        one, other, rim = order[runs[paired]], order[runs[paired] + 1], order[runs[~paired]]
        opposed = start[one] == start[other]
        cosines = np.einsum("ij,ij->i", normals[one // 3], normals[other // 3])
        cosines[opposed] *= -1
        if surface.sides is not None:
            cosines[~surface.sides.ravel()[one]] = 1
        joints, rims = (np.column_stack([start[sides], end[sides]]) for sides in (one, rim))
        neighbours = (np.column_stack([one, other]) // 3).astype(np.int32)
        return cls(surface, normals, joints, neighbours, opposed, cosines, rims)

    def sharp(self, angle: float = CREASE_ANGLE) -> Ints:
        """(E, 2) the rims, and the joints that fold by more than `angle` degrees."""
        return np.concatenate([self.rims, self.joints[~self._smooth(angle)]])

    def silhouette(self, toward: Floats) -> Ints:
        """(E, 2) the joints where the surface turns away from an eye in the direction `toward`."""
        facing = np.einsum("ij,j->i", self.normals, toward.astype(np.float32)) > 1e-3
        turned = (facing[self.neighbours[:, 0]] != facing[self.neighbours[:, 1]]) != self.opposed
        rows = np.flatnonzero(turned)
        return self.joints[rows[self.cosines[rows] < 0.99999]]

    def face(self, triangle: int, angle: float) -> Ints:
        """The vertices that are reached from `triangle` without crossing a fold above `angle` degrees."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import breadth_first_order

        one, other = self.neighbours[self._smooth(angle)].T
        graph = coo_array((np.ones(len(one)), (one, other)), shape=(len(self.normals),) * 2)
        reached = breadth_first_order(graph.tocsr(), triangle, directed=False, return_predecessors=False)
        return np.unique(self.surface.triangles[reached])

    def edge(self, near: Floats, reach: float, angle: float) -> Ints:
        """The vertices of the sharp edge closest to `near`, as far as it turns by at most `angle` a step.

        There are none unless it passes within `reach`.
        """
        sharp, xyz = self.sharp(angle), self.surface.xyz
        start, along = xyz[sharp[:, 0]] - near, xyz[sharp[:, 1]] - xyz[sharp[:, 0]]
        share = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-30), 0, 1)
        distances = np.linalg.norm(start + share[:, None] * along, axis=1)
        if distances.min(initial=np.inf) > reach:
            return np.empty(0, int)
        steps = np.concatenate([sharp, sharp[:, ::-1]])
        steps = steps[np.argsort(steps[:, 0])]
        sources, targets = np.ascontiguousarray(steps.T, np.int64)
        seed = sharp[np.argmin(distances)].tolist()
        found = set(seed)
        for last, here in (seed, seed[::-1]):
            while True:
                onward = targets[slice(*np.searchsorted(sources, [here, here + 1]))]
                straightness = _unit(xyz[onward] - xyz[here]) @ _unit(xyz[here] - xyz[last])
                last, here = here, int(onward[np.argmax(straightness)])
                if here in found or straightness.max() < _least_cosine(angle):
                    break
                found.add(here)
        return np.array(sorted(found))

    def _smooth(self, angle: float) -> Mask:
        return self.cosines >= _least_cosine(angle)


def _least_cosine(angle: float) -> float:
    return float(np.cos(np.radians(angle))) - 1e-6


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)
