"""Which group each node belongs to."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Ints, Labels, Mesh, Nodes, StressField
from fatigue_desktop.core.reservations import plural
from fatigue_desktop.studies.structure.ids import count_absent, parse_ids, rows_of
from fatigue_desktop.studies.structure.study import Group, Zone

_CORNERS = {21: 2, 22: 3, 23: 4, 24: 4, 25: 8, 26: 6, 27: 5, 28: 4, 29: 8}
"""Quadratic VTK cell type -> its corners. Many solvers store no stress at the nodes that follow them."""


def assign(groups: Sequence[Group], field: StressField) -> tuple[Ints, list[str]]:
    """Each node's group counted from 1, or 0 for none; and warnings."""
    codes, warnings = np.zeros(len(field.nodes), np.int16), []
    for code, group in enumerate(groups, 1):
        try:
            rows, absent = _members(group, field)
        except InputError as error:
            raise InputError(f"Group '{group.name}': {error}") from error
        if group.listed_on and group.lists_ids() and not group.listed_on.fits(field):
            warnings.append(_on_another_mesh(group, field, rows))
        if absent:
            warnings.append(
                f"Group '{group.name}' lists {plural(absent, 'node')} that the model's stresses lack."
            )
        if not len(rows):
            warnings.append(f"Group '{group.name}' has no node with stress.")
        for earlier in np.unique(codes[rows]):
            if earlier and not isinstance(group, Zone) and (group.diagram or groups[earlier - 1].diagram):
                count, other = np.count_nonzero(codes[rows] == earlier), groups[earlier - 1].name
                fate = f"judged as '{group.name}'" if group.diagram else "excluded"
                warnings.append(f"Nodes in both '{other}' and '{group.name}' are {fate}: {count:,} of them.")
        codes[rows] = code
    return codes, warnings


def unjudged_zones(groups: Sequence[Group], under_histories: bool) -> list[str]:
    """A reservation where a check leaves nodes to another that has other loads."""
    own, other = ("histories", "load cases") if under_histories else ("load cases", "histories")
    return [
        f"The nodes of '{group.name}' are judged by the {other} there, so no check applies the {own} to them."
        for group in groups
        if isinstance(group, Zone) and group.under_histories != under_histories
    ]


def labelled(groups: Sequence[Group], codes: Ints) -> Labels:
    """The codes of `assign` with their names."""
    return Labels(codes, ("Other nodes" if groups else "All nodes", *(group.name for group in groups)))


def assessed_points(codes: Ints, judged: Collection[int], field: StressField) -> np.ndarray:
    """(P,) true at the points whose group is among `judged`. Refuses a model without any."""
    assessed = field.nodes.at_points(np.isin(codes, list(judged), kind="sort"))
    if not assessed.any():
        raise InputError("Groups: every node is excluded.")
    return assessed


def _on_another_mesh(group: Group, field: StressField, rows: Ints) -> str:
    """The text tells meshes apart, so that accepting it for one does not hold for the next."""
    now = f"This one has {plural(len(field.nodes), 'node')}"
    if field.xyz is not None and len(rows) and np.isfinite(centre := field.xyz[rows].mean(axis=0)).all():
        now += f", and the group's centre is at ({', '.join(f'{along:.5g}' for along in centre)})"
    return (
        f"The node ids of group '{group.name}' were chosen on another mesh, so they may name other places. "
        f"{now}. Check the group on the model, or clear its ids and choose the nodes again."
    )


def _members(group: Group, field: StressField) -> tuple[Ints, int]:
    """The rows of its nodes, and how many of those that it lists have no stress, midside nodes apart."""
    mesh, text = field.mesh, group.ids + (f"\n{_listed_in(group.file)}" if group.file else "")
    rows = rows_of(text, field.nodes)
    absent = count_absent(text, field.nodes)
    if absent and mesh:
        midside = _midside(mesh)
        instance = mesh.instance and mesh.instance.take(midside)
        absent = count_absent(text, field.nodes, Nodes(mesh.node[midside], instance, None))
    if group.node_set:
        if mesh is None or group.node_set not in mesh.node_sets:
            raise InputError(f"the model has no node set '{group.node_set}'")
        members, stressed = mesh.node_sets[group.node_set], np.asarray(field.mesh_rows)
        rows = np.union1d(rows, np.flatnonzero(np.isin(stressed, members)))
        if len(bare := members[~np.isin(members, stressed)]):
            absent += len(np.setdiff1d(bare, _midside(mesh)))
        absent += mesh.missing_members.get(group.node_set, 0)
    return rows, absent


def _midside(mesh: Mesh) -> Ints:
    """The rows of the mesh's nodes that are no corners."""
    marked = np.zeros(len(mesh.node), bool)
    for kind, cells in mesh.cells.items():
        marked[cells[:, _CORNERS.get(kind, cells.shape[1]) :]] = True
    return np.flatnonzero(marked)


def _listed_in(path: Path) -> str:
    """The ids of a text file that holds nothing else, under an optional one-word heading."""
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        parse_ids(text := re.sub(r"\A[A-Za-z][\w ]*$", "", text, flags=re.MULTILINE))
    except (OSError, InputError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}") from error
    return text
