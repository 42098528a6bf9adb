"""The plane whose normal stress takes the most damage: a scan of all directions, then a finer search."""

from typing import NamedTuple

import numpy as np

from fatigue_desktop.core.damage.bound import harmless_range
from fatigue_desktop.core.damage.ceiling import Ceiling
from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.miner import miner_sums
from fatigue_desktop.core.damage.tally import NEARLY
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.core.sn_curve import Curve


def _hemisphere(count: int) -> Floats:
    """Evenly spread directions on a golden spiral."""
    z, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])


SCANNED = _hemisphere(110)
"""Planes about 14° apart."""
GAP = np.cos(np.radians(2 * 12))
"""Every plane is within 12° of a scanned one, so the scan finds at least this share of the largest range."""
_STARTS = 3
_NEIGHBOURS = np.abs(SCANNED @ SCANNED.T) > np.cos(np.radians(25))
_STEPS = np.radians(9 * 0.6 ** np.arange(7))
_AROUND = 6
_HOPEFUL, _ANOTHER_PEAK = 1.1, 1.01
"""Times the damage that was found: the hope that starts one more search, and what that must find."""
PLANES_PER_POINT = len(SCANNED) + _STARTS * len(_STEPS) * _AROUND


class _Scores(NamedTuple):
    """Of some planes."""

    score: Floats
    """The damage. In place of none stands a negative number that rises with the range and so leads on."""
    range: Floats
    """A bound, which is exact near the cut-off and above. It holds without a mean correction alone."""
    hope: Floats
    """The damage with the cycles near the cut-off."""


def critical_planes(
    tensors: Floats,
    duty: Duty,
    rule: Rule,
    progress: Progress = SILENT,
    ceiling: Ceiling | None = None,
    undamaged_too: bool = True,
) -> tuple[Floats, Floats]:
    """(P, cases, 6) tensors -> the damage (P,) and the normal (P, 3) of each point's critical plane.

    A `ceiling` saves counts and changes no result.
    Without `undamaged_too`, the search ends where the scan shows that no plane takes damage.
    """
    least = 0.0 if undamaged_too or rule.corrects_mean else GAP * rule.curve.cutoff_range
    scan = _scan(tensors, duty, rule, progress, ceiling, least)
    planes, best = _starts(scan.score)
    normals, own = SCANNED[planes], np.flatnonzero(scan.range.max(axis=1) >= least)
    best[own], normals[own] = _climb(tensors[own], best[own], normals[own], duty, rule, progress)
    best, normals = _highest(best, normals)

    # Cycles just below the cut-off on a scanned plane may pass it close by, and no score leads there.
    own = np.flatnonzero((scan.hope.max(axis=1) > _HOPEFUL * best) & (best > 0))
    start, unknown = SCANNED[scan.hope[own].argmax(axis=1), None], np.zeros((len(own), 1))
    other = _climb(tensors[own], unknown, start, duty, _lowered(rule), progress)[1].reshape(-1, 3)
    damage = miner_sums(tensors, own, other, duty, rule, progress, False).damage
    worse = damage > _ANOTHER_PEAK * best[own]
    best[own[worse]], normals[own[worse]] = damage[worse], other[worse]
    return np.maximum(best, 0), normals


def may_take(
    tensors: Floats, duty: Duty, rule: Rule, ceiling: Ceiling, level: float, progress: Progress = SILENT
) -> np.ndarray:
    """(P,) false where the scan shows that no plane at all takes the damage `level`.

    What is convex in the signal, and alike for its opposite, is on no plane greater than on the best scanned
    one under 1 / `GAP` times the loads. That holds for the rough spread, and for Miner's sum where the damage
    is convex in the range. With a mean correction the sum is not convex, so that step is then an estimate.
    """
    raised, spare = tensors / GAP, level / 10
    units, found = _unit_stresses(raised, SCANNED), np.zeros(len(tensors), bool)
    own = np.flatnonzero(ceiling.rough_spread(units).damage(duty, rule, spare) >= level)
    rule = rule._replace(curve=_covering(rule.curve))
    bounds = ceiling.spread(units[own]).damage(duty, rule, spare)
    likeliest = np.arange(len(SCANNED)) == bounds.argmax(axis=1)[:, None]
    for turn in (likeliest, ~likeliest):
        rows, planes = np.nonzero(turn & (bounds >= level) & ~found[own, None])
        damage = miner_sums(raised, own[rows], SCANNED[planes], duty, rule, progress, False).damage
        found[own[rows[damage >= level]]] = True
    return found


def _covering(curve: Curve) -> Curve:
    """A curve with so much more damage that a convex one lies between the two.

    The damage is a sum of power laws of the least slope m, each with a cut-off c. A ramp from c·m/(m + 1) up
    to the step makes such a law convex, and stays below the law that is cut off at its foot and touches it.
    """
    if not curve.cutoff_range and curve.lower_slope <= curve.slope:
        return curve
    m = min(curve.slope, curve.lower_slope)
    return curve._replace(
        knee_range=curve.knee_range * m / (m + 1),
        cutoff_range=curve.cutoff_range * m / (m + 1),
        knee_cycles=curve.knee_cycles / (1 - 1 / m) ** (m - 1),
    )


def likely_planes(tensors: Floats, covariance: Floats) -> Floats:
    """(P, 3) the scanned plane whose stress varies most, by the `covariance` of the channels."""
    units = _unit_stresses(tensors, SCANNED)
    return SCANNED[((units @ covariance) * units).sum(axis=-1).argmax(axis=1)]


def _lowered(rule: Rule) -> Rule:
    """The rule by which the cycles near the cut-off do damage too."""
    return rule._replace(curve=rule.curve._replace(cutoff_range=NEARLY * rule.curve.cutoff_range))


def _climb(
    tensors: Floats, best: Floats, normals: Floats, duty: Duty, rule: Rule, progress: Progress
) -> tuple[Floats, Floats]:
    """Better the (P, starts) scores and their normals on ever smaller rings of planes."""
    points = np.repeat(np.arange(len(tensors)), best.shape[1] * _AROUND)
    for level, step in enumerate(_STEPS if len(tensors) else ()):
        ring = _ring(normals, step, level / 2)
        units = _unit_stresses(tensors, ring.reshape(len(tensors), -1, 3)).reshape(len(points), -1)
        around = _scores(tensors, points, ring.reshape(-1, 3), units, duty, rule, progress).score
        best, normals = _highest(
            np.dstack([best, around.reshape(ring.shape[:-1])]), np.concatenate([normals[:, :, None], ring], 2)
        )
    return best, normals


def _scan(
    tensors: Floats, duty: Duty, rule: Rule, progress: Progress, ceiling: Ceiling | None, least: float
) -> _Scores:
    """(P, planes) each.

    A plane is left out, with a score of −∞, if the `ceiling` shows that no search starts there, or that no
    range of its point reaches `least`.
    """
    units = _unit_stresses(tensors, SCANNED)
    found, waiting = np.zeros((3, *units.shape[:2])), np.ones(units.shape[:2], bool)
    scan, bounds, wanted = _Scores(*found), np.full(waiting.shape, np.inf), waiting.copy()
    scan.score[:] = -np.inf
    if ceiling:
        spread = ceiling.spread(units)
        bounds, wanted[:] = spread.damage(duty, _lowered(rule)), False
        waiting[spread.range.max(axis=1) < least] = False
        np.put_along_axis(wanted, _starts(bounds)[0], True, 1)
    while (wanted := wanted & waiting).any():
        points, planes = np.nonzero(wanted)
        found[:, wanted] = _scores(
            tensors, points, SCANNED[planes], units[wanted], duty, rule, progress, NEARLY
        )
        waiting &= ~wanted
        wanted = bounds >= _starts(scan.score)[1][:, -1:]
    return scan


def _scores(
    tensors: Floats,
    points: Ints,
    normals: Floats,
    units: Floats,
    duty: Duty,
    rule: Rule,
    progress: Progress,
    share: float = 1.0,
) -> _Scores:
    """At each of `points` on its normal, whose unit stresses are given.

    A plane is counted if its range may reach this `share` of the cut-off.
    """
    # Not `@`, for which BLAS would start threads of its own beside ours.
    middle = np.einsum("pc,c->p", units, (duty.high + duty.low) / 2)
    reach = np.einsum("pc,c->p", np.abs(units), (duty.high - duty.low) / 2)
    ranges, harmless = 2 * reach, harmless_range(rule, middle - reach, middle + reach)
    scores, hopes, live = -1 - 1 / (1 + ranges), np.zeros(len(points)), ranges >= harmless
    rows = np.flatnonzero(ranges >= share * harmless)
    sums = miner_sums(tensors, points[rows], normals[rows], duty, rule, progress, False)
    found = np.where(sums.damage > 0, sums.damage, -1 / (1 + sums.largest))
    scores[rows], ranges[rows] = np.where(live[rows], found, scores[rows]), sums.largest
    hopes[rows] = sums.damage + sums.near
    return _Scores(scores, ranges, hopes)


def _unit_stresses(tensors: Floats, normals: Floats) -> Floats:
    """(P, planes, cases) the normal stress of each unit case."""
    products = normals[..., [0, 1, 2, 0, 1, 0]] * normals[..., [0, 1, 2, 1, 2, 2]] * [1, 1, 1, 2, 2, 2]
    return products @ tensors.swapaxes(1, 2)


def _starts(scores: Floats) -> tuple[Ints, Floats]:
    """The best scanned planes that lie well apart, (P, starts), and their scores."""
    left, planes, best = scores, [], []
    for _ in range(_STARTS):
        planes.append(left.argmax(axis=1))
        best.append(left.max(axis=1))
        left = np.where(_NEIGHBOURS[planes[-1]], -np.inf, left)
    return np.column_stack(planes), np.column_stack(best)


def _ring(normals: Floats, angle: float, phase: float) -> Floats:
    """(..., 3) -> (..., around, 3) directions at `angle` from each normal."""
    across = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=-1)])
    across /= np.linalg.norm(across, axis=-1, keepdims=True)
    turns = (np.arange(_AROUND)[:, None] + phase) * 2 * np.pi / _AROUND
    aside = np.cos(turns) * across[..., None, :] + np.sin(turns) * np.cross(normals, across)[..., None, :]
    return np.cos(angle) * normals[..., None, :] + np.sin(angle) * aside


def _highest(scores: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """The best along the last axis of `scores`, with its normal."""
    at = scores.argmax(axis=-1)[..., None, None]
    return scores.max(axis=-1), np.take_along_axis(normals, at, -2)[..., 0, :]
