"""The projection methods of Yang et al. (2015).

Each takes principal `values` (cases, P, 3) and `axes` (cases, P, 3, 3), and returns a row per point:
σmax, σmin, their two cases, and the direction. Of tied maxima, the one with the lowest σmin counts.
"""

import numpy as np

from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.stand_in import run_soonest, stands_in
from fatigue_desktop.core.structure.eigen import extremes_in_plane
from fatigue_desktop.core.structure.lanes import Tensor, Vector, combined, dot, inline, kernel, step, unit
from fatigue_desktop.core.structure.vectors import higher, lower

SPHERICAL, TRADITIONAL, NORMAL = 0, 1, 2
TIE = 1e-6
"""Maxima tie within this share of the point's largest stress."""


def direction_group(degrees: float) -> Floats:
    """The paper's directions at steps of `degrees`, without the poles: 612 at 10°."""
    levels = np.ceil(90 / degrees - 1e-9) - 1
    alpha, gamma = np.radians(
        np.meshgrid(np.arange(0, 360 - 1e-9, degrees), degrees * np.arange(-levels, levels + 1))
    )
    group = np.stack([np.sin(alpha) * np.cos(gamma), np.cos(alpha) * np.cos(gamma), np.sin(gamma)], axis=-1)
    return group.reshape(-1, 3)


def equation_4(values: Floats, axes: Floats, directions: Floats) -> Floats:
    """Σσᵢ|nᵢ·n| of one stress state, for (D, 3) directions."""
    return np.abs(directions @ axes.T) @ values


@inline
def _projected(values: Floats, axes: Floats, case: int, point: int, n: Vector, rule: int) -> float:
    """Eq. (4), Eq. (3) or the normal stress."""
    total = 0.0
    for i in range(3):
        cos = axes[case, point, i, 0] * n[0] + axes[case, point, i, 1] * n[1] + axes[case, point, i, 2] * n[2]
        share = abs(cos) if rule == SPHERICAL else cos if rule == TRADITIONAL else cos * cos
        total += values[case, point, i] * share
    return total


@step
def _offer(
    values: Floats, axes: Floats, case: int, point: int, peak: float, n: Vector, rule: int, out: Floats
) -> None:
    """Keep this maximum if its minimum is the lowest so far. Eq. (3) leaves out the governing case."""
    low, low_case = np.inf if rule == TRADITIONAL and len(values) > 1 else peak, case
    for other in range(len(values)):
        stress = _projected(values, axes, other, point, n, rule)
        below = (stress < low) & (other != case)
        low, low_case = stress if below else low, other if below else low_case
    if low < out[point, 1]:
        out[point, 0], out[point, 1], out[point, 2], out[point, 3] = peak, low, case, low_case
        out[point, 4], out[point, 5], out[point, 6] = n


@inline
def _peak(values: Floats, case: int, point: int, rule: int) -> float:
    return peak_of((values[case, point, 0], values[case, point, 1], values[case, point, 2]), rule)


@inline
def peak_of(values: Vector, rule: int) -> float:
    """The maximum over all directions, from descending principal stresses."""
    positive = higher(values[0], 0.0), higher(values[1], 0.0), higher(values[2], 0.0)
    return np.sqrt(dot(positive, positive)) + lower(values[0], 0.0) if rule == SPHERICAL else values[0]


@inline
def is_repeated(values: Vector, tie: float, rule: int) -> bool:
    """Whether the maximum is reached on a whole plane. For Eq. (4) that takes σ₁ = σ₂ = 0."""
    if rule == NORMAL:
        return values[0] - values[1] <= tie
    return higher(abs(values[0]), abs(values[1] if rule == SPHERICAL else values[2])) <= tie


@inline
def _mixed(axes: Floats, case: int, point: int, weights: Vector, signs: int) -> Vector:
    """The unit vector along Σ±weightᵢ·nᵢ; two bits of `signs` choose among its four directions."""
    a, b, c = weights[0], -weights[1] if signs & 1 else weights[1], -weights[2] if signs & 2 else weights[2]
    scale = 1 / np.sqrt(a * a + b * b + c * c)
    return (
        scale * (a * axes[case, point, 0, 0] + b * axes[case, point, 1, 0] + c * axes[case, point, 2, 0]),
        scale * (a * axes[case, point, 0, 1] + b * axes[case, point, 1, 1] + c * axes[case, point, 2, 1]),
        scale * (a * axes[case, point, 0, 2] + b * axes[case, point, 1, 2] + c * axes[case, point, 2, 2]),
    )


@step
def _offer_ties(
    values: Floats, axes: Floats, case: int, point: int, tie: float, rule: int, out: Floats
) -> None:
    """Where σ₁ is repeated, all directions of its plane or space tie: offer the most compressed."""
    peak, everywhere = out[point, 0], values[case, point, 0] - values[case, point, 2] <= tie
    u, v = _mixed(axes, case, point, (1.0, 0.0, 0.0), 0), _mixed(axes, case, point, (0.0, 1.0, 0.0), 0)
    for other in range(len(values)):
        first, second, third = values[other, point, 0], values[other, point, 1], values[other, point, 2]
        n = _mixed(axes, other, point, (0.0, 0.0, 1.0), 0)
        if not everywhere:
            n = extremes_in_plane(_tensor(values, axes, other, point), u, v)[1]
        _offer(values, axes, case, point, peak, n, rule, out)
        for signs in range(4 if rule == SPHERICAL and second < 0 else 0):
            n = _mixed(axes, other, point, (max(-first, 0.0), -second, -third), signs)
            n = n if everywhere else combined(dot(n, u), u, dot(n, v), v)
            if dot(n, n) > 1e-12:
                _offer(values, axes, case, point, peak, unit(n), rule, out)


@inline
def _tensor(values: Floats, axes: Floats, case: int, point: int) -> Tensor:
    normal = shear = (0.0, 0.0, 0.0)
    for i in range(3):
        x, y, z = axes[case, point, i, 0], axes[case, point, i, 1], axes[case, point, i, 2]
        normal = combined(1.0, normal, values[case, point, i], (x * x, y * y, z * z))
        shear = combined(1.0, shear, values[case, point, i], (x * y, y * z, x * z))
    return normal + shear


def project(values: Floats, axes: Floats, rule: int) -> Floats:
    """Eq. (4) has its exact maximum √Σ⟨σᵢ⟩² at n ∝ Σ±⟨σᵢ⟩nᵢ. The other rules follow the largest σ₁."""
    if not values.size or stands_in(_project, 1e-7 * values.size):
        return _project_in_numpy(values, axes, rule)
    return _project(values, axes, rule)


def _project_in_numpy(values: Floats, axes: Floats, rule: int) -> Floats:
    """The points with a whole plane of maxima are left to the kernel's source."""
    first, second, third = np.moveaxis(values, -1, 0)
    positive, out = np.maximum(values, 0), np.full((values.shape[1], 7), np.inf)
    peaks = np.linalg.norm(positive, axis=-1) + np.minimum(first, 0) if rule == SPHERICAL else first
    top = peaks.max(axis=0)
    tie = TIE * np.maximum(-third.min(axis=0), top)
    governs = peaks >= top - tie
    for case, rows in enumerate(map(np.flatnonzero, governs)):
        spread = (second[case, rows, None] > 0) & (rule == SPHERICAL)
        weights, own_values, own_axes = (
            np.where(spread, positive[case, rows], (1, 0, 0)),
            values[:, rows],
            axes[:, rows],
        )
        for signs in ((1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1))[: 4 if spread.any() else 1]:
            n = (
                np.einsum("pi,pij->pj", weights * signs, own_axes[case])
                / np.linalg.norm(weights, axis=1)[:, None]
            )
            cos = np.einsum("cpij,pj->cpi", own_axes, n)
            shares = np.abs(cos) if rule == SPHERICAL else cos if rule == TRADITIONAL else cos * cos
            stresses = np.einsum("cpi,cpi->cp", own_values, shares)
            stresses[case] = np.inf if rule == TRADITIONAL and len(values) > 1 else top[rows]
            low = stresses.min(axis=0)
            low_case = np.where(low < stresses[case], stresses.argmin(axis=0), case)
            offered, below = (
                np.column_stack([top[rows], low, np.full(len(rows), case), low_case, n]),
                low < out[rows, 1],
            )
            out[rows[below]] = offered[below]
    apart = (
        first - second
        if rule == NORMAL
        else np.maximum(abs(first), abs(second if rule == SPHERICAL else third))
    )
    if len(rows := np.flatnonzero((governs & (apart <= tie)).any(axis=0) & (tie > 0))):
        seconds = 2e-5 * governs[:, rows].sum() * len(values) * (len(values) + 5)
        out[rows] = run_soonest(_project, seconds, values[:, rows].copy(), axes[:, rows].copy(), rule)
    return out


@kernel
def _project(values: Floats, axes: Floats, rule: int) -> Floats:
    cases, count, _ = values.shape
    out, peaks = np.full((count, 7), np.inf), np.empty(cases)
    for point in range(count):
        top, size = -np.inf, 0.0
        for case in range(cases):
            peaks[case] = _peak(values, case, point, rule)
            top, size = max(top, peaks[case]), max(size, -values[case, point, 2])
        tie = TIE * max(size, top)
        for case in range(cases):
            if peaks[case] < top - tie:
                continue
            first, second, third = values[case, point, 0], values[case, point, 1], values[case, point, 2]
            spread = rule == SPHERICAL and second > 0
            weights = (first, second, max(third, 0.0)) if spread else (1.0, 0.0, 0.0)
            for signs in range(1 if not spread else 4 if third > 0 else 2):
                _offer(values, axes, case, point, top, _mixed(axes, case, point, weights, signs), rule, out)
            if is_repeated((first, second, third), tie, rule):
                _offer_ties(values, axes, case, point, tie, rule, out)
    return out


@kernel
def scan(values: Floats, axes: Floats, group: Floats) -> Floats:
    """Eq. (4) on a direction group. A case whose exact maximum is too low is skipped."""
    cases, count, _ = values.shape
    out, found = np.full((count, 7), np.inf), np.empty((cases, len(group)))
    for point in range(count):
        top = -np.inf
        for case in range(cases):
            found[case] = -np.inf
            if _peak(values, case, point, SPHERICAL) >= top - 0.01 * abs(top):
                for j in range(len(group)):
                    n = (group[j, 0], group[j, 1], group[j, 2])
                    found[case, j] = _projected(values, axes, case, point, n, SPHERICAL)
                    top = max(top, found[case, j])
        for case in range(cases):
            for j in range(len(group)):
                if found[case, j] >= top - TIE * abs(top):
                    _offer(
                        values,
                        axes,
                        case,
                        point,
                        top,
                        (group[j, 0], group[j, 1], group[j, 2]),
                        SPHERICAL,
                        out,
                    )
    return out
