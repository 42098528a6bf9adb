"""The readers of .rst, .op2, .bdf and VTK files, in the form that the registry calls."""

from pathlib import Path
from typing import Any

from fatigue_desktop.core.field import StressField
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io.fields.child import read_in_child
from fatigue_desktop.io.fields.nastran.reader import read_bdf, read_op2
from fatigue_desktop.io.fields.reading import Options, Reading
from fatigue_desktop.io.fields.vtk.reader import read_vtk


def rst(path: Path, options: Options, progress: Progress) -> Reading:
    whole, unit = read_in_child("rst", path, progress)
    return _reading(whole, unit=unit)


def op2(path: Path, options: Options, progress: Progress) -> Reading:
    linked: list[Path] = []
    return _reading(read_op2(path, progress, options.decks, linked), linked=linked)


def bdf(path: Path, options: Options, progress: Progress) -> Reading:
    reading = Reading()
    reading.mesh = read_bdf(path, progress, reading.linked)
    return reading


def vtk(path: Path, options: Options, progress: Progress) -> Reading:
    return _reading(read_vtk(path, progress), zeros_are_missing=True)


def _reading(whole: StressField, **more: Any) -> Reading:
    return Reading(
        whole,
        mesh=whole.mesh,
        without_stress=whole.nodes_without_stress,
        notes=list(whole.notes),
        warnings=list(whole.warnings),
        **more,
    )
