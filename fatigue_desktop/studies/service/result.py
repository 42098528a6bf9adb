"""What a service-load assessment asks and finds. Arrays have a row per node of the field."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_desktop.core.damage.task import Task
from fatigue_desktop.core.field import Floats, Ints, Labels, StressField
from fatigue_desktop.core.reservations import plural
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.histories.loading import ServiceLoads
from fatigue_desktop.studies.service.study import Service, ServiceStudy
from fatigue_desktop.studies.sn_curve import SnCurve
from fatigue_desktop.studies.structure.missed import missed_columns
from fatigue_desktop.studies.structure.source import StressSource
from fatigue_desktop.studies.structure.study import Group, Loading


@dataclass(frozen=True)
class Request:
    """The part of a bogie study that service loads need. Without a mean correction it needs no diagram."""

    source: StressSource
    service: Service
    diagram: Diagram | None = None
    groups: tuple[Group, ...] = ()
    hot_spots: int = ServiceStudy.model_fields["hot_spots"].default
    hot_spot_radius: float = ServiceStudy.model_fields["hot_spot_radius"].default
    loading: Loading = dataclasses.field(default_factory=Loading)

    @classmethod
    def of(cls, study: ServiceStudy) -> "Request":
        return cls(
            study.source,
            study.service,
            study.diagram,
            study.groups,
            study.hot_spots,
            study.hot_spot_radius,
            study.loading,
        )

    def materials(self) -> dict[int, tuple[SnCurve, Diagram | None]]:
        """Group code -> curve and diagram. Code 0 is the rest of the model; an excluded group has none."""
        rest, groups = self.service.curve, enumerate(self.groups, 1)
        own = {code: (group.sn_curve or rest, group.diagram) for code, group in groups if group.diagram}
        return {0: (rest, self.diagram), **own}


@dataclass(frozen=True, eq=False)
class Missed:
    """The nodes that the chosen way of counting passes and a stricter one fails, worst on top."""

    rows: Ints
    damage: Floats
    """Of one duty cycle, by the stricter count."""
    on_plane: np.ndarray
    """True where it takes the critical plane, in place of the signed principal stress, to fail the node."""
    closed: np.ndarray
    """True where it takes the closed residue."""


@dataclass(frozen=True, eq=False)
class Result:
    request: Request
    field: StressField
    loads: ServiceLoads
    task: Task
    group: Labels
    damage: Floats
    """Of one duty cycle, at each node's worst point. Infinite beyond the diagram; NaN if excluded."""
    normal: Floats
    """(N, 3) of the critical plane; zero for the principal stress, and without damage."""
    point: Ints
    """Each node's worst row of the field."""
    hot_spots: Ints
    skipped: int
    """The points that the bound cleared without counting."""
    missed: Missed
    warnings: tuple[str, ...]
    bounded: np.ndarray
    """True at the nodes that can neither fail nor be a hot spot, where `damage` is an upper bound.

    With a mean correction, that bound is an estimate.
    """
    unchecked: int
    """The nodes that `Service.only` leaves out. With any, there is no pass."""

    @cached_property
    def repeats(self) -> Floats:
        """The life in duty cycles; infinite without damage."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.request.service.allowable_damage / self.damage

    @cached_property
    def life(self) -> Floats:
        return self.life_at(self.damage)

    @cached_property
    def usage(self) -> Floats:
        """The damage of the design life, or else of one duty cycle, over the allowable one."""
        return self.damage * (self.loads.design_cycles / self.request.service.allowable_damage)

    def life_at(self, damage: Floats) -> Floats:
        """In km, or in duty cycles where their length is not known."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.request.service.allowable_damage / damage * (self.loads.length or 1.0)

    def life_unit(self) -> str:
        return "km" if self.loads.length else "duty cycles"

    def life_text(self, life: float, short: bool = False) -> str:
        """Three digits, rounded down, so that a node that fails never seems to reach its design life."""
        if not np.isfinite(life):
            return "excluded" if np.isnan(life) else "unlimited"
        if life >= 100:
            step = 10.0 ** (np.floor(np.log10(life)) - 2)
            life = np.floor(life / step * (1 + 1e-12)) * step
        written_out = 100 <= life < (1e4 if short else 1e10)
        number = f"{life:,.0f}" if written_out else f"{life:.3g}".replace("e+0", "e").replace("e+", "e")
        return f"{number} {self.life_unit()}"

    def notes(self) -> list[str]:
        return [
            *self.field.notes,
            *dict.fromkeys(note for history in self.loads.histories for note in history.notes),
        ]

    def bounded_text(self) -> str:
        if not self.bounded.any():
            return ""
        nodes, life = plural(int(self.bounded.sum()), "node"), self.life_text(self.life[self.bounded].min())
        groups = np.unique(self.group.codes[self.bounded]).tolist()
        if any(self.task.rules[code].corrects_mean for code in groups):
            return f"Not counted in full: {nodes} with an estimated life of more than {life}."
        return f"Not counted in full: {nodes} with a life of more than {life}."

    def columns(self) -> dict[str, Any]:
        """The node table, under the names that files and scripts use."""
        field = self.field
        columns = {
            "node": field.nodes.node,
            "damage": self.damage,
            "life_duty_cycles": self.repeats,
            "life_km": self.life if self.loads.length else None,
            **dict(zip(("nx", "ny", "nz"), self.normal.T if self.task.on_planes else (), strict=False)),
            "upper_bound": self.bounded.astype(np.int8) if self.request.service.hot_spots_only else None,
            "group": self.group if self.request.groups else None,
            "instance": field.nodes.instance,
            "element": None if field.element is None else field.element[self.point],
            "face": field.face and field.face.take(self.point),
        }
        lives = "missed_life_km" if self.loads.length else "missed_life_duty_cycles"
        flags = missed_columns(len(self.damage), self.missed.rows, lives, self.life_at(self.missed.damage))
        return {name: column for name, column in columns.items() if column is not None} | flags
