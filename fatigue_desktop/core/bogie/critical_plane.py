"""The plane whose normal-stress cycle over all cases has the highest utilisation.

On any plane that cycle runs between two of the cases. Estimates of the principal stresses of the cases and of
their differences rule out most pairs, and `case_pair` searches the rest.
"""

import numpy as np

from fatigue_desktop.core.bogie.case_pair import SPACE, TOLERANCE, Plane, improve, level_of
from fatigue_desktop.core.bogie.eigen import largest_direction, principals
from fatigue_desktop.core.bogie.estimates import ERROR, estimate, estimate_difference
from fatigue_desktop.core.bogie.lanes import LANES, Tensor, get, inline, kernel, load, pick, put, step, tensor
from fatigue_desktop.core.bogie.plane_climb import climb, cycle
from fatigue_desktop.core.bogie.plane_limit import BEYOND, Limit, harmless_amplitude
from fatigue_desktop.core.diagrams.kernel import evaluate
from fatigue_desktop.core.field import Floats, Ints

_BATCH = 128
"""Pairs of cases whose estimates are held at once."""
_SEEDS = 200_000
"""Tensors whose directions are held at once for climbing."""
# Rows of `state`: the lowest and highest stress; the highest amplitude of the batch, and its pair.
_LOW, _HIGH, _WIDEST, _PAIR = range(0, 4 * LANES, LANES)


def search(stress: Floats, factors: Floats, points: Ints, limit: Limit, floor: float = 0.0) -> Floats:
    """A row for each of `points` as the projections give them. `stress` and `factors` are as in `lanes.load`.

    With a `floor`, a point whose utilisation cannot reach it may be left out: its row is zero.
    """
    cases, out = len(factors) or len(stress), np.zeros((len(points), 7))
    pairs = np.column_stack(np.triu_indices(cases, 1 if cases > 1 else 0)).astype(np.int64, order="C")
    open_rows = _search(stress, factors, points, pairs, limit, float(floor), out)
    # One round even without rows, so that any run compiles all that a later one may need.
    for start in range(0, max(len(open_rows), 1), size := 1 + _SEEDS // (cases + len(pairs))):
        rows = open_rows[start : start + size]
        own = stress[:, points[rows]].astype(float)
        own = np.ascontiguousarray((np.tensordot(factors, own, 1) if len(factors) else own).swapaxes(0, 1))
        tensors = np.concatenate([own, own[:, pairs[:, 0]] - own[:, pairs[:, 1]]], axis=1)
        seeds = principals(np.ascontiguousarray(tensors))[1].reshape(len(rows), 3 * tensors.shape[1], 3)
        found = np.empty((len(rows), 7))
        climb(own, np.concatenate([out[rows, None, 4:], seeds], axis=1), limit.utilisation, found)
        out[rows] = found
    return out


@kernel
def _search(
    stress: Floats, factors: Floats, points: Ints, pairs: Ints, limit: Limit, floor: float, out: Floats
) -> Ints:
    """Returns the rows whose plane is not settled."""
    cases = len(factors) or len(stress)
    blocks = np.empty((len(factors) + len(stress), 6 * LANES), stress.dtype)
    values, ranges = np.empty((cases, 3 * LANES), np.float32), np.empty((_BATCH, 3 * LANES), np.float32)
    state, planes = np.empty(4 * LANES, np.float32), np.empty((LANES, 5))
    space, own = np.empty(SPACE), np.empty((cases, 6))
    open_rows, count = np.empty(len(points), np.int64), 0
    for start in range(0, len(points), LANES):
        used = min(LANES, len(points) - start)
        load(stress, factors, points[start : start + used], blocks)
        _span(blocks, values, state)
        doubtful = floor == 0
        for lane in range(used):
            planes[lane, 0], planes[lane, 4] = -1.0, 0.0
            doubtful = doubtful or not _clears(state, lane, np.inf, limit, floor)
        if not doubtful:
            continue
        for first in range(0, len(pairs), _BATCH):
            batch = pairs[first : first + _BATCH]
            _compare(blocks, batch, ranges, state)
            for lane in range(used):
                if floor == 0 or not _clears(state, lane, state[_WIDEST + lane], limit, floor):
                    _search_pairs(blocks, values, batch, ranges, state, lane, limit, space, planes[lane])
        for lane in range(used):
            if floor == 0 or planes[lane, 0] >= 0:
                open_rows[count] = start + lane
                count += not _finish(blocks, values, lane, limit, planes[lane], own, out[start + lane])
    return open_rows[:count]


@step
def _span(blocks: Floats, values: Floats, state: Floats) -> None:
    for i in range(LANES):
        put(state, 0, i, (np.inf, -np.inf, 0.0))
    for case in range(len(values)):
        own = values[case]
        estimate(blocks[case], own)
        for i in range(LANES):
            (first, _, third), (low, high, _) = get(own, 0, i), get(state, 0, i)
            state[_LOW + i], state[_HIGH + i] = min(low, third), max(high, first)


@step
def _compare(blocks: Floats, pairs: Ints, ranges: Floats, state: Floats) -> None:
    """Estimate the principal stresses of each difference. The middle row becomes the largest in size."""
    for i in range(LANES):
        state[_WIDEST + i] = -1.0
    for pair in range(len(pairs)):
        own, label = ranges[pair], np.float32(pair)
        estimate_difference(blocks[pairs[pair, 0]], blocks[pairs[pair, 1]], own)
        for i in range(LANES):
            size, widest, which = max(own[i], -own[2 * LANES + i]), state[_WIDEST + i], state[_PAIR + i]
            own[LANES + i] = size
            state[_WIDEST + i], state[_PAIR + i], _ = pick(
                size > widest, (size, label, size), (widest, which, size)
            )


@inline
def _clears(state: Floats, lane: int, widest: float, limit: Limit, floor: float) -> bool:
    """Whether no cycle of this lane with a range up to `widest` reaches `floor`, should estimates err."""
    low, high = float(state[_LOW + lane]), float(state[_HIGH + lane])
    slack = ERROR * max(-low, high)
    amplitude = min(widest, high - low) / 2 + slack
    return (
        harmless_amplitude(limit, floor * (1 - TOLERANCE), low - slack, high + slack, amplitude) > amplitude
    )


@inline
def _double(s: Tensor) -> Tensor:
    return (
        np.float64(s[0]),
        np.float64(s[1]),
        np.float64(s[2]),
        np.float64(s[3]),
        np.float64(s[4]),
        np.float64(s[5]),
    )


@step
def _search_pairs(
    blocks: Floats,
    values: Floats,
    pairs: Ints,
    ranges: Floats,
    state: Floats,
    lane: int,
    limit: Limit,
    space: Floats,
    plane: Floats,
) -> None:
    """Search the widest pair, then those that may still be worse.

    `plane` holds the highest utilisation, its direction, and whether a search was cut short.
    """
    best: Plane = (plane[0], (plane[1], plane[2], plane[3]))
    low, high = np.float64(state[_LOW + lane]), np.float64(state[_HIGH + lane])
    widest, least, known = int(state[_PAIR + lane]), np.float64(state[_WIDEST + lane]), -2.0
    pair, turn = widest, -1
    done = 0 if ranges[widest, lane] >= least else 1
    while turn < len(pairs) and best[0] < BEYOND:
        for side in range(2):
            size = np.float64(ranges[pair, lane] if side == 0 else -ranges[pair, 2 * LANES + lane])
            if size >= least and (turn < 0) == (pair == widest and side == done):
                upper, lower = pairs[pair, side], pairs[pair, 1 - side]
                box = np.float64(values[lower, 2 * LANES + lane]), np.float64(values[upper, lane]), size / 2
                tensors = _double(tensor(blocks[upper], lane)), _double(tensor(blocks[lower], lane))
                best, ended = improve(best, tensors[0], tensors[1], box, limit, space)
                plane[4] = max(plane[4], 0.0 if ended else 1.0)
        if best[0] > known:
            known, least = best[0], 2 * harmless_amplitude(limit, level_of(best), low, high, np.inf)
        turn += 1
        while turn < len(pairs) and ranges[np.uint64(turn), np.uint64(LANES + lane)] < least:
            turn += 1
        pair = turn
    plane[0] = best[0]
    plane[1], plane[2], plane[3] = best[1]


@step
def _finish(
    blocks: Floats, values: Floats, lane: int, limit: Limit, plane: Floats, own: Floats, out: Floats
) -> bool:
    """Write the cycle of all cases on the plane. Returns whether it is as bad as the worst of any pair."""
    for case in range(len(own)):
        for k in range(6):
            own[case, k] = blocks[case, k * LANES + lane]
    n = plane[1], plane[2], plane[3]
    if plane[0] <= 0:  # Without a cycle, show the largest stress.
        s = _double(tensor(blocks[0], lane))
        compressive = -values[0, 2 * LANES + lane] > values[0, lane]
        n = largest_direction((-s[0], -s[1], -s[2], -s[3], -s[4], -s[5]) if compressive else s)
    high, low, out[2], out[3] = cycle(own, n)
    out[0], out[1] = high, low
    out[4], out[5], out[6] = n
    return plane[4] == 0 and evaluate(limit.utilisation, (high + low) / 2, (high - low) / 2) >= plane[0] * (
        1 - 1e-6
    )
