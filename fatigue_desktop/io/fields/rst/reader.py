"""ANSYS ``.rst`` files: every result set that holds stress is a case."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats, Mesh, Shells, StressField
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.io.fields.common.child import read_in_child
from fatigue_desktop.io.fields.common.ids import lookup
from fatigue_desktop.io.fields.common.reading import Options, Reading
from fatigue_desktop.io.fields.common.remarks import (
    NO_STRESS,
    NOT_ASSESSED,
    check_size,
    complete_rows,
    counted,
    without_stress,
)
from fatigue_desktop.io.fields.common.shells import bare_shells, four_corners
from fatigue_desktop.io.fields.rst.geometry import Elements, read_mesh, shell_thickness
from fatigue_desktop.io.fields.rst.points import Points, assessment_points
from fatigue_desktop.io.fields.rst.results import ResultFile

_IN_MPA = (6, 7)
_OTHER_UNITS = {
    1: ("SI", "Pa"),
    2: ("CGS", "dyn/cm²"),
    3: ("BFT", "psf"),
    4: ("BIN", "psi"),
    5: ("MKS", "Pa"),
}
# Masses, springs, surface effects, contact, pretension, constraints and mesh-only elements.
_STRESSLESS = (14, 21, 27, 39, 40, *range(151, 157), 159, *range(169, 180), 184, 200, 201, 214, 250)


def read(path: Path, options: Options, progress: Progress) -> Reading:
    """The unit is MPa under /UNITS,MPA or uMKS. Other labels convert nothing, so they are only a hint."""
    whole, label = read_in_child("rst", path, progress)
    reading = Reading.of(whole, unit="MPa" if label in _IN_MPA else None, counts_elements=True)
    system, unit = _OTHER_UNITS.get(label, ("", options.unit))
    if options.unit != unit:
        reading.warnings.append(
            f"The model is labelled /UNITS,{system}, with stress in {unit}. Check the chosen unit."
        )
    return reading


def read_with_label(path: Path, progress: Progress) -> tuple[StressField, int]:
    """What the child process returns: the field, and the code of its /UNITS label."""
    file = ResultFile(path)
    return _field(path, file, progress), file.units


def read_rst(path: Path, progress: Progress = SILENT) -> StressField:
    """Stresses are in global axes and in the unit of the model."""
    return read_with_label(path, progress)[0]


def _field(path: Path, file: ResultFile, progress: Progress) -> StressField:
    elements, points = file.elements, assessment_points(file.elements)
    mesh = read_mesh(file.records, file.geometry, elements)
    check_size(path, len(file.sets), len(points.node), copies=2)
    stress: Floats = np.empty((len(file.sets), len(points.node), 6))
    cases: list[str] = []
    empty, faces = [], []
    alive, ever_killed = np.zeros((2, len(elements.id)), bool)
    unloaded = np.zeros(stress.shape[:2], bool)
    for index, name in enumerate(file.names):
        step = progress.part(index / len(stress), (index + 1) / len(stress))
        killed = file.killed(index, step.part(0, 0))
        stored, of_shells = _average_set(file, index, killed, points, stress[len(cases)], step)
        if not stored.any():
            empty.append(name)
            continue
        faces.append(np.concatenate(of_shells))
        alive, ever_killed = alive | (stored & ~killed), ever_killed | killed
        if killed.any():
            unloaded[len(cases), points.of_elements(killed)] = True
        cases.append(name)
    if not cases or not len(points.node):
        raise InputError(
            f"{path.name}: no stress is stored for any solid or shell element. Solve with OUTRES,STRS,ALL, "
            f"and expand modes with MXPAND,,,,YES. {' '.join(_types_left_out(elements, False))}".strip()
        )
    stress = stress[: len(cases)]
    if ever_killed.any():  # A point that lives in some sets has no stress while its elements are dead.
        absent = np.isnan(stress[:, :, 0])
        stress[absent & unloaded[: len(cases)] & ~absent.all(axis=0)] = 0
    notes, warnings = _remarks(file, alive, ever_killed)
    if empty:
        warnings.append(f"Result sets without stress are left out: {len(empty)}, beginning with {empty[0]}.")
    rows, stress = complete_rows(path, stress, warnings)
    node, face = points.node[rows], points.face.take(rows)
    return StressField(
        node,
        stress,
        tuple(cases),
        element=points.element[rows] if np.any(points.element >= 0) else None,
        face=face if face.codes.any() else None,
        mesh=mesh,
        nodes_without_stress=without_stress(mesh, node),
        notes=tuple(notes),
        warnings=tuple(warnings),
        shells=_shells(file, mesh, np.stack(faces), alive | ~ever_killed),
    )


def _average_set(
    file: ResultFile, index: int, killed: np.ndarray, points: Points, means: Floats, progress: Progress
) -> tuple[np.ndarray, list[Floats]]:
    """Fill the (P, 6) `means` from the elements that live; NaN where none of them has stress.

    Returns which elements have stress, and the (n, 8, 6) stresses of the shells in parts.
    """
    stored, of_shells, counts = np.zeros(len(killed), bool), [], np.zeros(len(means))
    means[:] = 0
    for rows, corners in file.read_set(index, progress):
        stored[rows] = ~np.isnan(corners[:, 0, 0])
        of_shells.append(corners[file.elements.shell[rows]].astype(np.float32))
        corners[killed[rows]] = np.nan
        points.add(rows, corners, means, counts)
    means /= np.where(counts > 0, counts, np.nan)[:, None]
    return stored, of_shells


def _shells(file: ResultFile, mesh: Mesh, faces: Floats, present: np.ndarray) -> Shells | None:
    """The shells that are `present`, from the (cases, shells, 8, 6) stresses of all."""
    elements = file.elements
    rows = lookup(mesh.node, elements.nodes[elements.shell, :4])
    if not (kept := (rows[:, :3] >= 0).all(axis=1) & present[elements.shell]).any():
        return None
    thickness = np.full(len(elements.id), np.nan)
    with suppress(InputError):  # Sections in a layout that is not known leave the stresses readable.
        thickness = shell_thickness(file.records, file.geometry, elements)
    corners, own = four_corners(rows[kept]), np.flatnonzero(elements.shell)[kept]
    top, bottom = (
        np.where(corners[..., None] < 0, np.nan, face[:, kept]) for face in (faces[:, :, 4:], faces[:, :, :4])
    )
    return replace(bare_shells(mesh.xyz, corners, elements.id[own], thickness[own]), top=top, bottom=bottom)


def _remarks(file: ResultFile, alive: np.ndarray, killed: np.ndarray) -> tuple[list[str], list[str]]:
    """Notes and warnings, from which elements have stress in some set and which are dead in some."""
    elements = file.elements
    notes = ["Stresses are averaged at corner nodes, in global axes. Midside nodes have none."]
    if elements.shell.any():
        notes.append("Both shell faces are assessed, each element's own value as well as the average.")
    if killed.any():
        notes.append(f"Elements that are left out of the averages while they are killed: {killed.sum():,}.")
    warnings = _types_left_out(elements, False)
    if bare := np.sum((elements.corners > 0) & ~alive & ~killed):
        warnings.append(f"Solid or shell elements with no stress stored: {bare:,}.")
    if file.layered:
        warnings.append(f"{file.layered:,} elements have layers. Only their outer faces are assessed.")
    return notes + _types_left_out(elements, True), warnings + file.doubts()


def _types_left_out(elements: Elements, stressless: bool) -> list[str]:
    routines = elements.routine[
        (elements.corners == 0) & (np.isin(elements.routine, _STRESSLESS) == stressless)
    ]
    counts = {f"type {number}": count for number, count in zip(*np.unique_counts(routines), strict=True)}
    return counted(NO_STRESS if stressless else NOT_ASSESSED, counts)
