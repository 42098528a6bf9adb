"""Rainflow counting of a signal that arrives in pieces, without binning.

The four-point rule is used. With its residue taken as half cycles, it gives the counts of ASTM E1049, 5.4.4.
The closed cycles go to `ends`, whose two rows hold the stresses between which they run.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from fatigue_desktop.core.damage.fours import keep, rises
from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.structure.lanes import inline, step

_at = np.uint64
"""An index that needs no test for its sign."""
_whole: Any = np.int64
"""A plain literal would make Numba compile a step once more, for that very value."""
_WORD = 60
"""Points that are flagged before any is moved, which is faster than doing both for each four."""
_EVERY_OTHER = 0x5555555555555555


@step
def turning_points(signal: Floats) -> int:
    """Drop the samples inside a rise or a fall, and return how many are left at the front of `signal`.

    Its ends stay, and so may those of a plateau. It needs `fours.SPARE` places behind it.
    """
    count, last, end = _whole(1), len(signal) - 1, signal[-1]
    for start in range(0, last - 1, _WORD):
        rising, size = _rising(signal, start, _whole(1)), min(_WORD, last - 1 - start)
        count = _keep_all(signal, start + 1, (rising ^ rising >> 1) & ((1 << size) - 1), signal, count)
    signal[min(count, last)] = end
    return min(count, last) + 1


@step
def close_inner(points: Floats, ends: Floats) -> tuple[int, int]:
    """Take most of the cycles out of some turning points. Returns the points left, and the cycles found.

    A range between two larger ones closes whatever comes before or after. Sweeps that take all of those have
    few branches, and so are several times as fast as `push`, which is left to finish. They need `fours.SPARE`
    places behind the points.
    """
    count, found, starts, stops = len(points), _whole(0), ends[0], ends[1]
    valleys = _EVERY_OTHER if count > 1 and points[1] > points[0] else ~_EVERY_OTHER
    while count > 12:
        kept, taken, before_end, end = _whole(1), _whole(0), points[count - 2], points[count - 1]
        for start in range(0, count - 3, _WORD):
            # The ranges grow where the next peak is higher, or the next valley is not.
            growing, size = _rising(points, start, _whole(2)) ^ valleys, min(_WORD, count - 3 - start)
            within = (1 << size) - 1
            closing = ~growing & (growing >> 1) & within
            waiting = closing
            while waiting:  # These are too few to be worth moving in fours.
                at = start + 1 + trailing_zeros(waiting)
                starts[_at(found)], stops[_at(found)] = points[_at(at)], points[_at(at + 1)]
                found, waiting = found + 1, waiting & (waiting - 1)
            kept = _keep_all(points, start + 1, ~(closing | closing << 1 | taken) & within, points, kept)
            taken = closing >> (size - 1)
        points[kept] = before_end
        left = kept + 1 - taken
        points[left] = end
        count, removed = left + 1, count - left - 1
        if 8 * removed < count:
            break
    return count, found


@inline
def _rising(values: Floats, start: int, ahead: int) -> int:
    """A bit for each of 64 values: whether the one so many places `ahead` is higher."""
    flags = _whole(0)
    for at in range(0, 64, 4):
        flags |= rises(values, start + at, ahead) << at
    return flags


@inline
def _keep_all(values: Floats, start: int, flags: int, out: Floats, count: int) -> int:
    """`keep` for a word of flags."""
    for at in range(0, _WORD, 4):
        count = keep(values, start + at, flags >> at & 15, out, count)
    return count


@step
def push(stack: Floats, depth: int, points: Floats, ends: Floats, found: int) -> tuple[int, int]:
    """Continue the residue ``stack[:depth]`` with `points`. Returns its depth, and the cycles in `ends`."""
    for i in range(len(points)):
        point = points[i]
        if depth > 0 and point == stack[_at(depth - 1)]:
            continue
        if depth > 1 and (point > stack[_at(depth - 1)]) == (stack[_at(depth - 1)] > stack[_at(depth - 2)]):
            depth -= 1  # The rise or fall goes on.
        while depth > 2:
            first, second = stack[_at(depth - 2)], stack[_at(depth - 1)]
            if not _encloses(stack[_at(depth - 3)], point, first, second):
                break
            ends[0, _at(found)], ends[1, _at(found)] = first, second
            found, depth = found + 1, depth - 2
        stack[_at(depth)] = point
        depth += 1
    return depth, found


@inline
def _encloses(before: float, after: float, first: float, second: float) -> bool:
    return (min(before, after) <= min(first, second)) & (max(before, after) >= max(first, second))


@step
def joining_cycles(residue: Floats, spare: Floats, ends: Floats) -> int:
    """The cycles that close each time a signal with this residue follows itself."""
    for i in range(len(residue)):
        spare[i] = residue[i]
    return push(spare, len(residue), residue, ends, _whole(0))[1]


@step
def open_ranges(residue: Floats, ends: Floats) -> int:
    """The half cycles of the residue."""
    for i in range(len(residue) - 1):
        ends[0, i], ends[1, i] = residue[i], residue[i + 1]
    return len(residue) - 1
