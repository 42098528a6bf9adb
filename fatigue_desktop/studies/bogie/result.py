"""What a bogie assessment finds. Arrays have a row per node of the field; stresses are in MPa."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_desktop.core.field import Floats, Ints, Labels, StressField
from fatigue_desktop.studies.bogie.loads import LoadCases
from fatigue_desktop.studies.bogie.study import CRITERIA, Study


@dataclass(frozen=True, eq=False)
class Assessment:
    """One method's cycle at the worst point of each node."""

    method: str
    cycles: Floats
    """(N, 7): σmax, σmin, their two cases, and the direction.

    A criterion has the reversed cycle of the same utilisation, a case beyond the last, no direction, and two
    more columns: its shear and its hydrostatic stress.
    """
    utilisation: Floats
    """NaN at excluded nodes."""
    point: Ints | None
    """Each node's worst row of the field; None where they are the same rows."""

    @property
    def has_cycle(self) -> bool:
        """False for a criterion, whose σmax and σmin are no stresses of the model."""
        return self.method not in CRITERIA

    @property
    def sigma_max(self) -> Floats:
        return self.cycles[:, 0]

    @property
    def sigma_min(self) -> Floats:
        return self.cycles[:, 1]

    @property
    def shear(self) -> Floats:
        return self.cycles[:, 7]

    @property
    def hydrostatic(self) -> Floats:
        return self.cycles[:, 8]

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

    def point_of(self, row: int) -> int:
        return row if self.point is None else int(self.point[row])


@dataclass(frozen=True, eq=False)
class Result:
    study: Study
    field: StressField
    cases: LoadCases
    group: Labels
    """Code 0 is the rest of the model; the study's groups follow."""
    main: Assessment
    compared: Assessment | None
    hot_spots: Ints
    warnings: tuple[str, ...]
    projected: dict[str, Floats]
    """Method -> the cycles of all points, for a later run with other diagrams."""
    missed: Ints = dataclasses.field(default_factory=lambda: np.empty(0, int))
    """The nodes that the method passes and the critical plane fails, worst on top."""
    missed_utilisation: Floats = dataclasses.field(default_factory=lambda: np.empty(0))

    def columns(self) -> dict[str, Any]:
        """The node table, under the names that files and scripts use."""
        return dict(self._columns)

    @cached_property
    def _columns(self) -> dict[str, Any]:
        main, nodes, criterion = self.main, self.field.nodes, not self.main.has_cycle
        cases = (*self.cases.names, "") if criterion else self.cases.names
        columns = {
            "node": nodes.node,
            "sigma_max": main.sigma_max,
            "sigma_min": main.sigma_min,
            "sigma_mean": main.mean,
            "sigma_amplitude": main.amplitude,
            "ratio": main.ratio,
            "case_max": Labels(main.cycles[:, 2].astype(np.int16), cases),
            "case_min": Labels(main.cycles[:, 3].astype(np.int16), cases),
            **{name: main.cycles[:, 4 + axis] for axis, name in enumerate(("nx", "ny", "nz"))},
            "utilisation": main.utilisation,
        }
        worst = slice(None) if main.point is None else main.point
        further = {
            "sigma_range": 2 * main.amplitude if main.method == "stress-range" else None,
            "shear": main.shear if criterion else None,
            "hydrostatic": main.hydrostatic if criterion else None,
            "group": self.group if self.study.groups else None,
            "instance": nodes.instance,
            "element": None if self.field.element is None else self.field.element[worst],
            "face": self.field.face and self.field.face.take(worst),
        }
        return columns | {name: column for name, column in further.items() if column is not None}
