"""The inputs of a service-load assessment."""

from typing import Literal

from fatigue_desktop.studies.histories.study import DutyCycle, HistoryStudy
from fatigue_desktop.studies.model import described
from fatigue_desktop.studies.sn_curve import SnCurve
from fatigue_desktop.studies.structure.study import UNGROUPED

REDUCTIONS = {"principal": "Signed principal", "critical-plane": "Critical plane"}


class Service(DutyCycle):
    """A duty cycle with the way in which the nodes are judged under it."""

    curve: SnCurve = SnCurve()
    """For the nodes in no group, and for groups without a curve of their own."""
    reduction: Literal["principal", "critical-plane"] = described(
        "Stress",
        tip="The principal stress of largest magnitude, or the normal stress on the most damaged plane",
        choices=REDUCTIONS,
        default="principal",
    )
    check_critical_plane: bool = described(
        "Screen on the critical plane",
        tip="Lists the nodes that the signed principal stress passes and the critical plane fails",
        default=True,
    )
    hot_spots_only: bool = described(
        "Verdict and hot spots alone",
        tip="Skips the nodes that can neither fail nor be a hot spot; they show an upper bound of the "
        "damage, which under a mean correction is an estimate",
        default=False,
    )
    only: str = described(
        "Count only",
        tip="A group, a node set or node ids. The other nodes are left unchecked, so there is no pass",
        default="",
    )

    def user_name(self) -> str:
        return UNGROUPED

    def unused_fields(self) -> set[str]:
        return {"hot_spots_only"} if self.reduction == "principal" else {"check_critical_plane"}


class ServiceStudy(HistoryStudy):
    """A structure whose nodes are judged under load histories."""

    service: Service = Service()
