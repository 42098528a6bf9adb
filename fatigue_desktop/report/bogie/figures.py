"""The contours, markers and clouds of a bogie assessment."""

from collections.abc import Sequence

import numpy as np

from fatigue_desktop.core.diagrams.views import ViewKey
from fatigue_desktop.core.field import Floats
from fatigue_desktop.report.bogie.cloud import Cloud, cloud_chart, limit_line
from fatigue_desktop.report.bogie.contour import Contour
from fatigue_desktop.report.bogie.scene import Marker
from fatigue_desktop.report.bogie.tables import in_element_axes, utilisation_text
from fatigue_desktop.report.chart import Chart, Item
from fatigue_desktop.studies.bogie.result import Assessment, Result
from fatigue_desktop.studies.bogie.study import METHODS
from fatigue_desktop.studies.diagram import Diagram

_LABELS = 5
_GROUP_COLOURS = (0, 1, 2, 5, 4, 6)


def contours(result: Result) -> list[Contour]:
    main, other = result.main, result.compared

    def blanked(values: Floats) -> Floats:
        return np.where(np.isnan(main.utilisation), np.float32("nan"), values)

    def change(other: Assessment) -> Floats:
        return np.minimum(main.utilisation, 2) - np.minimum(other.utilisation, 2)

    found = [
        Contour("Utilisation", "utilisation", lambda: main.utilisation),
        Contour("Utilisation, full range", "magnitude", lambda: main.utilisation),
        Contour("σmax (MPa)", "magnitude", lambda: blanked(main.sigma_max)),
        Contour("σmin (MPa)", "signed", lambda: blanked(main.sigma_min)),
        Contour("Mean σm (MPa)", "signed", lambda: blanked(main.mean)),
        Contour("Amplitude σa (MPa)", "magnitude", lambda: blanked(main.amplitude)),
        Contour("Ratio R, within ±1", "signed", lambda: blanked(np.clip(main.ratio, -1, 1))),
    ]
    if result.study.groups:
        found.append(
            Contour("Group number", "magnitude", lambda: blanked(result.group.codes.astype(np.float32)))
        )
    if other:
        name = METHODS[other.method]
        found += [
            Contour(f"Utilisation by {name}", "utilisation", lambda: other.utilisation),
            Contour(f"σmax minus {name} (MPa)", "signed", lambda: blanked(main.sigma_max - other.sigma_max)),
            Contour(f"σmin minus {name} (MPa)", "signed", lambda: blanked(main.sigma_min - other.sigma_min)),
            Contour(f"Utilisation minus {name}, each up to 2", "signed", lambda: change(other)),
        ]
    return found


def marker(result: Result, row: int, selected: bool = False) -> list[Marker]:
    """A node's label with its utilisation and any hot-spot number; none without a position."""
    xyz, utilisation = result.field.xyz, result.main.utilisation[row]
    if xyz is None or not np.isfinite(xyz[row]).all():
        return []
    rank = "".join(f"#{index + 1}  " for index in np.flatnonzero(result.hot_spots == row))
    value = "excluded" if np.isnan(utilisation) else utilisation_text(utilisation)
    if not selected:
        return [Marker(xyz[row], rank + value, node=row)]
    direction = None if in_element_axes(result, row) else result.main.cycles[row, 4:]
    return [Marker(xyz[row], f"{rank}Node {result.field.nodes.name(row)}: {value}", True, direction)]


def markers(result: Result, selected: int | None = None) -> list[Marker]:
    spots = [made for row in result.hot_spots[:_LABELS] if row != selected for made in marker(result, row)]
    return spots if selected is None else spots + marker(result, selected, True)


def judged_groups(result: Result) -> dict[int, Diagram]:
    """Group code -> diagram, for the groups that are assessed and have nodes."""
    diagrams = enumerate(result.study.diagrams())
    return {code: one for code, one in diagrams if one and (result.group.codes == code).any()}


def clouds(result: Result, codes: Sequence[int], compare: bool) -> list[Cloud]:
    """A cloud per group or, to `compare`, per method."""

    def cloud(label: str, one: Assessment, members: Sequence[int], index: int) -> Cloud:
        rows, colour = np.flatnonzero(np.isin(result.group.codes, members)), _GROUP_COLOURS[index % 6]
        return Cloud(label, rows, one.mean, one.amplitude, one.utilisation, colour)

    if compare and result.compared:
        both = ((0, result.main), (1, result.compared))
        return [cloud(METHODS[one.method], one, codes, index) for index, one in both]
    return [cloud(result.group.names[code], result.main, [code], code) for code in codes]


def diagram_chart(result: Result, view: ViewKey, codes: Sequence[int], compare: bool = False) -> Chart:
    diagrams, names = judged_groups(result), result.group.names
    items: list[Item] = [
        item
        for index, cloud in enumerate(clouds(result, codes, compare))
        for item in cloud.items(view, overlay=compare and index > 0)
    ]
    for code in codes:
        colour = _GROUP_COLOURS[(code + 2 * compare) % 6]
        items.append(limit_line(names[code], diagrams[code], view, colour))
    return cloud_chart("both methods" if compare else ", ".join(names[code] for code in codes), view, items)
