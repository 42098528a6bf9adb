"""The highest stress of each point under any load, to set against a static strength."""

import numpy as np

from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.stand_in import stands_in
from fatigue_desktop.core.structure.blocks import (
    Loads,
    add_up,
    empty_blocks,
    load,
    loads_of,
    read_exact,
    summed,
)
from fatigue_desktop.core.structure.eigen import invariants, isolated_root
from fatigue_desktop.core.structure.lanes import (
    LANES,
    Vector,
    inline,
    kernel,
    read_rows,
    read_tensor,
    step,
    write_rows,
    write_tensor,
)
from fatigue_desktop.core.structure.vectors import WIDTH, either, higher, read, write


def peak_stresses(stress: Floats, factors: Floats, points: Ints, least: float) -> Floats:
    """The highest von Mises or absolute principal stress of each of `points`, or `least` if that is more.

    `stress` is (solved, P, 6), and `factors` (loads, solved); without rows, the loads are the solved cases.
    """
    if stands_in(_peaks, 2e-7 * len(points) * (len(factors) or len(stress)), stress):
        components = tuple(np.moveaxis(summed(stress, factors, points), -1, 0))
        return np.max(_peak(invariants(components)), axis=0, initial=least)
    factors = np.array(factors if len(factors) else np.eye(len(stress)), float, order="C")
    return _peaks(loads_of(stress, factors[:0]), factors, points, float(least))


@inline
def _peak(parts: Vector) -> float:
    """From the `invariants` of a tensor. The principal stress on the side of the mean is the largest."""
    mean, size, det = parts
    root = isolated_root(either(mean > 0, det, -det))
    principal = abs(mean) + size * either(root > 0, root, (np.sqrt(abs(12 - 3 * root * root)) - root) / 2)
    return higher(principal, 3 * size)


@kernel
def _peaks(loads: Loads, factors: Floats, points: Ints, least: float) -> Floats:
    blocks, solved = empty_blocks(loads), np.empty((factors.shape[1], 6 * LANES))
    work, peaks = np.empty(7 * LANES), np.empty(len(points))
    for start in range(0, len(points), LANES):
        load(loads, points[start : start + LANES], blocks)
        for case in range(len(solved)):
            for i in range(0, LANES, WIDTH):
                write_tensor(solved[case], i, read_exact(blocks, case, i))
        _highest(solved, factors, least, work)
        for i in range(min(LANES, len(points) - start)):
            peaks[start + i] = work[6 * LANES + i]
    return peaks


@step
def _highest(solved: Floats, factors: Floats, least: float, work: Floats) -> None:
    """Leave the peaks in the row of `work` that follows its tensor."""
    for i in range(0, LANES, WIDTH):
        write(work, 6 * LANES + i, least)
    for row in range(len(factors)):
        add_up(factors[row], solved, work)
        for i in range(0, LANES, WIDTH):
            write_rows(work, 0, i, invariants(read_tensor(work, i)))
        for i in range(0, LANES, WIDTH):
            write(work, 6 * LANES + i, higher(_peak(read_rows(work, 0, i)), read(work, 6 * LANES + i)))
