"""The contours of a structure itself: its stress in each load case, and its groups."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import COMPONENTS, Floats, Labels, StressField
from fatigue_desktop.report.scene.contour import CaseContours, Contour, Groups
from fatigue_desktop.studies.structure.groups import assign, labelled
from fatigue_desktop.studies.structure.loads import LoadCases, load_cases
from fatigue_desktop.studies.structure.study import Group, Loading, Structure

_CHUNK = 16_000


def von_mises(stress: Floats) -> Floats:
    """Of (n, 6) tensors."""
    xx, yy, zz, xy, yz, xz = stress.T
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2))


def _principal(index: int, stress: Floats) -> Floats:
    from fatigue_desktop.core.structure.eigen import principals

    return principals(stress[None])[0][0, :, index]


def _component(index: int, stress: Floats) -> Floats:
    return stress[:, index]


@dataclass(frozen=True)
class _Measure:
    name: str
    of: Callable[[Floats], Floats]
    severity: Callable[[Floats], Floats] = np.abs
    """A node with several results shows the one for which this is highest."""
    has_axes: bool = False


_MEASURES = (
    _Measure("Von Mises stress", von_mises),
    _Measure("Largest principal σ₁", partial(_principal, 0), np.positive),
    _Measure("Middle principal σ₂", partial(_principal, 1)),
    _Measure("Least principal σ₃", partial(_principal, 2), np.negative),
    *(
        _Measure(f"Stress σ{name}", partial(_component, index), has_axes=True)
        for index, name in enumerate(COMPONENTS)
    ),
)


class StructureView:
    """What can be shown of a model without assessing it."""

    def __init__(self, field: StressField, loading: Loading, groups: tuple[Group, ...]) -> None:
        self.field, self._inputs = field, (loading, _members(groups))
        self.cases = _viewed_cases(loading, field)
        names = labelled(groups, np.empty(0, int)).names
        # The members are found when they are first asked for, which is on a worker.
        self.groups = Groups(names, cache(lambda: assign(groups, field)[0]))

    def follow(self, group: Labels) -> None:
        """Take the groups as an assessment has just found them, since a file of ids may have changed."""
        if group.names == self.groups.names:
            self.groups = Groups(group.names, lambda: group.codes)

    def is_of(self, study: Structure, field: StressField | None) -> bool:
        return field is self.field and self._inputs == (study.loading, _members(study.groups))

    def contours(self) -> list[Contour | CaseContours]:
        field, cases = self.field, self.cases
        faces = [name for name in field.face.names if name] if field.face else []
        stresses = [
            CaseContours(f"{measure.name} (MPa)", cases.sums, faces, partial(_contour, field, cases, measure))
            for measure in _MEASURES
        ]
        return [*stresses, group_contour(self.groups)]


def _members(groups: tuple[Group, ...]) -> list[tuple[object, ...]]:
    return [(group.name, group.ids, group.file, group.node_set) for group in groups]


def _viewed_cases(loading: Loading, field: StressField) -> LoadCases:
    """The solved cases, then their combinations. A revolution is shown at the angle that was solved."""
    cases = list(zip(field.cases, np.eye(len(field.cases)), strict=True))
    try:
        summed = load_cases(loading.replace(revolution=""), field)[0]
    except InputError:  # The assessment says why. The solved cases can be seen all the same.
        return LoadCases(field.cases, np.eye(len(field.cases)))
    solved = dict(cases)
    for name, factors in zip(summed.sums, summed.factors, strict=True):
        if name not in solved:
            cases.append((name, factors))
        elif not np.array_equal(factors, solved[name]):
            cases.append((f"{name}, combined", factors))
    return LoadCases(tuple(name for name, _ in cases), np.array([factors for _, factors in cases]))


def group_contour(groups: Groups) -> Contour:
    return Contour("Groups", "groups", lambda: groups.codes().astype(np.float32), names=groups.names)


def _contour(field: StressField, cases: LoadCases, measure: _Measure, case: int, face: str) -> Contour:
    remarks = [cases.sums[case], *([f"face {face}"] if face else [])]
    if field.nodes.of_point is not None and len(field.nodes) < len(field.node):
        remarks += ["extreme at each node"] if not face or field.element is not None else []
    if measure.has_axes and field.local_axes is not None and field.local_axes.any():
        remarks.append("element axes" if field.local_axes.all() else "partly in element axes")
    values = partial(_values, field, cases.factors[case], measure, face)
    return Contour(f"{measure.name} (MPa)", "magnitude", values, note=", ".join(remarks))


def _values(field: StressField, factors: Floats, measure: _Measure, face: str) -> Floats:
    values = np.empty(len(field.node), np.float32)
    for start in range(0, len(values), _CHUNK):
        points = slice(start, start + _CHUNK)
        stress = np.zeros((len(values[points]), 6))
        for solved in np.flatnonzero(factors):
            stress += factors[solved] * field.stress[solved, points]
        values[points] = measure.of(stress)
    if face and field.face:
        values[field.face.codes != field.face.names.index(face)] = np.nan
    if field.nodes.of_point is None:
        return values
    return values[field.nodes.worst_points(np.nan_to_num(measure.severity(values), nan=-np.inf))]
