"""Stress cycles and polygon vertices from users' tables."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fatigue_desktop.core.diagrams.polygon import Vertex
from fatigue_desktop.core.diagrams.views import View
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats
from fatigue_desktop.io.units import STRESS_UNITS, stress_unit

if TYPE_CHECKING:
    from fatigue_desktop.io.table import Table

_HEADINGS = {
    "mean": ("mean", "mean stress", "sigma_mean", "sigma_m", "σm", "sm", "mean σm"),
    "amplitude": ("amplitude", "stress amplitude", "sigma_amplitude", "sigma_a", "σa", "sa", "amplitude σa"),
    "range": ("range", "stress range"),
    "max": ("max", "maximum", "max stress", "sigma_max", "σmax", "smax"),
    "min": ("min", "minimum", "min stress", "sigma_min", "σmin", "smin"),
    "ratio": ("R", "ratio", "stress ratio"),
}


def read_cycles(path: Path) -> list[tuple[str, float, float]]:
    """Label, mean and amplitude of each row."""
    from fatigue_desktop.io.table import read_table

    table = read_table(path)
    mean, amplitude = _cycles(table)
    for row in np.flatnonzero(~(np.isfinite(mean + amplitude) & (amplitude >= 0)))[:1]:
        raise InputError(f"{table.source}, line {table.line(row)}: the amplitude is negative or undefined")
    if len(table) > 2 and np.isclose(amplitude[-1], amplitude[:-1].sum()) and _ends_in_total(table):
        raise InputError(
            f"{table.source}, line {table.line(len(table) - 1)}: a total is no cycle; delete this row"
        )
    named = table.find("label", "name", "point", "node", "id")
    labels = [""] * len(table) if named is None else table.texts(named)
    return list(zip(map(str, labels), mean.tolist(), amplitude.tolist(), strict=True))


def read_vertices(path: Path) -> tuple[Vertex, ...]:
    return tuple((mean, amplitude) for _, mean, amplitude in read_cycles(path))


def vertices_from(view: View, rows: Sequence[Sequence[float]]) -> tuple[Vertex, ...]:
    """Vertices from coordinates in `view`. A Smith polygon may come whole, with its lower branch."""
    mean, amplitude = np.round(view.cycles(*np.array(rows, dtype=float).reshape(-1, 2).T), 9) + 0.0
    lower = amplitude < 0
    if view.key == "smith" and lower.any() and not lower.all():
        upper = np.flatnonzero(~lower)[np.argsort(mean[~lower], kind="stable")]
        gap = np.abs(np.interp(mean, mean[upper], amplitude[upper]) + amplitude) * lower
        if gap.max() > 0.01 * amplitude.max():
            raise InputError(f"Row {gap.argmax() + 1} is below σm but does not mirror the upper branch")
        mean, amplitude = mean[upper], amplitude[upper]
    return tuple(zip(mean.tolist(), amplitude.tolist(), strict=True))


def _ends_in_total(table: "Table") -> bool:
    last = (str(table.texts(column)[-1]).lower() for column in range(len(table.names)))
    return any(cell.startswith(("total", "sum")) for cell in last)


def _cycles(table: "Table") -> tuple[Floats, Floats]:
    if not table.has_header and len(table.names) == 2:
        return table.numbers(0), table.numbers(1)
    places = {key: place for key, names in _HEADINGS.items() if (place := table.find(*names)) is not None}

    def stress(key: str) -> Floats:
        unit = table.units[places[key]] or "MPa"
        if not (known := stress_unit(unit)):
            raise InputError(
                f"{table.source}: column '{table.names[places[key]]}' is in {unit}; give it in MPa"
            )
        return table.numbers(places[key]) * STRESS_UNITS[known]

    if {"mean", "amplitude"} <= set(places):
        return stress("mean"), stress("amplitude")
    if {"mean", "range"} <= set(places):
        return stress("mean"), stress("range") / 2
    if {"mean", "max"} <= set(places):
        return stress("mean"), stress("max") - stress("mean")
    if "max" in places and {"min", "ratio"} & set(places):
        high = stress("max")
        low = stress("min") if "min" in places else high * table.numbers(places["ratio"])
        return (high + low) / 2, (high - low) / 2
    if {"amplitude", "ratio"} <= set(places):
        ratio = table.numbers(places["ratio"])
        with np.errstate(divide="ignore", invalid="ignore"):
            return stress("amplitude") * (1 + ratio) / (1 - ratio), stress("amplitude")
    raise InputError(
        f"{table.source}: needs the columns 'mean' with 'amplitude', 'range' or 'max'; "
        f"'max' with 'min' or 'R'; or 'amplitude' with 'R'. It has: {', '.join(table.names)}"
    )
