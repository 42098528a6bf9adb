"""The verdict and the tables of a bogie assessment."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fatigue_desktop.core.field import COMPONENTS, Floats, Ints, Labels
from fatigue_desktop.io.result_table import ResultTable
from fatigue_desktop.report.chapter import Verdict
from fatigue_desktop.studies.bogie.result import Assessment, Result
from fatigue_desktop.studies.bogie.study import METHODS, Group

_DIFFERENT = 1.0
"""MPa; Yang et al. count differences beyond this."""
_HEADINGS = {
    "node": "Node",
    "instance": "Instance",
    "utilisation": "Utilisation",
    "group": "Group",
    "sigma_max": "σmax (MPa)",
    "sigma_min": "σmin (MPa)",
    "sigma_mean": "σm (MPa)",
    "sigma_amplitude": "σa (MPa)",
    "ratio": "R",
    "case_max": "Case of σmax",
    "case_min": "Case of σmin",
    "element": "Element",
    "face": "Face",
}


def utilisation_text(value: float) -> str:
    """Three decimals, but never 1.000 for a node that fails."""
    return "∞" if np.isinf(value) else f"{max(value, 1.001) if value > 1 else value:.3f}"


def verdict(result: Result) -> Verdict:
    utilisation, worst = result.main.utilisation, int(result.hot_spots[0])
    failing, excluded = int((utilisation > 1).sum()), int(np.isnan(utilisation).sum())
    count, method = len(utilisation) - excluded, METHODS[result.main.method]
    text = f"Fails at {failing:,} of {count:,} nodes" if failing else f"Passes at all {count:,} nodes"
    text += (
        f" ({method}). Highest utilisation {utilisation_text(utilisation[worst])} "
        f"at node {result.field.nodes.name(worst)}"
    )
    text += f", in {result.group[worst]}" if result.group.codes[worst] else ""
    text += ": its mean stress is beyond the diagram." if np.isinf(utilisation[worst]) else "."
    if len(result.missed):
        text += f" The critical plane fails {len(result.missed):,} of the nodes that this method passes."
    skipped = {"excluded": excluded, "without stress": result.field.nodes_without_stress}
    if any(skipped.values()):
        text += (
            f" Not assessed: {', '.join(f'{number:,} {why}' for why, number in skipped.items() if number)}."
        )
    return Verdict("fail" if failing else "info" if len(result.missed) else "pass", text)


def node_table(result: Result) -> ResultTable:
    columns = result.columns()
    shown = {heading: columns[name] for name, heading in _HEADINGS.items() if name in columns}
    directions = {name: columns[name] for name in ("nx", "ny", "nz")}
    return ResultTable("All nodes", shown | directions, "Excluded nodes have no utilisation.")


def hot_spot_table(result: Result) -> ResultTable:
    rows = result.hot_spots
    note = f"The worst node within {result.study.hot_spot_radius:g} % of the model's diagonal."
    if result.field.xyz is None:
        note = "Without positions these are the worst nodes, which may be neighbours."
    return ResultTable("Hot spots", {"No.": np.arange(len(rows)) + 1, **_picked(result, rows)}, note)


def missed_table(result: Result, most: int | None = None) -> ResultTable:
    rows = result.missed[:most]
    note = f"{len(result.missed):,} nodes pass this method and fail on the critical plane."
    if not result.study.check_critical_plane or result.main.method == "critical-plane":
        note = "Not checked: this applies to a projection method, with its option under Model."
    columns = _picked(result, rows)
    found = {"Node": columns["Node"], "On critical plane": result.missed_utilisation[:most]}
    return ResultTable("Cycles that projection misses", found | columns, note)


def group_table(result: Result) -> ResultTable:
    rows = []
    for code, diagram in enumerate(result.study.diagrams()):
        own = result.main.utilisation[result.group.codes == code]
        judged = (int((own > 1).sum()), own.max(initial=0)) if diagram and len(own) else (None, None)
        rows.append((result.group.names[code], diagram.name if diagram else "Excluded", len(own), *judged))
    return ResultTable.from_rows(
        "Groups", ("Group", "Diagram", "Nodes", "Failing", "Highest utilisation"), rows
    )


def member_table(groups: Sequence[Group]) -> ResultTable:
    rows = [
        (one.name, one.node_set, one.file and one.file.name, one.ids[:300] + " …" * (len(one.ids) > 300))
        for one in groups
    ]
    return ResultTable.from_rows("Group members", ("Group", "Node set", "File", "Ids"), rows)


def load_table(result: Result) -> ResultTable:
    factors = {f"× {name}": result.cases.factors[:, index] for index, name in enumerate(result.field.cases)}
    return ResultTable("Load cases", {"Case": result.cases.names, **factors}, "Factors on the solved cases.")


def comparison_counts(result: Result, other: Assessment) -> ResultTable:
    main = result.main
    higher, lower = main.sigma_max - other.sigma_max, main.sigma_min - other.sigma_min
    counted = {
        "σmax higher by more than 1 MPa": higher > _DIFFERENT,
        "σmax lower by more than 1 MPa": higher < -_DIFFERENT,
        "σmin higher by more than 1 MPa": lower > _DIFFERENT,
        "σmin lower by more than 1 MPa": lower < -_DIFFERENT,
        "σmin changes sign": (main.sigma_min * other.sigma_min < 0) & (np.abs(lower) > 1e-3),
        "Fails, where the other passes": (main.utilisation > 1) & (other.utilisation <= 1),
        "Passes, where the other fails": (main.utilisation <= 1) & (other.utilisation > 1),
    }
    assessed = ~np.isnan(main.utilisation)
    rows = [(words, int((found & assessed).sum())) for words, found in counted.items()]
    title = f"{METHODS[main.method]} against {METHODS[other.method]}"
    return ResultTable.from_rows(title, ("Difference", "Nodes"), rows, title)


def most_different(result: Result, other: Assessment, count: int) -> Ints:
    """The assessed nodes whose cycles differ most."""
    rows = np.flatnonzero(~np.isnan(result.main.utilisation))
    gap = np.abs(result.main.cycles[:, :2] - other.cycles[:, :2]).sum(axis=1)[rows]
    largest = np.argpartition(-gap, min(count, len(rows)) - 1)[:count]
    return rows[largest[np.argsort(-gap[largest])]]


def comparison_table(result: Result, other: Assessment, rows: Ints) -> ResultTable:
    columns: dict[str, Any] = {"Node": [result.field.nodes.name(row) for row in rows]}
    for mark, one in (("A", result.main), ("B", other)):
        columns[f"σmax {mark} (MPa)"], columns[f"σmin {mark} (MPa)"] = _rounded(one.cycles[rows, :2].T)
        columns[f"Utilisation {mark}"] = one.utilisation[rows]
    note = f"A: {METHODS[result.main.method]}. B: {METHODS[other.method]}."
    return ResultTable("Nodes that differ most", columns, note)


def case_table(result: Result, row: int) -> ResultTable:
    """One node's stress in each load case."""
    point, cycle = result.main.point_of(row), result.main.cycles[row]
    points = slice(point, point + 1)
    stress, values = (
        result.cases.stress(result.field, points)[:, 0],
        result.cases.principals(result.field, points)[0],
    )
    marks = [
        ", ".join(name for name, case in (("σmax", cycle[2]), ("σmin", cycle[3])) if case == index)
        for index in range(len(stress))
    ]
    columns: dict[str, Any] = {"Case": result.cases.names, "Gives": marks}
    columns |= {f"σ{name}": _rounded(stress[:, index]) for index, name in enumerate(COMPONENTS)}
    columns |= {f"σ{index + 1}": _rounded(values[:, 0, index]) for index in range(3)}
    axes = "element axes, so no arrow is drawn" if in_element_axes(result, row) else "global axes"
    note = (
        f"Node {result.field.nodes.name(row)}, in MPa and {axes}. Direction "
        f"({', '.join(f'{n:.3f}' for n in cycle[4:])})."
    )
    return ResultTable(f"Stress at node {result.field.nodes.name(row)}", columns, note)


def in_element_axes(result: Result, row: int) -> bool:
    local = result.field.local_axes
    return local is not None and bool(local[result.main.point_of(row)])


def _rounded(values: Floats) -> Floats:
    return np.round(values.astype(float), 3)


def _picked(result: Result, rows: Ints) -> dict[str, Any]:
    columns = node_table(result).columns
    taken: dict[str, Any] = {name: columns[name] for name in _HEADINGS.values() if name in columns}
    return {
        name: cells.take(rows) if isinstance(cells, Labels) else cells[rows] for name, cells in taken.items()
    }
