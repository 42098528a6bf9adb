"""The plane whose normal-stress cycle over all cases has the highest utilisation.

On any plane that cycle runs between two of the cases. Estimates of the principal stresses of the cases and of
their differences rule out most pairs, and `case_pair` searches the rest.
"""

from functools import lru_cache

import numpy as np

from fatigue_desktop.core.diagrams.kernel import evaluate
from fatigue_desktop.core.endurance.case_pair import SPACE, Plane, improve, level_of
from fatigue_desktop.core.endurance.estimates import (
    ESTIMATES,
    HIGHEST,
    LOWEST,
    estimate,
    estimate_difference,
    find_span,
)
from fatigue_desktop.core.endurance.plane_climb import climb
from fatigue_desktop.core.endurance.plane_limit import BEYOND, Limit, harmless_amplitude, holds_box
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.stand_in import run_soonest
from fatigue_desktop.core.structure.blocks import (
    Blocks,
    Loads,
    case_count,
    empty_blocks,
    exact_tensor,
    fetch_ahead,
    load,
    loads_of,
    read_exact,
    summed,
)
from fatigue_desktop.core.structure.eigen import largest_direction, principals
from fatigue_desktop.core.structure.lanes import (
    LANES,
    Vector,
    get,
    inline,
    kernel,
    normal_stress,
    put,
    read_rows,
    step,
    write_rows,
)
from fatigue_desktop.core.structure.vectors import WIDTH, either, filled, higher, lower, read

_BATCH = 128
"""Pairs of cases whose estimates are held at once."""
_SEEDS = 200_000
"""Tensors whose directions are held at once for climbing."""
# Rows of `state`: the lowest and the highest stress; a batch's widest range, the next, and the widest pair.
_LOW, _HIGH, _WIDEST = 0, 1, 2
# Rows of `planes`, in threes: the highest utilisation, the searches cut short, and work space; the direction;
# σmax and its case; σmin and its case.
_FOUND, _NORMAL, _MAXIMUM, _MINIMUM = 0, 3, 6, 9


def search(stress: Floats, factors: Floats, points: Ints, limit: Limit, enough: float = np.inf) -> Floats:
    """A row for each of `points` as the projections give them. See `blocks.Loads` for the stresses.

    A plane with a utilisation above `enough` is taken without the slow climb for a worse one.
    """
    cases, out = len(factors) or len(stress), np.zeros((len(points), 7))
    pairs = _pairs(cases)
    if not len(points):
        return out
    seconds = (len(points) + LANES // 2) * (5e-4 + 2e-5 * (cases + len(pairs)))
    open_rows = run_soonest(
        _search, seconds, loads_of(stress, factors), points, pairs, limit, float(enough), out
    )
    for start in range(0, len(open_rows), size := 1 + _SEEDS // (cases + len(pairs))):
        rows = open_rows[start : start + size]
        own = np.ascontiguousarray(summed(stress, factors, points[rows]).swapaxes(0, 1))
        tensors = np.concatenate([own, own[:, pairs[:, 0]] - own[:, pairs[:, 1]]], axis=1)
        seeds = principals(np.ascontiguousarray(tensors))[1].reshape(len(rows), 3 * tensors.shape[1], 3)
        found = np.empty((len(rows), 7))
        seeds = np.concatenate([out[rows, None, 4:], seeds], axis=1)
        run_soonest(climb, 0.02 * len(rows) * cases, own, seeds, limit.utilisation, found)
        out[rows] = found
    return out


@lru_cache(1)
def _pairs(cases: int) -> Ints:
    return np.column_stack(np.triu_indices(cases, 1 if cases > 1 else 0)).astype(np.int64, order="C")


@kernel
def _search(loads: Loads, points: Ints, pairs: Ints, limit: Limit, enough: float, out: Floats) -> Ints:
    """Returns the rows whose plane is not settled."""
    cases, blocks = case_count(loads), empty_blocks(loads)
    values, ranges = np.empty((cases, ESTIMATES), np.float32), np.empty((_BATCH, ESTIMATES), np.float32)
    state, planes, space = np.empty(5 * LANES, np.float32), np.zeros(12 * LANES), np.empty(SPACE)
    open_rows, count = np.empty(len(points), np.int64), 0
    for start in range(0, len(points), LANES):
        used = min(LANES, len(points) - start)
        load(loads, points[start : start + used], blocks)
        for case in range(cases):
            fetch_ahead(loads, case, points[start + LANES : start + 2 * LANES])
            estimate(blocks.single[case], LANES, values[case])
        find_span(values, state)
        for lane in range(used):
            put(planes, _FOUND, lane, (-1.0, 0.0, 0.0))
        for first in range(0, len(pairs), _BATCH):
            batch = pairs[first : first + _BATCH]
            _compare(blocks, batch, ranges, state)
            for lane in range(used):
                _search_pairs(blocks, values, batch, ranges, state, lane, limit, space, planes)
        for lane in range(used):
            if planes[_FOUND * LANES + lane] <= 0:
                put(planes, _NORMAL, lane, _largest_stress(blocks, values[0], lane))
        _find_cycles(blocks, cases, planes)
        for lane in range(used):
            open_rows[count] = start + lane
            count += not _finish(planes, lane, limit, enough, out, start + lane)
    return open_rows[:count]


@step
def _compare(blocks: Blocks, pairs: Ints, ranges: Floats, state: Floats) -> None:
    """Estimate the principal stresses of each difference, and find the widest."""
    for pair in range(len(pairs)):
        if len(blocks.double):
            estimate_difference(blocks.double[pairs[pair, 0]], blocks.double[pairs[pair, 1]], ranges[pair])
        else:
            estimate_difference(blocks.single[pairs[pair, 0]], blocks.single[pairs[pair, 1]], ranges[pair])
    for i in range(0, LANES, WIDTH):
        widest = second = which = filled(read(state, i), -1)
        for pair in range(len(pairs)):
            at = pair * ESTIMATES + i
            size = higher(read(ranges, HIGHEST + at), -read(ranges, LOWEST + at))
            second, which = higher(second, lower(size, widest)), either(size > widest, pair, which)
            widest = higher(size, widest)
        write_rows(state, _WIDEST, i, (widest, second, higher(which, 0.0)))


@step
def _search_pairs(
    blocks: Blocks,
    values: Floats,
    pairs: Ints,
    ranges: Floats,
    state: Floats,
    lane: int,
    limit: Limit,
    space: Floats,
    planes: Floats,
) -> None:
    """Search the widest pair in its wider sense, then whatever else may still be worse."""
    best: Plane = (planes[_FOUND * LANES + lane], get(planes, _NORMAL, lane))
    low, high = np.float64(state[_LOW * LANES + lane]), np.float64(state[_HIGH * LANES + lane])
    width, second, which = get(state, _WIDEST, lane)
    pair, turn, least, known = int(which), -1, np.float64(width), -2.0
    done = 0 if ranges[pair, HIGHEST + lane] >= width else 1
    rival = np.float64(max(second, min(ranges[pair, HIGHEST + lane], -ranges[pair, LOWEST + lane])))
    while turn < len(pairs) and best[0] < BEYOND:
        for side in range(2):
            size = np.float64(ranges[pair, HIGHEST + lane] if side == 0 else -ranges[pair, LOWEST + lane])
            if size >= least and (turn < 0) == (pair == int(which) and side == done):
                upper, under = pairs[pair, side], pairs[pair, 1 - side]
                lowest, highest = values[under, LOWEST + lane], values[upper, HIGHEST + lane]
                box = np.float64(lowest), np.float64(highest), size / 2
                if turn >= 0 and holds_box(limit, level_of(best), box[0], box[1], box[2]):
                    continue
                tensors = exact_tensor(blocks, upper, lane), exact_tensor(blocks, under, lane)
                best, ended = improve(best, tensors[0], tensors[1], box, limit, space)
                planes[(_FOUND + 1) * LANES + lane] += not ended
        if best[0] > known:
            known, least = best[0], 2 * harmless_amplitude(limit, level_of(best), low, high, rival / 2)
        turn = turn + 1 if least <= rival else len(pairs)
        while turn < len(pairs) and _width(ranges, turn, lane) < least:
            turn += 1
        pair = turn
    planes[_FOUND * LANES + lane] = best[0]
    put(planes, _NORMAL, lane, best[1])


@inline
def _width(ranges: Floats, pair: int, lane: int) -> float:
    own = ranges[np.uint64(pair)]
    return higher(own[np.uint64(HIGHEST + lane)], -own[np.uint64(LOWEST + lane)])


@step
def _largest_stress(blocks: Blocks, values: Floats, lane: int) -> Vector:
    """The direction that a point without a cycle shows."""
    s = exact_tensor(blocks, 0, lane)
    compressive = -values[LOWEST + lane] > values[HIGHEST + lane]
    return largest_direction((-s[0], -s[1], -s[2], -s[3], -s[4], -s[5]) if compressive else s)


@step
def _find_cycles(blocks: Blocks, cases: int, planes: Floats) -> None:
    """The extremes of all cases on the planes."""
    for i in range(0, LANES, WIDTH):
        n = read_rows(planes, _NORMAL, i)
        high_case = low_case = filled(n[0], 0)
        high, low = high_case - np.inf, low_case + np.inf
        for case in range(cases):
            own = normal_stress(read_exact(blocks, case, i), n)
            high, high_case = higher(own, high), either(own > high, case, high_case)
            low, low_case = lower(own, low), either(own < low, case, low_case)
        write_rows(planes, _MAXIMUM, i, (high, high_case, 0.0))
        write_rows(planes, _MINIMUM, i, (low, low_case, 0.0))


@inline
def _finish(planes: Floats, lane: int, limit: Limit, enough: float, out: Floats, row: int) -> bool:
    """Write a point's row. Returns whether its cycle of all cases is as bad as the worst of any pair."""
    (high, high_case, _), (low, low_case, _) = get(planes, _MAXIMUM, lane), get(planes, _MINIMUM, lane)
    out[row, 0], out[row, 1], out[row, 2], out[row, 3] = high, low, high_case, low_case
    out[row, 4], out[row, 5], out[row, 6] = get(planes, _NORMAL, lane)
    worst, cut_short, _ = get(planes, _FOUND, lane)
    utilisation = evaluate(limit.utilisation, (high + low) / 2, (high - low) / 2)
    return utilisation > enough or (cut_short == 0 and utilisation >= worst * (1 - 1e-6))
