"""What each method measures a group's nodes against."""

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.multiaxial import criteria
from fatigue_desktop.studies.bogie.study import CRITERIA, METHODS, Study
from fatigue_desktop.studies.diagram import Diagram

ANY_MEAN = 1e6


def level_diagram(name: str, amplitude: float, safety_factor: float = 1.0) -> Diagram:
    """The same amplitude at every mean."""
    vertices = ((-ANY_MEAN, 0.0), (-ANY_MEAN, amplitude), (ANY_MEAN, amplitude), (ANY_MEAN, 0.0))
    return Diagram(name=name, kind="polygon", vertices=vertices, safety_factor=safety_factor)


def diagrams_of(study: Study, method: str) -> dict[int, Diagram]:
    """Group code -> the diagram that judges its cycles, for the groups that are not excluded."""
    own = {code: diagram for code, diagram in enumerate(study.diagrams()) if diagram}
    if method != "stress-range" or study.permissible_range is None:
        return own
    name, amplitude = f"Range of {study.permissible_range:g} MPa", study.permissible_range / 2
    return {code: level_diagram(name, amplitude, diagram.safety_factor) for code, diagram in own.items()}


def strengths(study: Study, method: str, diagram: Diagram) -> tuple[float, float]:
    """The two fatigue limits that set a criterion for the nodes of `diagram`, with its factors applied.

    They are the reversed limit f, and the torsion limit t or, for Sines, the amplitude at R = 0. An entered
    limit belongs to the main diagram before its factors, and keeps that ratio to f in every group.
    """
    limit = diagram.build()
    reversed_limit = float(limit.allowable_amplitude(0.0))
    entered = study.pulsating_limit if method == "sines" else study.torsion_limit
    if entered is None:
        return reversed_limit, 1 / float(limit.utilisation(np.array(1.0), np.array(1.0), constant_ratio=True))
    return reversed_limit, entered * reversed_limit / study.diagram.view("haigh").fatigue_limit


def criterion_of(study: Study, method: str, diagram: Diagram) -> criteria.Criterion:
    make = {"sines": criteria.sines, "crossland": criteria.crossland, "dang-van": criteria.dang_van}
    return make[method](*strengths(study, method, diagram))


def check_limits(study: Study) -> list[str]:
    """Refuse limits that do not go with the main diagram; return warnings."""
    warnings, reversed_limit = [], study.diagram.view("haigh").fatigue_limit
    for method in (key for key in study.methods() if key in CRITERIA):
        kind = "pulsating" if method == "sines" else "torsion"
        if (getattr(study, f"{kind}_limit") or 0) > reversed_limit:
            raise InputError(
                f"The {kind} limit must not exceed the fatigue limit of the diagram, {reversed_limit:g} MPa."
            )
        if any(criterion_of(study, method, one).slope < -1e-9 for one in diagrams_of(study, method).values()):
            warnings.append(
                f"With this {kind} limit, {METHODS[method]} counts tension as helpful, which is unsafe."
            )
    return warnings
