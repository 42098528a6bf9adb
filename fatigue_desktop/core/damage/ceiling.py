"""Upper bounds of the damage of any weighted sum of the channels, from counts that all points share.

For p ≥ 1, the variation (Σ n·Δσ^p)^(1/p) over the rainflow cycles of a signal obeys the triangle inequality,
and so does its peak. The normal stress on a plane is Σ aᵢ·fᵢ(t). Both are therefore convex in the weights a,
and interpolating between weights that were counted never gives too little. Any power law that lies above the
S-N curve's damage turns a variation into a bound.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fatigue_desktop.core.damage.bound import MARGIN, harmless_range
from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.miner import miner_sums
from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.progress import SILENT, Progress, map_chunks
from fatigue_desktop.core.sn_curve import Curve
from fatigue_desktop.core.structure.lanes import kernel

NO_DAMAGE = 1e-30
"""The least that a bound is, which also covers rounding where channels cancel."""
_FINEST, _MOST_CORNERS = 5, 120_000
"""Of a grid: the cells along an edge, and its size."""
_CHUNK_SAMPLES = 1_000_000
BOUNDING = "Bounding the damage on all planes"


class Spread(NamedTuple):
    """Bounds of some signals, in arrays of one shape."""

    low: Floats
    high: Floats
    range: Floats
    variations: dict[float, Floats]
    """By power."""

    def damage(self, duty: Duty, rule: Rule, spare: float = NO_DAMAGE) -> Floats:
        """At least their damage. `spare` is set aside for the smallest cycles."""
        curve, spare = rule.curve, max(spare, NO_DAMAGE)
        floor = float(curve.stress_range(float(np.diff(duty.starts) @ duty.repeats) / 2 / spare))
        corners = np.array([floor, max(floor, curve.knee_range)])
        least = harmless_range(rule, np.minimum(self.low, 0), np.maximum(self.high, 0), floor)
        bound = np.full(least.shape, np.inf)
        with np.errstate(all="ignore"):
            for power, variation in self.variations.items():
                if power >= curve.slope:
                    endured = (corners * curve.cycles(corners) ** (1 / power)).min()
                    bound = np.fmin(bound, (variation * (floor / endured) / least) ** power)
        return np.where(self.range < harmless_range(rule, self.low, self.high), 0.0, spare + bound)


class _Grid(NamedTuple):
    """Counts of a few channels, with weights on the surface of a cube."""

    to_cube: Floats
    """(all cases, axes) from weights to axes along which the signals are about unrelated and of one size."""
    cells: int
    """Along an edge."""
    values: Floats
    """(corners, 2 + powers) the rise above the middle, the fall below it, and the variations."""
    gains: Floats
    """(2 + powers,) the most that an interpolated value can be, over its distance from the cube's centre."""

    @classmethod
    def of(cls, duty: Duty, cases: Ints, cells: int, powers: list[float], progress: Progress) -> "_Grid":
        low, high = duty.low[cases], duty.high[cases]
        size = (high - low)[:, None] / 2
        channels = (duty.channels[cases] - (high + low)[:, None] / 2) / size
        own = duty._replace(channels=channels, low=channels.min(axis=1), high=channels.max(axis=1))
        balancing = _balancing(channels)
        steps = np.indices((cells + 1,) * len(cases)).reshape(len(cases), -1).T
        half = np.flatnonzero(((steps == 0) | (steps == cells)).any(axis=1)[: len(steps) // 2])
        corners = 2 * steps / cells - 1
        weights = corners[half] @ np.linalg.inv(balancing).T
        chunk = 1 + _CHUNK_SAMPLES // (duty.samples() + 400)
        parts = map_chunks(
            lambda rows: _counted(weights[rows], own, powers, progress), len(half), chunk, progress, BOUNDING
        )
        values = np.zeros((len(steps), 2 + len(powers)))
        values[half] = np.concatenate(parts) * (1 + MARGIN)
        values[-1 - half] = values[half][:, [1, 0, *range(2, values.shape[1])]]  # The signal upside down.
        # On a face, the mean square distance of a simplex's corners exceeds that of a place by at most this.
        excess = (len(cases) - 1) / cells**2
        gains = (values / np.maximum(np.linalg.norm(corners, axis=1), 1)[:, None]).max(axis=0)
        to_cube = np.eye(len(duty.channels))[:, cases] @ (size * balancing.T)
        return cls(to_cube, cells, values, gains * np.sqrt(1 + excess))


class Ceiling(NamedTuple):
    """The grids of all channels that vary. The bounds of several grids add up."""

    powers: list[float]
    middle: Floats
    """(cases,) of each channel."""
    grids: list[_Grid]

    @classmethod
    def of(
        cls, duty: Duty, powers: Iterable[float], counts: int = 0, progress: Progress = SILENT
    ) -> "Ceiling":
        """As tight as that many `counts` allow. With none, each channel is a grid of its own."""
        powers, varying = sorted(set(powers)), np.flatnonzero(duty.high > duty.low)
        parts, cells = _layout(len(varying), counts // max(len(powers), 1))
        grids = [
            _Grid.of(duty, cases, cells, powers, progress.part(number / parts, (number + 1) / parts))
            for number, cases in enumerate(np.array_split(varying, parts) if parts else ())
        ]
        return cls(powers, (duty.high + duty.low) / 2, grids)

    def spread(self, weights: Floats) -> Spread:
        """Of the signals with these (P, planes, cases) weights."""
        found = np.zeros((*weights.shape[:-1], 2 + len(self.powers)))
        for grid in self.grids:
            places = (weights @ grid.to_cube).reshape(-1, grid.to_cube.shape[1])
            _add_interpolated(places, grid.cells, grid.values, found.reshape(-1, found.shape[-1]))
        middle = weights @ self.middle
        return self._around(middle, middle, found)

    def rough_spread(self, weights: Floats) -> Spread:
        """(P,) for all planes of each point at once. It is looser and much cheaper.

        It treats a signal and its opposite alike, and is convex in the weights.
        """
        found = np.zeros((len(weights), 2 + len(self.powers)))
        for grid in self.grids:
            places = weights @ grid.to_cube
            found += np.sqrt(np.einsum("pnc,pnc->pn", places, places).max(axis=1))[:, None] * grid.gains
        middle = np.abs(weights @ self.middle).max(axis=1)
        return self._around(-middle, middle, found)

    def _around(self, low: Floats, high: Floats, found: Floats) -> Spread:
        rise, fall, *variations = np.moveaxis(found, -1, 0)
        return Spread(low - fall, high + rise, rise + fall, dict(zip(self.powers, variations, strict=True)))


def _layout(channels: int, corners: int) -> tuple[int, int]:
    """The fewest grids that need no more `corners` to be counted, and the most cells along their edges."""
    for parts in range(1, channels):
        axes = -(-channels // parts)
        for cells in range(_FINEST, 1, -1):
            size, inner = (cells + 1) ** axes, (cells - 1) ** axes
            if size <= _MOST_CORNERS and parts * (size - inner) <= 2 * corners:
                return parts, cells
    return channels, 1


def _balancing(channels: Floats) -> Floats:
    """The root of their covariance, kept invertible where channels repeat each other."""
    covariance = np.atleast_2d(np.cov(channels, ddof=0))
    size = np.sqrt(np.diag(covariance))
    values, axes = np.linalg.eigh(covariance / np.outer(size, size))
    return (axes * np.sqrt(np.abs(values) + 1e-4)) @ axes.T * size


def _counted(weights: Floats, duty: Duty, powers: list[float], progress: Progress) -> Floats:
    """(n, channels) -> (n, 2 + powers) as in `_Grid.values`."""
    signals = np.einsum("pc,ct->pt", weights, duty.channels)  # With `@`, BLAS would start its own threads.
    rise, fall = signals.max(axis=1), -signals.min(axis=1)
    size = np.where(rise + fall > 0, rise + fall, 1.0)  # With a largest range of 1, no power overflows.
    tensors = (weights / size[:, None])[..., None] * np.eye(6)[0]
    along_x = np.arange(len(size)), np.tile(np.eye(3)[0], (len(size), 1))
    found = [rise, fall]
    for power in powers:
        rule = Rule.of(Curve(1.0, 1.0, power, power, 0.0))
        found.append(size * miner_sums(tensors, *along_x, duty, rule, progress, False).damage ** (1 / power))
    return np.column_stack(found)


@kernel
def _add_interpolated(places: Floats, cells: int, values: Floats, found: Floats) -> None:
    """Scale each row of `places` onto the cube, and interpolate in Kuhn's simplex of its cell.

    That runs from the cell's lowest corner along one axis after the other, by falling place within the cell.
    """
    axes = places.shape[1]
    within, strides = np.empty(axes), np.empty(axes, np.int64)
    shares, steps = np.zeros(axes + 1), np.zeros(axes + 1, np.int64)
    for row in range(len(places)):
        size, corner, stride, before = 1e-300, 0, 1, 1.0
        for axis in range(axes):
            size = max(size, abs(places[row, axis]))
        for axis in range(axes):
            at = (places[row, axes - 1 - axis] / size + 1) * (cells / 2)
            cell = max(min(int(at), cells - 1), 0)
            within[axis], strides[axis] = at - cell, stride
            corner, stride = corner + cell * stride, stride * (cells + 1)
        for axis in range(axes):
            rank = 0
            for k in range(axes):
                rank += (within[k] > within[axis]) | ((within[k] == within[axis]) & (k < axis))
            shares[rank], steps[rank] = within[axis], strides[axis]
        for k in range(axes + 1):
            for column in range(found.shape[1]):
                found[row, column] += size * (before - shares[k]) * values[corner, column]
            before, corner = shares[k], corner + steps[k]
