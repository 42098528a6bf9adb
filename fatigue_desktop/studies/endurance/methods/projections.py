"""The methods that follow the largest tension: those of Yang et al., and the normal stress."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.studies.diagram import Diagram, level_diagram
from fatigue_desktop.studies.endurance.cycles import Cycles
from fatigue_desktop.studies.endurance.methods.base import CYCLE_HEADINGS, Method
from fatigue_desktop.studies.equation import NORMAL_STRESS, Equation

if TYPE_CHECKING:
    from fatigue_desktop.studies.endurance.solver import Solver
    from fatigue_desktop.studies.endurance.study import EnduranceStudy

_EQUATION_4 = (
    "After Yang et al., the principal stresses σᵢ, whose directions are nᵢ, are projected on a direction n. "
    "σmax is the largest value of Eq. (4) over cases and directions, and σmin its least value in that "
    "direction; of tied directions or cases, the lowest σmin counts. "
)
_PROJECTED = Equation(
    r"\sigma_\mathrm{eq} = \sigma_1\,|\mathbf{n}_1 \cdot \mathbf{n}|"
    r" + \sigma_2\,|\mathbf{n}_2 \cdot \mathbf{n}| + \sigma_3\,|\mathbf{n}_3 \cdot \mathbf{n}|",
    "Yang et al., Eq. (4)",
)
_EXACT = Equation(
    r"\max_\mathbf{n}\ \sigma_\mathrm{eq} = \sqrt{\langle\sigma_1\rangle^2 + \langle\sigma_2\rangle^2"
    r" + \langle\sigma_3\rangle^2}, \quad \langle x\rangle = \max(x, 0)",
    "Exact maximum",
)
_SIGNED = Equation(
    r"\sigma_\mathrm{eq} = \sigma_1\,\mathbf{n}_1 \cdot \mathbf{n}"
    r" + \sigma_2\,\mathbf{n}_2 \cdot \mathbf{n} + \sigma_3\,\mathbf{n}_3 \cdot \mathbf{n}",
    "Yang et al., Eq. (3)",
)
_RANGE = Equation(
    r"U = \dfrac{\sigma_\mathrm{max} - \sigma_\mathrm{min}}{\Delta\sigma_\mathrm{perm} / \gamma}",
    "Utilisation",
)
_NOT_NORMAL = (
    " Eq. (4) is not a normal stress: equal triaxial tension σ gives √3·σ, and it can be less conservative "
    "than the normal stress. Where two principal stresses are equal it depends on the choice of their "
    "directions."
)
_ABOVE_PRINCIPAL = (
    "σmax can exceed σ₁ because the spherical method adds the projections of all three principal stresses, "
    "so a tensile σ₂ or σ₃ adds to σ₁."
)


@dataclass(frozen=True)
class Projection(Method):
    rule: Literal["SPHERICAL", "TRADITIONAL", "NORMAL"] = "NORMAL"
    """The constant of `core.endurance.projection` that selects the formula."""
    projects = True

    def solve(self, solver: "Solver", points: Ints) -> Cycles:
        from fatigue_desktop.core.endurance import block_projection, projection

        cases, field, rule = solver.cases, solver.field, getattr(projection, self.rule)
        if rule == projection.TRADITIONAL or cases.has_own_directions(field):
            return Cycles.of_rows(projection.project(*cases.principals(field, points), rule))
        rows, left, extremes = block_projection.project(*cases.terms(field, points), rule)
        if len(left):
            rows[left] = projection.project(*cases.principals(field, points[left]), rule)
        return replace(Cycles.of_rows(rows), extremes=extremes)


class Spherical(Projection):
    """Eq. (4) at its exact maximum."""

    def along(self, values: Floats, cosines: Floats) -> Floats:
        return (values * np.abs(cosines)).sum(axis=1)


class Traditional(Projection):
    """Eq. (3)."""

    def along(self, values: Floats, cosines: Floats) -> Floats:
        return (values * cosines).sum(axis=1)


class DirectionGroup(Spherical):
    """Eq. (4) on the paper's directions."""

    def solve(self, solver: "Solver", points: Ints) -> Cycles:
        from fatigue_desktop.core.endurance.projection import direction_group, scan

        directions = direction_group(solver.study.step)
        return Cycles.of_rows(scan(*solver.cases.principals(solver.field, points), directions))

    def cost(self, solver: "Solver") -> float:
        return 360 * 180 / solver.study.step**2 / 100


class StressRange(Projection):
    """The range of the normal stress against a permissible one, whatever the mean."""

    uses_diagram = False
    views = ("haigh", "smith")

    def diagrams(self, study: "EnduranceStudy") -> dict[int, Diagram]:
        assert study.permissible_range is not None
        name, amplitude = f"Range of {study.permissible_range:g} MPa", study.permissible_range / 2
        own = super().diagrams(study).items()
        return {code: level_diagram(name, amplitude, diagram.safety_factor) for code, diagram in own}

    def check(self, study: "EnduranceStudy") -> list[str]:
        if any(method is not self for method in study.methods()):
            return []
        found = [
            f"The surface, size and notch factors of '{diagram.name}' have no effect on a stress range."
            for diagram in super().diagrams(study).values()
            if diagram.reduction() != 1
        ]
        main_limit = study.diagram.view("haigh").fatigue_limit
        return found + [
            f"The fatigue limit of the group '{group.name}' has no effect on a stress range: "
            "all groups have the same permissible range."
            for group in study.groups
            if group.diagram and group.diagram.view("haigh").fatigue_limit != main_limit
        ]

    def limits(self, study: "EnduranceStudy", diagram: Diagram) -> dict[str, float]:
        return {"Permissible Δσ (MPa)": 2 * float(diagram.build().allowable_amplitude(0.0))}

    def columns(self, cycles: Cycles) -> dict[str, Floats]:
        return {"sigma_range": 2 * cycles.amplitude}

    def headings(self) -> dict[str, str]:
        return {"sigma_range": "Δσ (MPa)", **CYCLE_HEADINGS}

    def remark(self, cycles: Cycles, row: int) -> str:
        return f", where the range is {2 * cycles.amplitude[row]:.1f} MPa"


SPHERICAL = Spherical(
    "spherical",
    "Spherical, exact",
    _EQUATION_4
    + "The exact maximum replaces the paper's search; it is σ₁ where no principal stress is positive."
    + _NOT_NORMAL,
    projection_note=_ABOVE_PRINCIPAL,
    equations=(_PROJECTED, _EXACT),
    rule="SPHERICAL",
)
SPHERICAL_GRID = DirectionGroup(
    "spherical-grid",
    "Spherical, direction group",
    _EQUATION_4 + "The directions are the paper's group, without the poles." + _NOT_NORMAL,
    setting="step",
    equations=(_PROJECTED,),
    projection_note=_ABOVE_PRINCIPAL,
)
TRADITIONAL = Traditional(
    "traditional",
    "Traditional",
    "After Yang et al., σmax is the largest σ₁, with direction n, and σmin is the least value of "
    "Eq. (3) over the other cases. It depends on the sign of each direction: a file's cosines "
    "are used as given, and for tensors the largest cosine of each direction is positive.",
    projection_note="The projected stress adds the three principal stresses as signed vectors.",
    equations=(_SIGNED,),
    rule="TRADITIONAL",
)
_NORMAL_CYCLE = (
    "σmax is the largest σ₁, with direction n, and σmin is the least normal stress σn over the cases."
)
NORMAL = Projection("normal", "Normal stress", f"Normal stress: {_NORMAL_CYCLE}", equations=(NORMAL_STRESS,))
STRESS_RANGE = StressRange(
    "stress-range",
    "Stress range, wheel web",
    f"Stress range: {_NORMAL_CYCLE} The utilisation is the range over the permissible one, which the "
    "safety factor γ of the node's diagram divides. The mean stress is no part of it.",
    equations=(NORMAL_STRESS, _RANGE),
    setting="permissible_range",
    needs_setting=True,
)
