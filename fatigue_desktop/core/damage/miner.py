"""The fused kernel: superposition, reduction, rainflow and Miner's sum, a block of samples at a time."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.fours import SPARE
from fatigue_desktop.core.damage.rainflow import (
    close_inner,
    joining_cycles,
    open_ranges,
    push,
    turning_points,
)
from fatigue_desktop.core.damage.signal import Source, aim_at, source_of, stress_block
from fatigue_desktop.core.damage.tally import DAMAGE, LARGEST, LISTED, NEAR, Tally, add
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.core.structure.lanes import kernel, step

_CALL_SAMPLES = 4_000_000
"""Samples between two questions whether to stop."""
_PIECE = 1600
"""Samples that are counted at once."""
_SEARCH, _BOTH_RESIDUES, _LIST = range(3)
"""What a count is for: the damage alone, that of the other residue too, or the cycles in their order."""


class Sums(NamedTuple):
    """Miner's sums of some signals in one duty cycle."""

    damage: Floats
    """With the residue as the duty cycle has it."""
    largest: Floats
    """The largest equivalent range."""
    half: Floats
    closed: Floats
    """The damage with the residue as half cycles, and closed by repeating."""
    near: Floats
    """The damage that the cycles just below the cut-off would add without it."""


@dataclass(frozen=True, eq=False)
class Cycles:
    """The counted cycles of one point in one duty cycle. Stresses are in MPa."""

    range: Floats
    mean: Floats
    equivalent: Floats
    """The range that meets the S-N curve; infinite for a mean beyond the diagram."""
    count: Floats
    damage: Floats
    section: Ints
    """The section that holds the cycle, or the number of sections for the joins and the residue."""


class _Space(NamedTuple):
    """All that a count writes to, so that it need not allocate."""

    signal: Floats
    stacks: Floats
    """The residue of a section, that of all so far, and a spare."""
    tally: Tally


@register_jitable
def _space(room: int, listed: Floats) -> _Space:
    tally = Tally(np.empty((4, 2 * room)), np.empty(4), listed)
    return _Space(np.empty(_PIECE + SPARE), np.empty((3, 2 * room)), tally)


@step
def _sections(source: Source, duty: Duty, rule: Rule, aim: int, stop: Floats, space: _Space) -> int:
    """Count as if all passes of all sections were written out as one signal, and leave its residue.

    A section is counted once. Its residue gives the cycles between its passes, and then joins the residue
    of the sections before it. Returns the depth of that, or 0 if room is short or ``stop[0]`` was set.
    """
    tally, stack, whole, spare = space.tally, space.stacks[0], space.stacks[1], space.stacks[2]
    whole_depth, zero, ends, no = np.int64(0), np.int64(0), tally.batch, np.bool_(False)
    for section in range(len(duty.repeats)):
        depth, end, repeats = zero, duty.starts[section + 1], duty.repeats[section]
        for start in range(duty.starts[section], end, _PIECE):
            if stop[0] or 2 * (whole_depth + depth + _PIECE) > len(stack):
                return 0
            signal = space.signal[: min(_PIECE, end - start)]
            stress_block(source, duty, start, signal)
            count, found = turning_points(signal), zero
            if aim != _LIST:
                count, found = close_inner(signal[:count], ends)
            depth, found = push(stack, depth, signal[:count], ends, found)
            add(tally, found, repeats, section, rule, no)
        if repeats > 1:
            add(tally, joining_cycles(stack[:depth], spare, ends), repeats - 1, section, rule, no)
        whole_depth, found = push(whole, whole_depth, stack[:depth], ends, zero)
        add(tally, found, 1.0, len(duty.repeats), rule, no)
    return int(whole_depth)


@step
def _add_residue(space: _Space, depth: int, closed: bool, joins: int, rule: Rule) -> None:
    residue, ends, found = space.stacks[1][:depth], space.tally.batch, 1
    if depth == 1:
        ends[0, 0] = ends[1, 0] = residue[0]
    else:
        found = joining_cycles(residue, space.stacks[2], ends) if closed else open_ranges(residue, ends)
    add(space.tally, found, 1.0 if closed else 0.5, joins, rule, depth == 1)


@kernel
def _count(
    tensors: Floats,
    points: Ints,
    normals: Floats,
    duty: Duty,
    rule: Rule,
    aim: int,
    listed: Floats,
    stop: Floats,
) -> Floats:
    """A row of `Sums` and the number of cycles for each point. Setting ``stop[0]`` ends it."""
    found, room, joins = np.zeros((len(points), 6)), 2 * _PIECE, len(duty.repeats)
    space, source, i = _space(room, listed), source_of(tensors.shape[1]), 0
    while i < len(points) and not stop[0]:
        aim_at(source, tensors[points[i]], normals[i], duty)
        sums, row = space.tally.sums, found[i]
        sums[DAMAGE] = sums[LARGEST] = sums[LISTED] = sums[NEAR] = 0
        depth = _sections(source, duty, rule, aim, stop, space)
        if depth == 0:
            room *= 4
            space = _space(room, listed)
            continue
        inner = sums[DAMAGE]
        _add_residue(space, depth, duty.closed, joins, rule)
        row[0], row[1], row[4], row[5] = sums[DAMAGE], sums[LARGEST], sums[NEAR], sums[LISTED]
        if aim == _BOTH_RESIDUES:
            sums[DAMAGE] = inner
            _add_residue(space, depth, not duty.closed, joins, rule)
            row[2], row[3] = (sums[DAMAGE], row[0]) if duty.closed else (row[0], sums[DAMAGE])
        i += 1
    return found


def miner_sums(
    tensors: Floats,
    points: Ints,
    normals: Floats,
    duty: Duty,
    rule: Rule,
    progress: Progress = SILENT,
    both_residues: bool = True,
) -> Sums:
    """The sums of each pair of a row of `tensors` and a normal.

    `tensors` is (P, cases, 6), and `normals` (len(points), 3). `progress` is asked only whether to stop.
    Without `both_residues`, `half` and `closed` are left at zero.
    """
    found, size = np.empty((len(points), 6)), max(_CALL_SAMPLES // (duty.samples() + 400), 1)
    watch, stop = Progress(cancelled=progress.cancelled), np.zeros(1)
    aim, unlisted = _BOTH_RESIDUES if both_residues else _SEARCH, np.empty((0, 6))
    for start in range(0, len(points), size):
        watch(0.0)
        rows = slice(start, start + size)
        count = partial(_count, tensors, points[rows], normals[rows], duty, rule, aim, unlisted, stop)
        found[rows] = count() if duty.samples() < _CALL_SAMPLES else _watched(count, stop, watch)
    return Sums(*found.T[:5])


def _watched(count: Callable[[], Floats], stop: Floats, watch: Progress) -> Floats:
    """One signal is too long to wait for, so it is counted on another thread while this one watches."""
    with ThreadPoolExecutor(1, thread_name_prefix="chunk") as pool:
        counting = pool.submit(count)
        try:
            while not wait([counting], 0.02).done:
                watch(0.0)
        except BaseException:
            stop[0] = 1
            raise
    return counting.result()


def counted_cycles(tensors: Floats, normal: Floats, duty: Duty, rule: Rule) -> Cycles:
    """The cycles that `miner_sums` adds up for one point's (cases, 6) tensors."""
    one = np.array(tensors[None]), np.zeros(1, np.int64), np.array(normal[None])
    count_into = partial(_count, *one, duty, rule, _LIST)
    listed = np.empty((int(count_into(np.empty((0, 6)), np.zeros(1))[0, -1]), 6))
    count_into(listed, np.zeros(1))
    size, mean, equivalent, count, damage, section = listed[(listed[:, 0] > 0) | (listed[:, 2] == inf)].T
    return Cycles(size, mean, equivalent, count, damage, section.astype(int))
