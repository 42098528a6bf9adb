"""The load cases of a block of points, from stresses in either precision, so that a kernel compiles once."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.structure.lanes import (
    LANES,
    Tensor,
    gather_tensor,
    inline,
    read_tensor,
    step,
    tensor,
    write_tensor,
)
from fatigue_desktop.core.structure.machine import prefetch, transpose
from fatigue_desktop.core.structure.vectors import WIDTH, double, filled, read, write

STRIDE = 6 * LANES
"""From one case's block to the next."""


class Loads(NamedTuple):
    single: Floats
    double: Floats
    """The solved cases (S, P, 6), in the one that has their precision. The other is empty."""
    factors: Floats
    """(cases, U). Without rows, the cases are the solved ones."""
    used: Ints
    """The U solved cases that enter any load case."""


class Blocks(NamedTuple):
    """A block for each load case and, if those are sums, for each used solved case after them."""

    single: Floats
    double: Floats
    """Empty if the stresses are given in single precision."""
    rows: Ints
    """The point of each lane."""


def loads_of(stress: Floats, factors: Floats) -> Loads:
    """`stress` is contiguous, in float32 or float64."""
    both = [stress.view() if stress.dtype == kind else np.empty((0, 0, 6), kind) for kind in ("f4", "f8")]
    for array in both:
        array.flags.writeable = False  # Numba would compile once more for a writable array.
    used = np.flatnonzero(factors.any(axis=0)) if len(factors) else np.arange(len(stress))
    return Loads(both[0], both[1], np.array(factors[:, used], float, order="C"), used)


def summed(stress: Floats, factors: Floats, points: Ints) -> Floats:
    """(cases, points, 6) in float64: the load cases as NumPy takes them."""
    own = stress[:, points].astype(float)
    return np.einsum("cs,spk->cpk", factors, own) if len(factors) else own


@inline
def case_count(loads: Loads) -> int:
    return len(loads.factors) or len(loads.used)


@register_jitable
def empty_blocks(loads: Loads) -> Blocks:
    count = len(loads.factors) + len(loads.used)
    exact = np.empty((count if len(loads.double) else 0, STRIDE))
    return Blocks(np.empty((count, STRIDE), np.float32), exact, np.empty(LANES, np.int64))


@inline
def exact_tensor(blocks: Blocks, case: int, lane: int) -> Tensor:
    """One tensor in float64, with all the digits that were given."""
    if len(blocks.double):
        return tensor(blocks.double[np.uint64(case)], lane)
    s, wide = tensor(blocks.single[np.uint64(case)], lane), np.float64
    return wide(s[0]), wide(s[1]), wide(s[2]), wide(s[3]), wide(s[4]), wide(s[5])


@inline
def read_exact(blocks: Blocks, case: int, lane: int) -> Tensor:
    """As `exact_tensor`, for the vectors that start at `lane`."""
    if len(blocks.double):
        return read_tensor(blocks.double[np.uint64(case)], lane)
    s = read_tensor(blocks.single[np.uint64(case)], lane)
    return double(s[0]), double(s[1]), double(s[2]), double(s[3]), double(s[4]), double(s[5])


@step
def collect(blocks: Blocks, places: Ints, count: int, out: Floats) -> None:
    """Copy `count` tensors into the block `out`. A place is case·`STRIDE` + lane, also past `count`."""
    for i in range(0, count, WIDTH):
        if len(blocks.double):
            write_tensor(out, i, gather_tensor(blocks.double, places, i))
        else:
            write_tensor(out, i, gather_tensor(blocks.single, places, i))


@step
def load(loads: Loads, points: Ints, blocks: Blocks) -> None:
    """Fill the blocks with the stresses at `points`. Spare lanes repeat the last point."""
    sums, rows = len(loads.factors), blocks.rows
    for lane in range(LANES):
        rows[lane] = points[np.uint64(min(lane, len(points) - 1))]
    for solved in range(len(loads.used) if len(loads.single) else 0):
        source, block = loads.single[loads.used[solved]], blocks.single[sums + solved]
        for lane in range(0, LANES, 4):
            transpose(
                source, (rows[lane], rows[lane + 1], rows[lane + 2], rows[lane + 3]), block, lane, LANES
            )
    for solved in range(len(loads.used) if len(loads.double) else 0):
        source, block = loads.double[loads.used[solved]], blocks.double[sums + solved]
        for lane in range(LANES):
            point = np.uint64(rows[lane])
            for k in range(6):
                block[k * LANES + lane] = source[point, k]
    for case in range(sums):
        if len(loads.double):
            add_up(loads.factors[case], blocks.double[sums:], blocks.double[case])
        else:
            add_up(loads.factors[case], blocks.single[sums:], blocks.single[case])
    for case in range(case_count(loads) if len(loads.double) else 0):
        rounded, block = blocks.single[case], blocks.double[case]
        for at in range(0, STRIDE, WIDTH):
            write(rounded, at, read(block, at))


@step
def add_up(factors: Floats, parts: Floats, out: Floats) -> None:
    """The sum of the blocks `parts` with their `factors`, four vectors at a time."""
    for at in range(0, STRIDE, 4 * WIDTH):
        a = b = c = d = filled(read(out, at), 0)
        for part in range(len(factors)):
            factor, own = factors[part], part * STRIDE + at
            if factor != 0:
                a, b = a + factor * read(parts, own), b + factor * read(parts, own + WIDTH)
                c, d = c + factor * read(parts, own + 2 * WIDTH), d + factor * read(parts, own + 3 * WIDTH)
        for k, total in enumerate((a, b, c, d)):
            write(out, at + k * WIDTH, total)


@step
def fetch_ahead(loads: Loads, solved: int, points: Ints) -> None:
    """Ask memory for one solved case of the next block, while the present block is worked on."""
    if solved >= len(loads.used) or not len(loads.single) or not len(points):
        return
    source = loads.single[loads.used[solved]]
    if points[-1] - points[0] < len(points):
        for point in range(points[0], points[-1] + 2, 2):  # Neighbours share a line of the cache.
            prefetch(source, point, 0)
    else:
        for point in points:  # A tensor may lie in two lines.
            prefetch(source, point, 0)
            prefetch(source, point, 5)
