"""The inputs of a bogie assessment."""

from typing import Literal, Self

from pydantic import field_validator

from fatigue_desktop.studies.bogie.ids import parse_ids
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.model import InputPath, Model, described
from fatigue_desktop.studies.service.study import Service, SnCurve
from fatigue_desktop.studies.stress_source import StressSource

Method = Literal["spherical", "spherical-grid", "traditional", "normal", "critical-plane"]
METHODS = {
    "spherical": "Spherical, exact",
    "spherical-grid": "Spherical, direction group",
    "traditional": "Traditional, Eq. (3)",
    "normal": "Normal stress",
    "critical-plane": "Critical plane",
}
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

    def diagrams(self) -> list[Diagram | None]:
        """The diagram of the nodes in no group, then that of each group."""
        return [self.diagram, *(group.diagram for group in self.groups)]

    def without_service(self) -> Self:
        """The inputs of the endurance check alone."""
        return self.replace(service=Service(), groups=[one.replace(sn_curve=None) for one in self.groups])
