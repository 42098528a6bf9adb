"""The inputs of a bogie assessment."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from fatigue_desktop.studies.bogie.ids import parse_ids
from fatigue_desktop.studies.diagram import Diagram, strength
from fatigue_desktop.studies.model import FieldError, InputPath, Model, described
from fatigue_desktop.studies.service.study import Service, SnCurve
from fatigue_desktop.studies.stress_source import StressSource

Method = Literal[
    "spherical",
    "spherical-grid",
    "traditional",
    "normal",
    "critical-plane",
    "sines",
    "crossland",
    "dang-van",
    "stress-range",
]
METHODS = {
    "spherical": "Spherical, exact",
    "spherical-grid": "Spherical, direction group",
    "traditional": "Traditional, Eq. (3)",
    "normal": "Normal stress",
    "critical-plane": "Critical plane",
    "sines": "Sines",
    "crossland": "Crossland",
    "dang-van": "Dang Van",
    "stress-range": "Stress range, wheel web",
}
CRITERIA = ("sines", "crossland", "dang-van")
OWN_LIMITS = (*CRITERIA, "stress-range")
"""These do not measure a cycle against the diagram."""
PROJECTIONS = ("spherical", "spherical-grid", "traditional", "normal", "stress-range")
"""Their cycles do not depend on the diagram."""
METHOD_FIELDS = {
    "spherical-grid": "step",
    "sines": "pulsating_limit",
    "crossland": "torsion_limit",
    "dang-van": "torsion_limit",
    "stress-range": "permissible_range",
}
"""Method -> the field of `Study` that it needs and the other methods do not."""
_AXES = {"": "None", "x": "About the x axis", "y": "About the y axis", "z": "About the z axis"}
_MODES = {"solved": "As solved", "uic": "UIC 615-4, 13 cases", "factors": "Own factor table"}
_SINGLE = {"static": "Static", "pulsating": "Pulsating, 0 to the load", "reversed": "Reversed"}


class Combination(Model):
    """A load case as the sum of solved cases times their factors."""

    name: str
    factors: dict[str, float]


class ExtraLoad(Model):
    """A solved case added to every load case; if alternating, once with each sign."""

    case: str
    factor: float = 1.0
    alternating: bool = False


class Loading(Model):
    mode: Literal["solved", "uic", "factors"] = described(
        "Load cases", tip="The solved cases themselves, or sums of them", choices=_MODES, default="solved"
    )
    alpha: float = described("Roll α", tip="Fz = (1 ± α ± β)·Fz,nominal", default=0.1, ge=0, le=1)
    beta: float = described("Bounce β", tip="Fz = (1 ± α ± β)·Fz,nominal", default=0.2, ge=0, le=1)
    roles: tuple[str, str, str, str] = ("", "", "", "")
    """The solved cases for Fz1, Fz2, Fy and twist at nominal load; empty for one that is absent."""
    combinations: tuple[Combination, ...] = ()
    extras: tuple[ExtraLoad, ...] = ()
    left_out: tuple[str, ...] = ()
    single_case: Literal["static", "pulsating", "reversed"] = described(
        "A single case is", tip="One load case alone has no cycle", choices=_SINGLE, default="static"
    )
    revolution: Literal["", "x", "y", "z"] = described(
        "Revolution",
        tip="For an axisymmetric mesh loaded at one angle: each node goes through the stresses of its circle",
        choices=_AXES,
        default="",
    )


class Group(Model):
    """The nodes of its ids, file and node set together. Without a diagram they are excluded."""

    name: str = described("Name", min_length=1)
    ids: str = described("Node ids", default="")
    file: InputPath | None = None
    node_set: str = ""
    diagram: Diagram | None = None
    sn_curve: SnCurve | None = None
    """For service loads; without one, that of the nodes in no group."""

    @field_validator("ids")
    @classmethod
    def _readable(cls, ids: str) -> str:
        parse_ids(ids)
        return ids


class Study(Model):
    source: StressSource
    diagram: Diagram
    """For the nodes in no group."""
    groups: tuple[Group, ...] = ()
    """A node in several belongs to the last."""
    loading: Loading = Loading()
    method: Method = described(
        "Method", tip="How a node's load cases become σmax and σmin", choices=METHODS, default="spherical"
    )
    step: float = described("Direction step", "°", "10° gives 612 directions", default=10.0, ge=0.5, le=90)
    torsion_limit: float | None = strength(
        "Torsion limit, amplitude",
        "t at R = −1, to go with σc of the main diagram; groups keep that ratio t/σc",
        default=None,
    )
    pulsating_limit: float | None = strength(
        "Pulsating limit, amplitude",
        "σa at R = 0, to go with σc of the main diagram; if empty, as each diagram gives it",
        default=None,
    )
    permissible_range: float | None = strength(
        "Permissible range",
        "Δσ = σmax − σmin; the safety factor of a node's diagram divides it",
        default=None,
    )
    constant_ratio: bool = described(
        "Utilisation at constant R", tip="Otherwise σa over the allowable σa at the same mean", default=False
    )
    compare_with: Method | Literal[""] = described(
        "Compare with", tip="A second method on the same nodes", choices={"": "None", **METHODS}, default=""
    )
    check_critical_plane: bool = described(
        "Look for cycles that projection misses",
        tip="Lists the nodes that this method passes and the critical plane fails",
        default=True,
    )
    hot_spots: int = described("Hot spots", tip="How many regions to list", default=10, ge=1, le=100)
    hot_spot_radius: float = described(
        "Hot-spot radius",
        "%",
        "Of the model's diagonal; no worse node lies within it",
        default=3.0,
        gt=0,
        le=100,
    )
    service: Service = Service()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for method in self.methods():
            if method != "sines" and method in METHOD_FIELDS and getattr(self, METHOD_FIELDS[method]) is None:
                raise FieldError(METHOD_FIELDS[method], f"must be given for the method '{METHODS[method]}'")
        return self

    def methods(self) -> list[str]:
        """The method, and any other that it is compared with."""
        return list(dict.fromkeys(filter(None, (self.method, self.compare_with))))

    def unused_fields(self) -> set[str]:
        """The settings that have no effect on these methods."""
        methods = self.methods()
        unused = set(METHOD_FIELDS.values()) - {METHOD_FIELDS.get(method) for method in methods}
        if set(methods) <= set(OWN_LIMITS):
            unused.add("constant_ratio")
        return unused if self.method in PROJECTIONS else unused | {"check_critical_plane"}

    def diagrams(self) -> list[Diagram | None]:
        """The diagram of the nodes in no group, then that of each group."""
        return [self.diagram, *(group.diagram for group in self.groups)]

    def without_service(self) -> Self:
        """The inputs of the endurance check alone."""
        return self.replace(service=Service(), groups=[one.replace(sn_curve=None) for one in self.groups])
