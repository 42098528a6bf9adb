"""A whole stress field as an ``.npz`` whose arrays can be mapped."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fatigue_desktop.core.field import Labels, StressField
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.core.reservations import Advice
from fatigue_desktop.io.array_archive import write_arrays
from fatigue_desktop.io.fields.npz.description import ARRAY, Description, Remark


def write_field(
    field: StressField,
    axes: Labels | None,
    case_warnings: Mapping[str, tuple[str, ...]],
    path: Path,
    progress: Progress = SILENT,
) -> None:
    """`axes` names the local axes of the points. `case_warnings` are those that hold only with that case."""
    mesh, principals, shells = field.mesh, field.principals, field.shells
    labels = {"point_face": field.face, "point_instance": field.instance, "point_axes": axes}
    labels["mesh_instance"] = mesh.instance if mesh else None
    description = Description(
        labels={name: list(own.names) for name, own in labels.items() if own},
        sets=list(mesh.node_sets) if mesh else [],
        missing_members=dict(mesh.missing_members) if mesh else {},
        nodes_without_stress=field.nodes_without_stress,
        notes=list(field.notes),
        warnings=[
            Remark(
                text=text,
                advice=isinstance(text, Advice),
                cases=[case for case, own in case_warnings.items() if text in own],
            )
            for text in field.warnings
        ],
    )
    arrays: dict[str, NDArray | None] = {
        "node": field.node,
        "stress": field.stress,
        "cases": np.array(field.cases),
        "unit": np.array("MPa"),
        ARRAY: np.array(json.dumps(description.model_dump())),
        "point_element": field.element,
        "point_local_axes": field.local_axes,
        **{name: own.codes for name, own in labels.items() if own},
    }
    if principals:
        arrays |= {"principal_values": principals.values, "principal_directions": principals.directions}
    if mesh:
        arrays |= {"mesh_node": mesh.node, "xyz": mesh.xyz}
        arrays |= {f"cells_{shape}": rows for shape, rows in mesh.cells.items()}
        arrays |= {f"cell_ids_{shape}": ids for shape, ids in mesh.cell_ids.items()}
        arrays |= {f"mesh_set_{number}": rows for number, rows in enumerate(mesh.node_sets.values())}
    if shells:
        arrays |= {f"shell_{part.name}": getattr(shells, part.name) for part in fields(shells)}
    write_arrays({name: array for name, array in arrays.items() if array is not None}, path, progress)
