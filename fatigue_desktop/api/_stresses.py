"""The stresses of an FE model, and groups of its nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatigue_desktop.api._arguments import (
    FilePath,
    array_of,
    given,
    input_errors,
    mapping,
    one,
    path_of,
    read_only,
    several,
)
from fatigue_desktop.api._limits import Diagram, SnCurve
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import COMPONENTS, Nodes, StressField
from fatigue_desktop.core.reservations import reservations_in

if TYPE_CHECKING:
    from fatigue_desktop.studies.structure import study
    from fatigue_desktop.studies.structure.source import StressSource

_ARRAYS = Path("arrays")
"""Stands for a file's name in the reader's messages."""


class Stresses:
    """The solved cases of a model, from `read_stresses` or `stresses_from_arrays`. Its arrays are read-only.

    A node has several rows where the files keep its elements or shell faces apart.
    """

    def __init__(self, _source: "StressSource", _field: StressField) -> None:
        self._source, self._field = _source, _field

    def __repr__(self) -> str:
        return f"<Stresses: {len(self._field.nodes):,} nodes, cases {', '.join(self.cases)}>"

    @property
    def cases(self) -> tuple[str, ...]:
        return self._field.cases

    @property
    def node(self) -> NDArray[np.integer]:
        """The node id of each row."""
        return read_only(self._field.node)

    @property
    def stress(self) -> NDArray[np.floating]:
        """(cases, rows, 6) in MPa, ordered xx, yy, zz, xy, yz, xz."""
        return read_only(self._field.stress)

    @property
    def xyz(self) -> NDArray[np.floating] | None:
        """(rows, 3) positions, if the files have any."""
        xyz = self._field.xyz
        return None if xyz is None else read_only(self._field.nodes.at_points(xyz))

    @property
    def reservations(self) -> tuple[str, ...]:
        """Doubts about the files. Every result from these stresses has them too."""
        return tuple(reservations_in(self._field.warnings))


@input_errors()
def read_stresses(
    files: FilePath | Sequence[FilePath],
    *,
    unit: str | None = None,
    cases: Sequence[str] | None = None,
    rename: Mapping[str, str] | None = None,
    columns: Sequence[str] | None = None,
    components: Sequence[str] | None = None,
    decimal_mark: str | None = None,
) -> Stresses:
    """Read stress files, and any mesh files, as the ``inspect`` command does."""
    from fatigue_desktop.io.fields.npz.reader import unmapped
    from fatigue_desktop.studies.structure.source import StressSource, load_field

    if cases is not None and not (cases := several("cases", cases, str)):
        raise InputError("cases is empty. Leave it out to take all cases.")
    listed = [files] if isinstance(files, str | PathLike) else several("files", files, object)
    source = StressSource(
        files=tuple(path_of("Each of files", file) for file in listed),
        renamed=tuple(mapping("rename", rename).items()),
        columns=several("columns", columns, str),
        components=several("components", components, str),
        **given(unit=unit, cases=cases, decimal_mark=decimal_mark),
    )
    with unmapped():
        return Stresses(source, load_field(source))


@input_errors()
def stresses_from_arrays(
    stress: ArrayLike,
    *,
    cases: Sequence[str] | None = None,
    node: ArrayLike | None = None,
    xyz: ArrayLike | None = None,
    cells: Mapping[int, ArrayLike] | None = None,
    unit: str | None = None,
) -> Stresses:
    """Take copies of arrays, with the checks of an .npz file.

    `stress` is (cases, nodes, 6) in global axes, ordered xx, yy, zz, xy, yz, xz; in MPa without a `unit`.
    `cells` maps a VTK cell type to rows of the nodes, as PyVista's ``cells_dict`` does.
    """
    from fatigue_desktop.io.fields.common.reading import Options
    from fatigue_desktop.io.fields.joining.join import cases_of
    from fatigue_desktop.io.fields.npz.reader import reading_of
    from fatigue_desktop.studies.structure.source import StressSource, joined_field

    if cells is not None and xyz is None:
        raise InputError("cells has no effect without xyz.")
    if cases is not None and len(set(cases := several("cases", cases, str)) - {""}) < len(cases):
        raise InputError("cases: each needs a name of its own.")
    for table in stress if isinstance(stress, list | tuple) else [stress]:
        _check_component_order(getattr(table, "columns", ()))
    named = given(stress=stress, cases=cases, node=node, xyz=xyz)
    for kind, rows in mapping("cells", cells).items():
        named[f"cells_{int(kind) if isinstance(kind, int) else kind}"] = rows
    source = StressSource(files=(_ARRAYS,), unit=unit)
    options = Options(source.unit)
    reading = reading_of(_ARRAYS, {name: array_of(name, one) for name, one in named.items()}, options)
    return Stresses(source, joined_field(cases_of([(_ARRAYS, reading)], options), source))


def _check_component_order(headings: Sequence[Any]) -> None:
    """A data frame becomes an array without its headings, so these must not say another order."""
    from fatigue_desktop.io.fields.common.headings import stress_heading

    for name, component in zip(map(str, headings), COMPONENTS, strict=False):
        if (heading := stress_heading(name, bare_axes=True)) and heading.component != component:
            raise InputError(
                f"stress: the column '{name}' stands where {component} belongs. "
                f"Order the columns {', '.join(COMPONENTS)}."
            )


@dataclass(frozen=True, eq=False)
class Group:
    """Nodes that have limits of their own, or that are excluded. A node in several belongs to the last."""

    name: str
    _: KW_ONLY
    nodes: ArrayLike | None = None
    """Node ids, or a text such as ``1-20, 35`` or ``Frame-1: 1-20``."""
    node_set: str | None = None
    diagram: Diagram | None = None
    curve: SnCurve | None = None
    exclude: bool = False

    def __post_init__(self) -> None:
        has_limit = self.diagram is not None or self.curve is not None
        if one("exclude", self.exclude, bool) == has_limit:
            raise InputError(f"Group '{self.name}': give it either a diagram or curve, or exclude=True.")
        if self.nodes is None and not self.node_set:
            raise InputError(f"Group '{self.name}': give it nodes or a node_set.")


def stored_group(group: Group, **limits: Any) -> "study.Group":
    """With no diagram among `limits`, the stored group is an excluded one."""
    from fatigue_desktop.studies.structure import study

    return study.Group(name=group.name, ids=_ids(group), **given(node_set=group.node_set), **limits)


def _ids(group: Group) -> str:
    from fatigue_desktop.studies.structure.ids import format_ids

    if group.nodes is None or isinstance(group.nodes, str):
        return group.nodes or ""
    place = f"Group '{group.name}': nodes"
    ids = array_of(place, list(group.nodes) if isinstance(group.nodes, set) else group.nodes)
    if ids.ndim > 1 or (ids.size and (ids.dtype.kind not in "iu" or ids.min() < 0)):
        raise InputError(f"{place} must be a list of node ids. For a mask, give stresses.node[mask].")
    ids = np.unique(ids).astype(np.int64)
    return format_ids(np.arange(len(ids)), Nodes(ids, None, None))
