"""One stress cycle for each of a list of points."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from fatigue_desktop.core.field import Floats, Ints


@dataclass(frozen=True, eq=False)
class Cycles:
    """Stresses are in MPa.

    A criterion gives the reversed cycle of the same utilisation, a case beyond the last and no direction.
    """

    sigma_max: Floats
    sigma_min: Floats
    case_max: Ints
    case_min: Ints
    direction: Floats
    """(n, 3)."""
    shear: Floats | None = None
    hydrostatic: Floats | None = None
    """The two terms of a criterion."""
    extremes: Floats | None = None
    """(n, 3) as in `block_projection.Projected`. Some methods estimate these on their way."""

    @classmethod
    def of_rows(cls, rows: Floats) -> "Cycles":
        """From the (n, 7) rows that the kernels write."""
        rows = rows.astype(np.float32, copy=False)
        high, low, case_max, case_min = rows[:, :4].T
        return cls(high, low, case_max.astype(np.int16), case_min.astype(np.int16), rows[:, 4:])

    def __len__(self) -> int:
        return len(self.sigma_max)

    def blank(self, count: int) -> "Cycles":
        """Room for `count` cycles like these."""
        arrays = self._arrays().items()
        return Cycles(**{name: np.empty((count, *one.shape[1:]), one.dtype, "F") for name, one in arrays})

    def put(self, rows: Ints | slice, part: "Cycles") -> None:
        for name, values in part._arrays().items():
            getattr(self, name)[rows] = values

    def take(self, rows: Ints | slice) -> "Cycles":
        return Cycles(**{name: values[rows] for name, values in self._arrays().items()})

    @cached_property
    def mean(self) -> Floats:
        return (self.sigma_max + self.sigma_min) / 2

    @cached_property
    def amplitude(self) -> Floats:
        return np.abs(self.sigma_max - self.sigma_min) / 2

    @cached_property
    def ratio(self) -> Floats:
        """R; 1 without a cycle, and infinite where σmax alone is zero."""
        with np.errstate(all="ignore"):
            return np.where(self.amplitude > 0, self.sigma_min / (self.sigma_max + 0), 1)

    def peak(self) -> Floats:
        """The stress of largest magnitude, without its sign."""
        return np.maximum(np.abs(self.sigma_max), np.abs(self.sigma_min))

    def _arrays(self) -> dict[str, np.ndarray]:
        named = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: values for name, values in named.items() if values is not None}
