"""The bogie assessment in a report."""

from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.io.result_table import ResultTable
from fatigue_desktop.report.bogie import comparison, figures, tables
from fatigue_desktop.report.bogie.pictures import close_up, overview
from fatigue_desktop.report.bogie.scale import Scale
from fatigue_desktop.report.bogie.scene import Scene
from fatigue_desktop.report.bogie.surface import outer_surface
from fatigue_desktop.report.chapter import Chapter, Picture, inputs_table
from fatigue_desktop.report.mean_stress.chapter import diagram_tables
from fatigue_desktop.studies.bogie.result import Result
from fatigue_desktop.studies.bogie.study import OWN_LIMITS, PROJECTIONS, Study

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
_NO_STATIC_CHECK = "The criterion has no static limit: check yield apart."
_INVARIANTS = (
    " √J2,a is the radius of the smallest ball around the deviators of all cases. " + _NO_STATIC_CHECK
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
        "Critical plane: the plane whose cycle of n·S·n over all cases has the highest utilisation. The "
        "search starts from the principal directions of the cases and of their differences, and ends when "
        "its bounds leave no plane that is worse by more than about 0.1 %."
    ),
    "sines": "Sines: (√J2,a + slope·σH,m)/limit, fitted to the reversed and the pulsating fatigue limit. "
    "σH,m is the middle of the range of the hydrostatic stress." + _INVARIANTS,
    "crossland": "Crossland: [√J2,a + (3t/f − √3)·σH,max]/t, with the reversed fatigue limits f and t in "
    "bending and torsion." + _INVARIANTS,
    "dang-van": "Dang Van: the highest [τ + (3t/f − 1.5)·σH]/t among the cases, with the reversed fatigue "
    "limits f and t in bending and torsion. τ is the Tresca shear of the deviator, measured from the centre "
    "of the smallest ball around the deviators of all cases. " + _NO_STATIC_CHECK,
    "stress-range": (
        "Stress range: σmax is the largest σ₁, with direction n, and σmin is the least n·S·n over the cases. "
        "The utilisation is σmax − σmin over the permissible range, which the safety factor of the node's "
        "diagram divides. The mean stress is no part of it."
    ),
}
_PROJECTION_LIMITS = (
    "Every projection follows the largest tension, so it can pass a node whose worst cycle is compressive "
    "or lies in another direction."
)
_LIMITS = (
    "Superposition assumes a linear model. A node with several shell faces or element results shows its "
    "worst. This is a check against a fatigue limit, and gives no life."
)
_REVOLUTION = (
    "In a revolution each node goes through the stresses of all nodes on its circle about the axis, turned "
    "into its own axes. That holds for an axisymmetric part whose stresses are in global Cartesian axes."
)


def chapters(result: Result, progress: Progress = SILENT) -> list[Chapter]:
    codes, other, views = figures.judged_groups(result), result.compared, figures.views(result)
    charts = [figures.diagram_chart(result, view, [code]) for code in codes for view in views]
    printed = [tables.hot_spot_table(result), tables.group_table(result)]
    printed.append(tables.case_table(result, int(result.hot_spots[0])))
    data = [ResultTable("Nodes", result.columns())]
    if len(result.missed):
        printed.append(tables.missed_table(result, _PRINTED_ROWS))
        data += [tables.missed_table(result)] * (len(result.missed) > _PRINTED_ROWS)
    if other:
        view = next(view for view in views if view != "criterion")
        charts.append(figures.diagram_chart(result, view, codes, compare=True))
        rows = comparison.most_different(result, other, _PRINTED_ROWS)
        printed += [
            comparison.comparison_counts(result, other),
            comparison.comparison_table(result, other, rows),
        ]
    summary = (tables.verdict(result), result.warnings, _inputs(result, codes), _method(result))
    return [Chapter("Bogie", *summary, _pictures(result, progress), charts, printed, data)]


def _inputs(result: Result, codes: list[int]) -> list[ResultTable]:
    study, loading = result.study, result.study.loading
    settings = [name for name in Study.model_fields if name not in study.unused_fields()]
    loads = ["mode", *["alpha", "beta"] * (loading.mode == "uic"), *["revolution"] * bool(loading.revolution)]
    found = [
        inputs_table("Import", study.source),
        inputs_table("Assessment", study, settings),
        inputs_table("Loads", loading, loads),
        tables.load_table(result),
        ResultTable("Load cases left out", {"Case": loading.left_out}),
        tables.member_table(study.groups),
        *(tables.limit_table(result, key) for key in study.methods() if key in OWN_LIMITS),
    ]
    if study.methods() != ["stress-range"]:
        for diagram in dict.fromkeys(filter(None, (study.diagrams()[code] for code in codes))):
            found += diagram_tables(diagram)
    return [table for table in found if len(table)]


def _method(result: Result) -> list[str]:
    study, methods = result.study, result.study.methods()
    along = "at the same stress ratio R" if study.constant_ratio else "at the same mean"
    by_diagram = (
        "σm = (σmax + σmin)/2, σa = |σmax − σmin|/2 and R = σmin/σmax. The utilisation is σa over the "
        f"amplitude that the diagram of the node's group allows {along}. Above 1 fails, as does a mean "
        "beyond the diagram."
    )
    return [
        *(_METHODS[method] for method in methods),
        *[by_diagram] * any(method not in OWN_LIMITS for method in methods),
        *[_REVOLUTION] * bool(study.loading.revolution),
        *[_PROJECTION_LIMITS] * any(method in PROJECTIONS for method in methods),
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
    for rank, row in enumerate(result.hot_spots, 1):
        progress(rank / (len(result.hot_spots) + 1), f"Drawing hot spot {rank}")
        title = f"Hot spot {rank}, node {result.field.nodes.name(row)}"
        pictures += [close_up(title, scene, marker) for marker in figures.marker(result, row, True)]
    return pictures
