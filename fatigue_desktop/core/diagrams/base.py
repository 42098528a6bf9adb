"""A limit diagram: a fatigue curve with its static limits and safety factor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf, nextafter

import numpy as np
from numpy.typing import ArrayLike

from fatigue_desktop.core.diagrams.curves import Curve
from fatigue_desktop.core.diagrams.polyline import Lookup, cut_at_yield, interpolate, ratio_table, trace
from fatigue_desktop.core.field import Floats

_EXACT = 2e-7
_BLOCK = 16_384


@dataclass(frozen=True)
class LimitDiagram:
    """A limit in the Haigh plane, with all factors applied.

    Stresses are in MPa. Arrays broadcast; float32 arrays give float32, computed in float64.
    """

    curve: Curve
    tensile_strength: float = inf
    """No mean from here on is endured."""
    yield_strength: float = inf
    """Limits |σm| + σa."""
    safety_factor: float = 1.0
    """Shrinks the whole diagram towards the origin."""

    def allowable_amplitude(self, mean: ArrayLike) -> Floats:
        """The largest amplitude that is endured at `mean`; 0 where the mean is beyond the diagram."""
        return _in_blocks(lambda means, _: self._allowable(means), mean, 0.0)

    def utilisation(self, mean: ArrayLike, amplitude: ArrayLike, constant_ratio: bool = False) -> Floats:
        """Amplitude over allowable amplitude: above 1 fails. Never negative or NaN.

        A mean beyond the diagram gives infinity at constant mean, whatever the amplitude,
        and a finite value above 1 at constant R.
        """
        if constant_ratio:
            return _in_blocks(partial(interpolate, self._ratio_lookup), mean, amplitude)
        return _in_blocks(self._at_constant_mean, mean, amplitude)

    def equivalent_amplitude(self, mean: ArrayLike, amplitude: ArrayLike) -> Floats:
        """The amplitude at R = −1 that does the same fatigue damage; infinite for a mean beyond the diagram.

        Each model keeps its own definition, such as σa/(1 − σm/Rm) or √(σmax·σa). Yield is no part of it.
        """
        return _in_blocks(partial(interpolate, self.equivalent_lookup), mean, amplitude)

    def mean_limits(self) -> tuple[float, float]:
        """The lowest and highest mean of the diagram; infinite on an open side."""
        low, high = self._span()
        return low / self.safety_factor, high / self.safety_factor

    def outline(self, lowest: float | None = None, tolerance: float = 1e-4) -> tuple[Floats, Floats]:
        """Means and amplitudes along the limit, from compression to tension, with ends on the mean axis.

        An open compressive side stops in the air at `lowest`, by default the mirror of the highest mean.
        """
        low, high = self.mean_limits()
        start = low if low > -inf else -high if lowest is None else min(lowest, -1e-3 * high)
        means, amplitudes = self._polyline(tolerance, start * self.safety_factor)
        if low > -inf and amplitudes[0] > 0:
            means, amplitudes = np.append(means[0], means), np.append(0.0, amplitudes)
        if amplitudes[-1] > 0:
            means, amplitudes = np.append(means, means[-1]), np.append(amplitudes, 0.0)
        return means, amplitudes

    def lookup(self, constant_ratio: bool = False, tolerance: float = _EXACT) -> Lookup:
        """What makes `kernel.evaluate` return the utilisation; the limit is within `tolerance`·σc."""
        if constant_ratio:
            return Lookup(*ratio_table(*self._polyline(tolerance), *self.mean_limits()), True, -inf, inf)
        return Lookup(*self._polyline(tolerance), False, *self._endured_means())

    @cached_property
    def equivalent_lookup(self) -> Lookup:
        """What makes `kernel.evaluate` return the equivalent reversed amplitude."""
        knots, along_ratio = self.curve.knots(), self.curve.scales_along_ratio()
        x, y = trace(self.curve, knots[0], knots[-1], _EXACT)
        reversed_limit = np.interp(0.0, x, y)
        if along_ratio:
            x, y = ratio_table(x, y, knots[0], knots[-1])
            return Lookup(x, y * reversed_limit, True, *self._endured_means())
        return Lookup(x / self.safety_factor, y / reversed_limit, False, *self._endured_means())

    @cached_property
    def _ratio_lookup(self) -> Lookup:
        return self.lookup(constant_ratio=True)

    def _span(self) -> tuple[float, float]:
        knots = self.curve.knots()
        return max(knots[0], -self.yield_strength), min(knots[-1], self.tensile_strength, self.yield_strength)

    def _endured_means(self) -> tuple[float, float]:
        low, high = self.mean_limits()
        return low, min(high, nextafter(self.tensile_strength / self.safety_factor, 0))

    def _polyline(self, tolerance: float, lowest: float = -inf) -> tuple[Floats, Floats]:
        low, high = self._span()
        means, amplitudes = trace(self.curve, max(low, lowest), high, tolerance)
        if self.yield_strength < inf:
            means, amplitudes = cut_at_yield(means, amplitudes, self.yield_strength)
        return means / self.safety_factor, amplitudes / self.safety_factor

    def _allowable(self, mean: Floats) -> Floats:
        low, high = self._endured_means()
        nominal = mean * self.safety_factor
        amplitude = self.curve.amplitude(nominal)
        if self.yield_strength < inf:
            amplitude = np.minimum(amplitude, self.yield_strength - np.abs(nominal))
        return np.where((mean >= low) & (mean <= high) & (amplitude > 0), amplitude / self.safety_factor, 0.0)

    def _at_constant_mean(self, mean: Floats, amplitude: Floats) -> Floats:
        return np.fmin(amplitude / self._allowable(mean), inf)  # fmin turns 0/0 into infinity.


def _in_blocks(work: Callable[[Floats, Floats], Floats], mean: ArrayLike, amplitude: ArrayLike) -> Floats:
    """`work` on float64 blocks that stay in the processor's cache."""
    given = [np.asarray(mean), np.asarray(amplitude)]
    single = {array.dtype for array in given if array.ndim} == {np.dtype(np.float32)}
    means, amplitudes = np.broadcast_arrays(*given)
    result = np.empty(means.shape, np.float32 if single else np.float64)
    flat, means, amplitudes = result.reshape(-1), means.reshape(-1), amplitudes.reshape(-1)
    with np.errstate(all="ignore"):
        for start in range(0, flat.size, _BLOCK):
            rows = slice(start, start + _BLOCK)
            flat[rows] = work(means[rows].astype(float), np.abs(amplitudes[rows], dtype=float))
    return result
