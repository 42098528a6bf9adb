"""Distinct regions, ranked by utilisation."""

import numpy as np

from fatigue_desktop.core.field import Floats, Ints

_CANDIDATES = 200_000


def hot_spots(utilisation: Floats, stress: Floats, xyz: Floats | None, percent: float, count: int) -> Ints:
    """The rows of the worst nodes that have no worse node within `percent` of the model's diagonal.

    NaN is left out. `stress` ranks equal utilisations. Without positions every node is a region of its own.
    """
    rows = np.flatnonzero(~np.isnan(utilisation))
    wanted = count if xyz is None else _CANDIDATES
    if len(rows) > wanted:
        assessed = utilisation[rows]
        rows = rows[assessed >= np.partition(assessed, -wanted)[-wanted]]  # Keeps all that tie at the cut.
    rows = rows[np.lexsort((-stress[rows], -utilisation[rows]))][:wanted]
    if xyz is None:
        return rows
    radius = (
        percent / 100 * np.linalg.norm([np.fmax.reduce(along) - np.fmin.reduce(along) for along in xyz.T])
    )
    places, covered = np.array(xyz[rows].T, float), np.zeros(len(rows), bool)
    found: list[int] = []
    for _ in range(50 * count):
        if len(found) == count or covered.all():
            break
        rank = int(np.argmin(covered))
        near = ((places - places[:, rank, None]) ** 2).sum(axis=0) <= radius**2
        if not near[:rank].any():
            found.append(rank)
        covered |= near
        covered[rank] = True
    return rows[found]
