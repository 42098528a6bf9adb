"""The `spherical` and `normal` projections straight from tensors, a block of points at a time.

Estimates find the governing case and bound the others, so that about three cases a point are solved exactly.
The results are those of `projection.project`, to which the points are left where cases or directions may tie.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from fatigue_desktop.core.endurance.estimates import ERROR, ESTIMATES, HIGHEST, LOWEST, MEAN, SIZE, estimate
from fatigue_desktop.core.endurance.projection import NORMAL, SPHERICAL, TIE, is_repeated, peak_of
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.stand_in import stands_in
from fatigue_desktop.core.structure.blocks import (
    STRIDE,
    Blocks,
    Loads,
    case_count,
    collect,
    empty_blocks,
    fetch_ahead,
    load,
    loads_of,
)
from fatigue_desktop.core.structure.eigen import FIRST, ROWS, SECOND, THIRD, VALUES, solve, sort
from fatigue_desktop.core.structure.lanes import (
    LANES,
    Tensor,
    Vector,
    dot,
    gather_rows,
    get,
    inline,
    kernel,
    normal_stress,
    pick,
    put,
    read_rows,
    read_tensor,
    step,
    unit,
    write_rows,
)
from fatigue_desktop.core.structure.vectors import (
    WIDTH,
    Wide,
    bits,
    double,
    either,
    filled,
    higher,
    lower,
    read,
    single,
    write,
)

# Where the rows of `rough` start, in float32: the next highest peak, the case of the highest, and the case
# with the lowest bound; the three `Extremes`; the products nx², ny², nz², 2·nx·ny … of four directions.
_RUNNER_UP, _TOP_CASE, _LOWEST_CASE, _LOW, _HIGH, _PEAK = range(0, 6 * LANES, LANES)
_PRODUCTS, _ROUGH_ROWS = 6, 30
# Rows of `exact` after those of `eigen`: the four directions that reach σmax; σmax, and 1 where it may tie;
# σmin, its case or −1, and which of the directions has it.
_DIRECTIONS, _MAXIMUM, _TIED, _MINIMUM, _EXACT_ROWS = ROWS, ROWS + 12, ROWS + 13, ROWS + 14, ROWS + 17
_TENSILE_ERROR = 1e-4
"""In place of `ERROR`, for the maximum of Eq. (4) above a tenth of the largest stress.

Estimates are poor for two near-equal stresses, and those errors cancel in the sum of their squares.
"""
_UNDERFLOW = 1e-15
"""Below this stress, the squares in an estimate lose their digits."""


class Projected(NamedTuple):
    rows: Floats
    """(points, 7), as `projection.project` gives them."""
    left: Ints
    """The rows that are yet to be filled by that function."""
    extremes: Floats
    """(points, 3) estimates over all cases: the least σ₃, the highest σ₁, and the static peak stress.

    They are infinite where nothing was estimated.
    """


def project(stress: Floats, factors: Floats, points: Ints, rule: int) -> Projected:
    """`stress` and `factors` are as in `blocks.Loads`."""
    padded = np.empty((10, len(points) + LANES), np.float32)
    out = padded[:, : len(points)]
    if stands_in(_project, 7e-7 * len(points) * (len(factors) or len(stress)), stress):
        out[7], out[8:] = -np.inf, np.inf
        return Projected(out[:7].T, np.arange(len(points)), out[7:].T)
    return Projected(out[:7].T, _project(loads_of(stress, factors), points, rule, padded), out[7:].T)


@kernel
def _project(loads: Loads, points: Ints, rule: int, out: Floats) -> Ints:
    cases, blocks = case_count(loads), empty_blocks(loads)
    estimates, bounds = np.empty((cases, ESTIMATES), np.float32), np.empty((cases, LANES), np.float32)
    rough, exact = np.empty(_ROUGH_ROWS * LANES, np.float32), np.empty(_EXACT_ROWS * LANES)
    queue, lanes = np.zeros(cases * LANES + WIDTH, np.uint32), np.zeros(LANES, np.uint32)
    tied, count = np.empty(len(points), np.int64), 0
    for start in range(0, len(points), LANES):
        load(loads, points[start : start + LANES], blocks)
        for case in range(cases):
            fetch_ahead(loads, case, points[start + LANES : start + 2 * LANES])
            estimate(blocks.single[case], LANES, estimates[case])
        _rank(estimates, rough, bounds, rule)
        _aim(blocks, rough, exact, queue, rule)
        if cases > 1:
            _bound(blocks.single, rough, exact, bounds)
            _lower(blocks, rough, exact, bounds, queue, lanes, rule)
        _finish(rough, exact, out, start)
        for lane in range(min(LANES, len(points) - start)):
            tied[np.uint64(count)] = start + lane
            count += exact[_TIED * LANES + lane] > 0
    return tied[:count]


@step
def _finish(rough: Floats, exact: Floats, out: Floats, start: int) -> None:
    for i in range(0, LANES, WIDTH):
        (low, low_case, which), high_case = read_rows(exact, _MINIMUM, i), read(rough, _TOP_CASE + i)
        n = read_rows(exact, _DIRECTIONS, i)
        for other in range(1, 4):
            n = pick(which == other, read_rows(exact, _DIRECTIONS + 3 * other, i), n)
        write(out[0], start + i, read(exact, _MAXIMUM * LANES + i))
        write(out[1], start + i, low)
        write(out[2], start + i, high_case)
        write(out[3], start + i, either(low_case < 0, high_case, low_case))
        for k in range(3):
            write(out[4 + k], start + i, n[k])
            write(out[7 + k], start + i, read(rough, _LOW + k * LANES + i))


@step
def _rank(estimates: Floats, rough: Floats, bounds: Floats, rule: int) -> None:
    """See which case governs, and start each case's bound with how far it can lie below its normal stress.

    Eq. (4) has |cos| where the normal stress has cos², and the two differ by a quarter at most.
    """
    share, others = (0.25, 1.0) if rule == SPHERICAL else (0.0, 0.0)
    for i in range(0, LANES, WIDTH):
        case = top_case = size = filled(read(rough, i), 0)
        top = runner_up = high = filled(case, -np.inf)
        low = -high
        for row in range(len(estimates)):
            at = row * ESTIMATES + i
            first, third = read(estimates, HIGHEST + at), read(estimates, LOWEST + at)
            total = 3 * read(estimates, MEAN + at)
            a, b, c = higher(first, 0.0), higher(total - first - third, 0.0), higher(third, 0.0)
            write(bounds, row * LANES + i, share * (total - a - b - c))
            square = first * abs(first) + others * (b * b + c * c)  # Of the peak, with its sign.
            runner_up, top_case = higher(runner_up, lower(top, square)), either(square > top, case, top_case)
            top, low, high = higher(top, square), lower(low, third), higher(high, first)
            size, case = higher(size, read(estimates, SIZE + at)), case + 1
        root = np.sqrt(abs(runner_up))
        write(rough, _RUNNER_UP + i, either(runner_up < 0, -root, root))
        write(rough, _TOP_CASE + i, top_case)
        write(rough, _LOW + i, low)
        write(rough, _HIGH + i, high)
        write(rough, _PEAK + i, higher(3 * size, higher(-low, high)))


@inline
def _largest(rough: Floats, lane: int) -> Wide:
    """The size of the largest principal stress of any case."""
    return higher(-read(rough, _LOW + lane), read(rough, _HIGH + lane))


@step
def _aim(blocks: Blocks, rough: Floats, exact: Floats, queue: Ints, rule: int) -> None:
    """Solve the governing cases for σmax and the directions that reach it."""
    for lane in range(LANES):
        queue[lane] = np.int32(rough[_TOP_CASE + lane]) * STRIDE + lane
    collect(blocks, queue, LANES, exact)
    solve(exact, LANES)
    sort(exact)
    for i in range(0, LANES, WIDTH):
        values, size = read_rows(exact, VALUES, i), double(_largest(rough, i))
        top = peak_of(values, rule)
        doubt = size * either((top > 0.1 * size) & (rule == SPHERICAL), _TENSILE_ERROR, 2 * ERROR)
        tied = (read(rough, _RUNNER_UP + i) >= top - doubt) | is_repeated(values, 10 * TIE * size, rule)
        write(exact, _MAXIMUM * LANES + i, top)
        write(exact, _TIED * LANES + i, either(tied | (size < _UNDERFLOW), size, 0.0))
        write_rows(exact, _MINIMUM, i, (top, -1.0, 0.0))
        spread = (values[1] > 0) & (rule == SPHERICAL)
        write_rows(
            exact, 0, i, unit(pick(spread, (values[0], values[1], higher(values[2], 0.0)), (1.0, 0.0, 0.0)))
        )
    for i in range(0, LANES, WIDTH):
        a, b, c = read_rows(exact, 0, i)
        for k in range(0, 3 * LANES, LANES):
            u, v = a * read(exact, FIRST * LANES + k + i), b * read(exact, SECOND * LANES + k + i)
            w, at = c * read(exact, THIRD * LANES + k + i), _DIRECTIONS * LANES + k + i
            write(exact, at, u + v + w)
            write(exact, at + 3 * LANES, u - v + w)
            write(exact, at + 6 * LANES, u + v - w)
            write(exact, at + 9 * LANES, u - v - w)


@inline
def _along(s: Tensor, rough: Floats, which: int, i: int) -> Wide:
    row = _PRODUCTS + 6 * which
    a, b = read_rows(rough, row, i), read_rows(rough, row + 3, i)
    return s[0] * a[0] + s[1] * a[1] + s[2] * a[2] + s[3] * b[0] + s[4] * b[1] + s[5] * b[2]


@step
def _bound(blocks: Floats, rough: Floats, exact: Floats, bounds: Floats) -> None:
    """Complete the lower bound of each case's projection, and find the case with the lowest."""
    for which in range(4):
        for i in range(0, LANES, WIDTH):
            n = read_rows(exact, _DIRECTIONS + 3 * which, i)
            x, y, z = single(n[0]), single(n[1]), single(n[2])
            write_rows(rough, _PRODUCTS + 6 * which, i, (x * x, y * y, z * z))
            write_rows(rough, _PRODUCTS + 6 * which + 3, i, (2 * x * y, 2 * y * z, 2 * x * z))
    for lane in range(LANES):
        bounds[np.uint32(rough[_TOP_CASE + lane]), lane] = np.inf
    for i in range(0, LANES, WIDTH):
        case = lowest_case = filled(read(rough, i), 0)
        lowest = filled(case, np.inf)
        for row in range(len(bounds)):
            s = read_tensor(blocks, row * STRIDE + i)
            left = lower(_along(s, rough, 0, i), _along(s, rough, 1, i))
            own = read(bounds, row * LANES + i) + lower(
                left, lower(_along(s, rough, 2, i), _along(s, rough, 3, i))
            )
            write(bounds, row * LANES + i, own)
            lowest, lowest_case, case = lower(own, lowest), either(own < lowest, case, lowest_case), case + 1
        write(rough, _LOWEST_CASE + i, lowest_case)


@step
def _lower(
    blocks: Blocks, rough: Floats, exact: Floats, bounds: Floats, queue: Ints, lanes: Ints, rule: int
) -> None:
    """Solve each point's case with the lowest bound, then the cases whose bounds are below that result."""
    for lane in range(LANES):
        lowest = np.uint32(rough[_LOWEST_CASE + lane])
        queue[lane], bounds[lowest, lane] = lowest * STRIDE + lane, np.inf
    _project_queue(blocks, exact, queue, LANES, lanes[:0], rule)
    for i in range(0, LANES, WIDTH):
        found = read(exact, i), double(read(rough, _LOWEST_CASE + i)), read(exact, LANES + i)
        own = read_rows(exact, _MINIMUM, i)
        write_rows(exact, _MINIMUM, i, pick(found[0] < own[0], found, own))
        write(rough, _RUNNER_UP + i, lower(found[0], own[0]) + ERROR * _largest(rough, i))
    count = 0
    for case in range(len(bounds)):
        doubts = 0
        for i in range(0, LANES, WIDTH):
            doubts |= bits(read(bounds, case * LANES + i) < read(rough, _RUNNER_UP + i)) << i
        while doubts:
            queue[np.uint64(count)] = case * STRIDE + trailing_zeros(doubts)
            count, doubts = count + 1, doubts & (doubts - 1)
    for start in range(0, count, LANES):
        _offer(blocks, exact, queue[start:], min(LANES, count - start), lanes, rule)


@inline
def _offer(blocks: Blocks, exact: Floats, queue: Ints, count: int, lanes: Ints, rule: int) -> None:
    """Project the tensors at `count` places of `queue`, and keep what is lower."""
    for i in range(count):
        lanes[i] = queue[i] & (LANES - 1)
    _project_queue(blocks, exact, queue, count, lanes, rule)
    for i in range(count):
        lane, case = lanes[i], float(queue[i] // np.uint32(STRIDE))
        low, low_case, _ = own = get(exact, _MINIMUM, lane)
        is_lower = (exact[i] < low) | ((exact[i] == low) & (case < low_case))
        put(exact, _MINIMUM, lane, pick(is_lower, (exact[i], case, exact[LANES + i]), own))


@step
def _project_queue(blocks: Blocks, exact: Floats, queue: Ints, count: int, lanes: Ints, rule: int) -> None:
    """Leave each tensor's least projection in row 0, and which direction has it in row 1.

    `lanes` names the point of each. If it is empty, they are in the order of their points.
    """
    collect(blocks, queue, count, exact)
    if rule != NORMAL:
        solve(exact, count)
        _equation_4(exact, count, lanes)
        return
    for i in range(0, count, WIDTH):
        write(exact, i, normal_stress(read_tensor(exact, i), _direction(exact, 0, lanes, i)))
        write(exact, LANES + i, 0.0)


@inline
def _direction(exact: Floats, which: int, lanes: Ints, i: int) -> Vector:
    row = _DIRECTIONS + 3 * which
    return gather_rows(exact, row, lanes, i) if len(lanes) else read_rows(exact, row, i)


@inline
def _equation_4(exact: Floats, count: int, lanes: Ints) -> None:
    for i in range(0, count, WIDTH):
        least = filled(read(exact, i), np.inf)
        best = filled(least, 0)
        for which in range(4):
            n, (a, b, c) = _direction(exact, which, lanes, i), read_rows(exact, VALUES, i)
            u, v, w = read_rows(exact, FIRST, i), read_rows(exact, SECOND, i), read_rows(exact, THIRD, i)
            own = a * abs(dot(u, n)) + b * abs(dot(v, n)) + c * abs(dot(w, n))
            least, best = lower(own, least), either(own < least, which, best)
        write(exact, i, least)
        write(exact, LANES + i, best)
