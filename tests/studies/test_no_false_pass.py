"""Seeded properties: no field is ignored, load options compose, and no failing plane hides behind a pass."""

import itertools

import numpy as np
import pytest
import rainflow

from fatigue_desktop.core.damage.duty import Duty, Rule
from fatigue_desktop.core.damage.miner import miner_sums
from fatigue_desktop.core.damage.task import Task
from fatigue_desktop.core.field import Mesh, StressField
from fatigue_desktop.core.structure.peaks import peak_stresses
from fatigue_desktop.report.assessments import assess_check
from fatigue_desktop.report.endurance import tables as endurance_tables
from fatigue_desktop.report.service import tables as service_tables
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.endurance.run import assess
from fatigue_desktop.studies.histories.study import Section, UnitLoad
from fatigue_desktop.studies.mean_stress import study as mean_stress
from fatigue_desktop.studies.mean_stress.run import run as run_mean_stress
from fatigue_desktop.studies.project import Project
from fatigue_desktop.studies.service.result import Request
from fatigue_desktop.studies.service.run import prepare
from fatigue_desktop.studies.service.study import Service
from fatigue_desktop.studies.sn_curve import SnCurve
from fatigue_desktop.studies.structure.groups import assign
from fatigue_desktop.studies.structure.source import StressSource
from fatigue_desktop.studies.structure.study import Combination, ExtraLoad, Group, Loading
from tests.field_walk import silent_fields
from tests.service_reference import MATRIX, eurocode_damage, signal_damage, signed_principal

GOODMAN = Diagram(fatigue_limit=150, tensile_strength=520)
STUDY = Study(source=StressSource(files=["unread.csv"]), diagram=GOODMAN)
CASES = tuple("ABCDE")
ANGLES = np.radians(np.arange(0, 360, 30))
LIMITS = dict.fromkeys(("diagram.vertices", "groups.diagram.vertices"), (((-300, 0), (0, 90), (300, 0)),))


def ring_field(stress):
    """Twelve nodes around the z axis, or several such circles."""
    node = np.arange(stress.shape[1]) + 1
    xyz = np.column_stack([np.cos(ANGLES[node % 12 - 1]), np.sin(ANGLES[node % 12 - 1]), (node - 1) // 12])
    return StressField(
        node, stress, CASES[: len(stress)], mesh=Mesh(node, xyz, node_sets={"Set": np.arange(3)})
    )


def directions(count):
    normals = np.random.default_rng(0).normal(size=(count, 3))
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


def on_planes(stress, normals):
    """(..., 6) -> (..., planes)."""
    return np.einsum("...ij,ni,nj->...n", stress[..., MATRIX], normals, normals)


def section(folder, name, channels, cases=CASES, **more):
    header = ",".join(cases[: channels.shape[1]])
    np.savetxt(folder / f"{name}.csv", channels, delimiter=",", header=header, comments="")
    return Section(file=folder / f"{name}.csv", **more)


def numbers(result):
    columns = {name: getattr(cells, "codes", cells).tobytes() for name, cells in result.columns().items()}
    return columns, result.hot_spots.tolist(), result.warnings


@pytest.mark.parametrize(
    "changes",
    [
        {"loading": Loading(mode="uic", roles=CASES[:4], extras=[ExtraLoad(case="E")])},
        {"method": "crossland", "torsion_limit": 95, "loading": Loading(extras=[ExtraLoad(case="E")])},
        {
            "method": "critical-plane",
            "diagram": GOODMAN.replace(kind="fkm", yield_strength=300),
            "loading": Loading(
                mode="factors",
                combinations=[Combination(name="One", factors=dict.fromkeys(CASES[:4], 1))],
                extras=[ExtraLoad(case="E", alternating=True)],
            ),
        },
    ],
)
def test_no_field_of_the_endurance_check_is_ignored(tmp_path, changes):
    field = ring_field(np.random.default_rng(1).normal(size=(5, 48, 6)) * 45)
    (tmp_path / "ids.txt").write_text("30-33")
    study = STUDY.replace(groups=[Group(name="Weld", ids="4-24", diagram=GOODMAN)], **changes)
    values = LIMITS | {
        "groups.diagram.tensile_strength": [160, 400],
        "groups.ids": ["1-9"],
        "groups.listed_on": [{"nodes": 47}],
        "groups.node_set": ["Set"],
        "groups.file": [tmp_path / "ids.txt"],
        "loading.roles": [("B", "A", "D", "C")],
        "loading.left_out": [("UIC 11", "A", "Two")],
        "loading.extras.case": ["D"],
        "loading.combinations": [[Combination(name="Other", factors={"A": 2})]],
    }

    def outcome(study):
        result = assess(study, field)
        return numbers(result), endurance_tables.verdict(result).text, result.compared is None

    elsewhere = ("source", "service", "sn_curve", "welds")
    labels = ("name", "hot_spots", "hot_spot_radius", *elsewhere)
    # Crossland's criterion takes the reversed limit alone from a diagram, at any compressive side.
    allowed = {"diagram.compression", "groups.diagram.compression"} if "torsion_limit" in changes else set()
    assert set(silent_fields(study, outcome, labels, values)) <= allowed


@pytest.mark.parametrize("curve", [SnCurve(), SnCurve(kind="basquin", knee_cycles=5e6, lower_slope=9)])
def test_no_field_of_service_loads_is_ignored(tmp_path, curve):
    rng = np.random.default_rng(2)
    field, channels = ring_field(rng.normal(size=(2, 12, 6)) * 25), rng.normal(size=(40, 2))
    one, other = section(tmp_path, "one", channels, length=1), section(tmp_path, "other", channels * 2)
    service = Service(sections=[one], unit_loads=[UnitLoad(case="A", load=2)], curve=curve, design_life=1e5)
    study = STUDY.replace(
        service=service, groups=[Group(name="Weld", ids="1-6", diagram=GOODMAN, sn_curve=curve)]
    )
    values = {
        "service.sections.file": [other.file],
        "service.sections.table.columns": [
            [{"quantity": "A", "column": "2"}, {"quantity": "B", "column": "1"}]
        ],
        "service.unit_loads.case": ["B"],
        "loading.extras": [[ExtraLoad(case="A", factor=9)]],
    }

    def outcome(study):
        result = prepare(Request.of(study), field).run()
        return numbers(result), service_tables.verdict(result).text

    walked = ("service.", "groups.sn_curve.", "loading.extras")
    skipped = [name for name in Study.model_fields if name not in ("service", "groups", "loading")]
    silent = silent_fields(study, outcome, ("name", "decimal_mark", *skipped), values)
    assert [path for path in silent if path.startswith(walked)] == []


def test_no_field_of_the_mean_stress_study_is_ignored():
    points = [mean_stress.OperatingPoint(mean=mean, amplitude=60) for mean in (100, -100, 380)]
    tests = [mean_stress.FatigueTest(mean=mean, amplitude=180 - mean / 3) for mean in (50, -80, 100, 200)]
    loads = [mean_stress.CombinedLoad(sigma_amplitude=90, tau_amplitude=70, sigma_mean=20, phase=40)]
    study = mean_stress.Study(
        diagrams=[GOODMAN],
        points=points,
        series=mean_stress.Series(name="Steel", fatigue_limit=180, tensile_strength=600, tests=tests),
        combined=mean_stress.Combined(bending_limit=300, torsion_limit=190, loads=loads),
    )

    def outcome(study):
        result = run_mean_stress(study)
        combined = {key: values.tobytes() for key, values in result.combined.utilisation.items()}
        chosen, scores = combined[study.combined.criterion], [score.rms for score in result.ranking.scores]
        return result.margins[0].utilisation.tolist(), scores, combined, chosen, result.warnings

    labels = ("name", "label", "source", "selected", "hidden", "view", "ratio_lines")
    assert silent_fields(study, outcome, labels, {"diagrams.vertices": LIMITS["diagram.vertices"]}) == []


def turned(stress, angle):
    cos, sin = np.cos(angle), np.sin(angle)
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    return (turn @ stress[..., MATRIX] @ turn.T)[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]


@pytest.mark.parametrize("seed", range(24))
def test_load_options_give_the_cases_written_out(seed):
    rng = np.random.default_rng(seed)
    stress = rng.normal(size=(4, 12, 6)) * 30
    table = rng.uniform(-2, 2, (rng.choice([1, 1, 3]), 2))
    kind = ("static", "pulsating", "reversed")[seed % 3] if len(table) == 1 else "static"
    constant, alternating, revolves = rng.choice([0, 1.5]), rng.choice([0, 0.7]), seed % 2
    extras = [ExtraLoad(case="C", factor=constant), ExtraLoad(case="D", factor=alternating, alternating=True)]
    loading = Loading(
        mode="factors",
        combinations=[Combination(name=str(row), factors={"A": row[0], "B": row[1]}) for row in table],
        extras=[load for load in rng.permutation(extras) if load.factor],
        single_case=kind,
        revolution="z" * revolves,
    )
    cycle = {"static": [1], "pulsating": [1, 0], "reversed": [1, -1]}[kind]
    cases = [
        scale * (a * stress[0] + b * stress[1]) + constant * stress[2] + sign * alternating * stress[3]
        for (a, b), scale, sign in itertools.product(table, cycle, (1, -1))
    ]
    if revolves:
        cases = [turned(np.roll(case, step, axis=0), ANGLES[step]) for case in cases for step in range(12)]
    by_hand = StressField(np.arange(12) + 1, np.array(cases), tuple(map(str, range(len(cases)))))
    study = STUDY.replace(method="normal", check_critical_plane=False)
    found, expected = assess(study.replace(loading=loading), ring_field(stress)), assess(study, by_hand)
    np.testing.assert_allclose(found.main.utilisation, expected.main.utilisation, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_a_duty_cycle_gives_its_signal_written_out(tmp_path, seed):
    rng = np.random.default_rng(seed)
    stress, parts = (
        rng.normal(size=(3, 12, 6)) * 30,
        [rng.normal(size=(rng.integers(3, 20), 2)) for _ in "abc"],
    )
    repeats, steady = rng.integers(1, 5, 3).tolist(), rng.uniform(-3, 3)
    sections = [section(tmp_path, i, part * [1, 40], repeats=repeats[i]) for i, part in enumerate(parts)]
    service = Service(sections=sections, unit_loads=[UnitLoad(case="B", load=40)])
    study = STUDY.replace(service=service, loading=Loading(extras=[ExtraLoad(case="C", factor=steady)]))
    signal = np.concatenate([np.tile(part, (count, 1)) for part, count in zip(parts, repeats, strict=True)])
    expected = [
        signal_damage(signed_principal(signal @ own[:2] + steady * own[2]), 71)
        for own in stress.swapaxes(0, 1)
    ]
    np.testing.assert_allclose(
        prepare(Request.of(study), ring_field(stress)).run().damage, expected, rtol=1e-6
    )


def hidden_cycles(rng, nodes):
    """A steady case that is larger than the varying ones, with many components zero."""
    stress = rng.normal(size=(3, nodes, 6)) * (rng.random((3, nodes, 6)) < 0.4)
    return stress * np.array([90, 45, 20])[:, None, None]


@pytest.mark.parametrize("method", ["spherical", "traditional", "normal", "sines"])
def test_every_node_that_a_dense_scan_fails_is_failed_or_missed(method):
    stress = hidden_cycles(np.random.default_rng(3), 240) * 1.6
    loading = Loading(
        extras=[ExtraLoad(case="A"), ExtraLoad(case="C", alternating=True)], single_case="reversed"
    )
    result = assess(STUDY.replace(method=method, loading=loading), ring_field(stress))
    steady, one, other = on_planes(stress, directions(4000))
    allowed = 150 * np.clip(1 - steady / 520, 1e-9, 1)
    failing = np.flatnonzero(((abs(one) + abs(other)) / allowed).max(axis=1) > 1.002)
    assert len(failing) > 30 and set(failing) <= {
        *np.flatnonzero(result.main.utilisation > 1),
        *result.missed,
    }
    assert not len(result.missed) or "critical plane" in endurance_tables.verdict(result).reservations[0]


@pytest.mark.parametrize("seed", range(4))
def test_no_model_passes_service_loads_while_a_plane_fails(tmp_path, seed):
    rng, statuses = np.random.default_rng(seed), set()
    channels = np.column_stack([np.ones(14), rng.uniform(-1, 1, (14, 2))])
    service = Service(sections=[section(tmp_path, "h", channels, length=1)], design_life=3e6)
    for stress in hidden_cycles(rng, 12).swapaxes(0, 1) * np.linspace(0.15, 0.8, 12)[:, None, None]:
        result = prepare(
            Request(STUDY.source, service), StressField(np.ones(1, int), stress[:, None], CASES[:3])
        )
        status = service_tables.verdict(result.run()).status
        worst = 0.0
        for signal in on_planes(channels @ stress, directions(250)).T:
            start = signal.argmax()  # From peak to peak, all cycles close as they do on repeating.
            counted = np.reshape(rainflow.count_cycles([*signal[start:], *signal[: start + 1]]), (-1, 2))
            worst = max(worst, eurocode_damage(*counted.T, 71))
        assert status != "pass" or worst * 3e6 < 1.02
        statuses.add(status)
    assert "pass" in statuses and len(statuses) > 1


@pytest.mark.parametrize("kind", [None, "goodman", "fkm", "swt", "heywood-steel"])
@pytest.mark.parametrize("curve", [SnCurve(), SnCurve(kind="basquin", knee_cycles=3e6, lower_slope=3)])
def test_the_coarse_bound_clears_no_point_that_reaches_its_damage(kind, curve):
    rng = np.random.default_rng(5)
    tensors = np.ascontiguousarray(hidden_cycles(rng, 150).swapaxes(0, 1) * rng.uniform(0.05, 1, (150, 1, 1)))
    duty = Duty.of([np.vstack([np.ones(30), rng.normal(size=(2, 30))]) for _ in "ab"], [7, 2], closed=True)
    rule = Rule.of(curve.build(), kind and GOODMAN.replace(kind=kind).build().equivalent_lookup)
    normals, points = np.tile(directions(100), (150, 1)), np.repeat(np.arange(150), 100)
    damage = miner_sums(tensors, points, normals, duty, rule).damage.reshape(150, 100).max(axis=1)
    limit = np.quantile(damage, 0.7)
    task = Task(duty, {0: rule}, True, limit)
    doubtful = task.may_reach(tensors, np.zeros(150, int), task.coarse_ceiling())
    assert doubtful[damage >= limit].all() and (~doubtful).sum() > 30


def test_the_peak_stress_is_the_highest_of_von_mises_and_the_principals():
    rng = np.random.default_rng(6)
    stress, factors = rng.normal(size=(3, 200, 6)) * [9, 9, 9, 2, 2, 2], rng.normal(size=(5, 3))
    values = np.linalg.eigvalsh(np.einsum("cs,spk->cpk", factors, stress)[..., MATRIX])
    von_mises = np.sqrt(((values - np.roll(values, 1, axis=-1)) ** 2).sum(axis=-1) / 2)
    stress.flags.writeable = False
    found = peak_stresses(stress, factors, np.arange(200), 0.0)
    np.testing.assert_allclose(found, np.maximum(von_mises, abs(values).max(axis=-1)).max(axis=0))


def test_members_without_stress_are_counted_unless_they_are_midside_nodes():
    sets = {"Weld": np.array([0, 3, 6])}
    mesh = Mesh(np.arange(7) + 1, np.zeros((7, 3)), {22: np.arange(6)[None]}, None, sets, {"Weld": 10})
    field = StressField(np.arange(3) + 1, np.zeros((1, 3, 6)), ("A",), mesh=mesh)
    assert assign([Group(name="Toe", ids="1-6")], field)[1] == []
    assert "lists 13 nodes" in assign([Group(name="Toe", ids="5-8", node_set="Weld")], field)[1][0]


def test_a_blank_row_of_factors_is_a_reservation_and_a_row_of_zeros_is_not():
    field = ring_field(np.ones((1, 12, 6)))
    for factors, reservations in (({}, 1), ({"A": 0}, 0)):
        cases = [Combination(name="Full", factors={"A": 1}), Combination(name="Empty", factors=factors)]
        result = assess(STUDY.replace(loading=Loading(mode="factors", combinations=cases)), field)
        assert len(endurance_tables.verdict(result).reservations) == reservations


def test_a_design_life_without_a_history_is_no_pass(tmp_path):
    np.savez(tmp_path / "a.npz", stress=[[50.0, 0, 0, 0, 0, 0]])
    study = STUDY.replace(source={"files": [tmp_path / "a.npz"]}, loading={"single_case": "reversed"})
    plain, asked = (
        assess_check(Project({"bogie": study.replace(service=Service(design_life=life))}), "endurance")
        for life in (None, 6e6)
    )
    assert (plain.verdict().status, asked.verdict().status) == ("pass", "info")
    assert "6,000,000 km is not checked" in asked.verdict().reservations[0]
