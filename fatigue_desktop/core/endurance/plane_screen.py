"""The points that may fail on some plane, told from estimates alone, so that the others need no search.

The extreme principal stresses of a point give a range below which no cycle fails. A cheap bound on the range
of each pair of cases clears most pairs, and the principal stresses of their difference decide on the rest.
"""

from itertools import permutations

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from fatigue_desktop.core.endurance.estimates import (
    ERROR,
    ESTIMATES,
    HIGHEST,
    LOWEST,
    MEAN,
    SIZE,
    estimate,
    find_span,
)
from fatigue_desktop.core.endurance.harmless import Harmless, harmless_range
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.stand_in import stands_in
from fatigue_desktop.core.structure.blocks import (
    STRIDE,
    Loads,
    case_count,
    empty_blocks,
    fetch_ahead,
    load,
    loads_of,
    summed,
)
from fatigue_desktop.core.structure.eigen import principal_values
from fatigue_desktop.core.structure.lanes import (
    LANES,
    difference,
    gather_tensor,
    kernel,
    read_tensor,
    step,
    write_tensor,
)
from fatigue_desktop.core.structure.vectors import WIDTH, bits, read

# Where the rows of `state` start: the lowest and the highest stress, the error of estimates, and the harmless
# range. That is infinite for a lane that is settled.
_LOW, _HIGH, _SLACK, _HARMLESS = range(0, 4 * LANES, LANES)


def within_reach(low: Floats, high: Floats, harmless: Harmless) -> np.ndarray:
    """Whether a cycle that fails has room between these estimates of a point's extreme stresses."""
    slack = ERROR * np.maximum(-low, high)
    low, high = low - slack, high + slack
    return ~(high - low < harmless.ranges_between(low, high))


def suspects(stress: Floats, factors: Floats, points: Ints, harmless: Harmless) -> Ints:
    """The rows of `points` that the bounds do not clear. `stress` and `factors` are as in `blocks.Loads`."""
    if stands_in(_suspects, 3e-8 * len(points) * (len(factors) or len(stress)) ** 2, stress):
        return _suspects_in_numpy(summed(stress, factors, points), harmless)
    return np.flatnonzero(_suspects(loads_of(stress, factors), points, harmless))


def _suspects_in_numpy(stress: Floats, harmless: Harmless) -> Ints:
    values = principal_values(stress)
    slack = ERROR * np.abs(values).max(axis=(0, 2), initial=0)
    high, low = values[..., 0] + slack, values[..., 2] - slack
    least = harmless.ranges_between(low.min(axis=0), high.max(axis=0))
    doubtful = least <= 0
    rows = np.flatnonzero(~doubtful & (high.max(axis=0) - low.min(axis=0) >= least))
    stress, high, low, slack = stress[:, rows], high[:, rows], low[:, rows], slack[rows]
    for upper, lower in permutations(range(len(stress)), 2):
        least = harmless.ranges_between(low[lower], high[upper])
        own = np.flatnonzero(high[upper] - low[lower] >= least)
        ranges = principal_values(stress[upper, own] - stress[lower, own])[:, 0]
        doubtful[rows[own]] |= ranges + slack[own] >= least[own]
    return np.flatnonzero(doubtful)


@kernel
def _suspects(loads: Loads, points: Ints, harmless: Harmless) -> np.ndarray:
    cases, blocks = case_count(loads), empty_blocks(loads)
    estimates, found = np.empty((cases, ESTIMATES), np.float32), np.empty(len(points), np.bool_)
    state, work = np.empty(4 * LANES, np.float32), np.empty(STRIDE + ESTIMATES, np.float32)
    doubts, ones, others = (
        np.empty(cases, np.int64),
        np.zeros(2 * LANES, np.int32),
        np.zeros(2 * LANES, np.int32),
    )
    for start in range(0, len(points), LANES):
        load(loads, points[start : start + LANES], blocks)
        for case in range(cases):
            fetch_ahead(loads, case, points[start + LANES : start + LANES + LANES // 2])
            estimate(blocks.single[case], LANES, estimates[case])
        find_span(estimates, state)
        own, count = found[start : start + LANES], 0
        for case in range(cases if _set_limits(state, harmless, own) else 0):
            fetch_ahead(loads, case, points[start + LANES + LANES // 2 : start + 2 * LANES])
            _doubt(blocks.single, estimates, case, state, doubts)
            for other in range(case):
                left = doubts[other]
                while left:
                    lane, at = trailing_zeros(left), np.uint64(count)
                    ones[at], others[at] = case * STRIDE + lane, other * STRIDE + lane
                    count, left = count + 1, left & (left - 1)
                if count >= LANES or (count and other == cases - 2):
                    for first in range(0, count, LANES):
                        pairs = ones[first : min(first + LANES, count)], others[first:]
                        _compare(blocks.single, estimates, pairs, harmless, state, work, own)
                    count = 0
    return found


@step
def _set_limits(state: Floats, harmless: Harmless, found: np.ndarray) -> bool:
    """Flag the lanes where no range is harmless. Returns whether any lane is left open."""
    left = False
    for i in range(LANES):
        state[_HARMLESS + i] = np.inf
    for i in range(len(found)):
        low, high = state[_LOW + i], state[_HIGH + i]
        slack = state[_SLACK + i] = ERROR * max(-low, high)
        least = harmless_range(harmless, low - slack, high + slack) - 2 * slack
        found[i], is_open = least <= 0, (least > 0) & (high - low >= least)
        state[_HARMLESS + i], left = least if is_open else np.inf, left | is_open
    return left


@step
def _doubt(blocks: Floats, estimates: Floats, case: int, state: Floats, doubts: Ints) -> None:
    """For each earlier case, set a bit for each lane where a cheap bound does not clear the pair.

    No principal stress of s − r lies farther than 2·√(J2/3) from its mean, and J2 of that difference is
    J2(s) + J2(r) less the product of r with the deviator of s. The slack covers what that loses in rounding.
    """
    for other in range(case):
        doubts[other] = 0
    for i in range(0, LANES, WIDTH):
        s, slack = read_tensor(blocks, case * STRIDE + i), read(state, _SLACK + i)
        mean, size = (
            read(estimates, case * ESTIMATES + MEAN + i),
            read(estimates, case * ESTIMATES + SIZE + i),
        )
        xx, yy, zz = (s[0] - mean) * (1 / 3), (s[1] - mean) * (1 / 3), (s[2] - mean) * (1 / 3)
        xy, yz, xz = s[3] * (2 / 3), s[4] * (2 / 3), s[5] * (2 / 3)
        own, least = size * size + 40 * slack * slack, 0.5 * read(state, _HARMLESS + i)
        for other in range(case):
            r, at = read_tensor(blocks, other * STRIDE + i), other * ESTIMATES + i
            size, room = read(estimates, SIZE + at), least - 0.5 * abs(mean - read(estimates, MEAN + at))
            normal = own + size * size - xx * r[0] - yy * r[1] - zz * r[2]
            shear = room * abs(room) + xy * r[3] + yz * r[4] + xz * r[5]
            doubts[other] |= bits(normal >= shear) << i


@step
def _compare(
    blocks: Floats,
    estimates: Floats,
    pairs: tuple[Ints, Ints],
    harmless: Harmless,
    state: Floats,
    work: Floats,
    found: np.ndarray,
) -> None:
    """Flag the lanes where the range between the places of `pairs`, in either sense, is not harmless."""
    (ones, others), ranges = pairs, work[STRIDE:]
    for i in range(0, len(ones), WIDTH):
        write_tensor(work, i, difference(gather_tensor(blocks, ones, i), gather_tensor(blocks, others, i)))
    estimate(work, len(ones), ranges)
    for i in range(len(ones)):
        lane, one, other = ones[i] & (LANES - 1), ones[i] // STRIDE, others[i] // STRIDE
        for upper, lower, size in ((one, other, ranges[HIGHEST + i]), (other, one, -ranges[LOWEST + i])):
            if size >= state[_HARMLESS + lane]:
                slack = state[_SLACK + lane]
                low, high = estimates[lower, LOWEST + lane] - slack, estimates[upper, HIGHEST + lane] + slack
                if size + 2 * slack >= harmless_range(harmless, low, high):
                    found[lane], state[_HARMLESS + lane] = True, np.inf
