"""The bogie assessment in a report."""

from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.io.result_table import ResultTable
from fatigue_desktop.report.bogie import figures, tables
from fatigue_desktop.report.bogie.pictures import close_up, overview
from fatigue_desktop.report.bogie.scale import Scale
from fatigue_desktop.report.bogie.scene import Scene
from fatigue_desktop.report.bogie.surface import outer_surface
from fatigue_desktop.report.chapter import Chapter, Picture, inputs_table
from fatigue_desktop.report.mean_stress.chapter import diagram_tables
from fatigue_desktop.studies.bogie.result import Result

_CLOSE_UPS = 5
_PRINTED_ROWS = 25
_EQUATION_4 = (
    "Yang et al., Eq. (4): σeq = σ₁|n₁·n| + σ₂|n₂·n| + σ₃|n₃·n|. σmax is its largest value over cases and "
    "directions n, and σmin its least value in that direction; of tied directions or cases, the lowest σmin"
    " counts. "
)
_NOT_NORMAL = (
    " Eq. (4) is not a normal stress: equal triaxial tension σ gives √3·σ, and it can be less conservative "
    "than the normal stress. Where two principal stresses are equal it depends on the choice of their "
    "directions."
)
_METHODS = {
    "spherical": _EQUATION_4
    + "The exact maximum replaces the paper's search: √Σ⟨σᵢ⟩², or σ₁ where no principal stress is positive."
    + _NOT_NORMAL,
    "spherical-grid": _EQUATION_4 + "The directions are the paper's group, without the poles." + _NOT_NORMAL,
    "traditional": (
        "Yang et al., Eq. (3): σmax is the largest σ₁, with direction n, and σmin is the least of σ₁n₁·n + "
        "σ₂n₂·n + σ₃n₃·n over the other cases. It depends on the sign of each direction: a file's cosines "
        "are used as given, and for tensors the largest cosine of each direction is positive."
    ),
    "normal": (
        "Normal stress: σmax is the largest σ₁, with direction n, and σmin is the least n·S·n over the cases."
    ),
    "critical-plane": (
        "Critical plane: the plane whose cycle of n·S·n over all cases has the highest utilisation, found "
        "by refining the principal directions of the cases and of their differences."
    ),
}
_LIMITS = (
    "Every projection follows the largest tension, so it can pass a node whose worst cycle is compressive "
    "or lies in another direction. Superposition assumes a linear model. A node with several shell faces or"
    " element results shows its worst. This is a check against a fatigue limit, and gives no life."
)


def chapters(result: Result, progress: Progress = SILENT) -> list[Chapter]:
    codes, other = list(figures.judged_groups(result)), result.compared
    charts = [figures.diagram_chart(result, view, [code]) for code in codes for view in ("smith", "haigh")]
    printed = [tables.hot_spot_table(result), tables.group_table(result)]
    printed.append(tables.case_table(result, int(result.hot_spots[0])))
    data = [ResultTable("Nodes", result.columns())]
    if len(result.missed):
        printed.append(tables.missed_table(result, _PRINTED_ROWS))
        data += [tables.missed_table(result)] * (len(result.missed) > _PRINTED_ROWS)
    if other:
        charts.append(figures.diagram_chart(result, "smith", codes, compare=True))
        rows = tables.most_different(result, other, _PRINTED_ROWS)
        printed += [tables.comparison_counts(result, other), tables.comparison_table(result, other, rows)]
    summary = (tables.verdict(result), result.warnings, _inputs(result), _method(result))
    return [Chapter("Bogie", *summary, _pictures(result, progress), charts, printed, data)]


def _inputs(result: Result) -> list[ResultTable]:
    study, loading = result.study, result.study.loading
    settings = [
        "method",
        *["step"] * ("spherical-grid" in (study.method, study.compare_with)),
        "constant_ratio",
    ]
    found = [
        inputs_table("Import", study.source),
        inputs_table(
            "Assessment", study, [*settings, "compare_with", "check_critical_plane", "hot_spot_radius"]
        ),
        inputs_table("Loads", loading, ["mode", *["alpha", "beta"] * (loading.mode == "uic")]),
        tables.load_table(result),
    ]
    if loading.left_out:
        found.append(ResultTable("Load cases left out", {"Case": loading.left_out}))
    found.append(tables.member_table(study.groups))
    for diagram in dict.fromkeys(figures.judged_groups(result).values()):
        found += diagram_tables(diagram)
    return [table for table in found if len(table)]


def _method(result: Result) -> list[str]:
    study = result.study
    along = "at the same stress ratio R" if study.constant_ratio else "at the same mean"
    return [
        *(_METHODS[method] for method in dict.fromkeys((study.method, study.compare_with)) if method),
        "σm = (σmax + σmin)/2, σa = |σmax − σmin|/2 and R = σmin/σmax. "
        "The utilisation is σa over the amplitude "
        f"that the diagram of the node's group allows {along}. Above "
        "1 fails, as does a mean beyond the diagram.",
        _LIMITS,
        *(f"Import: {note}" for note in result.field.notes),
    ]


def _pictures(result: Result, progress: Progress) -> list[Picture]:
    surface, values = outer_surface(result.field, progress=progress.part(0, 0.2)), result.main.utilisation
    if surface is None or not len(surface.xyz):
        return []
    scene = Scene.of(surface, Scale.spanning("Utilisation", values, "utilisation"), values)
    pictures = [
        overview(f"Utilisation and hot spots, {view.lower()}", scene, view, figures.markers(result))
        for view in ("Isometric", "Isometric from below")
    ]
    for rank, row in enumerate(result.hot_spots[:_CLOSE_UPS], 1):
        progress(rank / (_CLOSE_UPS + 1), f"Drawing hot spot {rank}")
        title = f"Hot spot {rank}, node {result.field.nodes.name(row)}"
        pictures += [close_up(title, scene, marker) for marker in figures.marker(result, row, True)]
    return pictures
