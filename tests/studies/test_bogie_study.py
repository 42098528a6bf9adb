from pathlib import Path

import numpy as np
import pytest

from fatigue_desktop.core.endurance import block_projection
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Labels, Mesh, StressField
from fatigue_desktop.core.structure.hot_spots import hot_spots
from fatigue_desktop.io import memory
from fatigue_desktop.report.endurance import tables
from fatigue_desktop.report.endurance.chapter import chapters
from fatigue_desktop.studies.bogie.sample import sample
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.endurance.run import assess, run
from fatigue_desktop.studies.structure.ids import format_ids, rows_of
from fatigue_desktop.studies.structure.loads import load_cases
from fatigue_desktop.studies.structure.source import StressSource
from fatigue_desktop.studies.structure.study import Group, Loading

GOODMAN = Diagram(fatigue_limit=100, tensile_strength=400)
STUDY = Study(source=StressSource(files=(Path("unused.csv"),)), diagram=GOODMAN)


def along_x(*cases, node=None, **more):
    stress = np.zeros((*np.shape(cases), 6))
    stress[..., 0] = cases
    ids = np.arange(stress.shape[1]) + 1 if node is None else np.array(node)
    return StressField(ids, stress, tuple("ABCD"[: len(cases)]), **more)


def test_the_uic_cases_are_table_1_of_the_paper():
    cases, _ = load_cases(Loading(mode="uic", roles=tuple("ABCD")), along_x(*[[0]] * 4))
    assert cases.factors.T.tolist() == [
        [1, 0.9, 0.9, 1.3, 1.3, 0.7, 0.7, 1.1, 1.1, 0.9, 1.3, 0.7, 1.1],
        [1, 0.7, 0.7, 1.1, 1.1, 0.9, 0.9, 1.3, 1.3, 0.7, 1.1, 0.9, 1.3],
        [0, 0, 1, 0, 1, 0, -1, 0, -1, 1, 1, -1, -1],
        [0] * 9 + [1] * 4,
    ]


@pytest.mark.parametrize(("kind", "expected"), [("static", 0), ("pulsating", 100 / 75), ("reversed", 2)])
def test_one_case(kind, expected):
    result = assess(STUDY.replace(loading=Loading(single_case=kind)), along_x([200]))
    assert result.main.utilisation == pytest.approx([expected])
    assert any("static" in warning for warning in result.warnings) == (kind == "static")


def test_groups_have_their_own_limits(tmp_path):
    (tmp_path / "ids.csv").write_text("node\n3\n")
    groups = [
        Group(name="Weld", ids="2-3", diagram=GOODMAN.replace(safety_factor=2)),
        Group(name="Out", file=tmp_path / "ids.csv"),
    ]
    result = assess(STUDY.replace(groups=groups), along_x([60] * 3, [-60] * 3))
    np.testing.assert_allclose(result.main.utilisation, [0.6, 1.2, np.nan], rtol=1e-6)
    assert "Fails at 1 of 2 nodes" in tables.verdict(result).text


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"groups": [Group(name="G", ids="1")]}, "every node is excluded"),
        ({"groups": [Group(name="G", node_set="Welds")]}, "no node set 'Welds'"),
        ({"groups": [Group(name="G", file=Path("absent.txt"))]}, "absent.txt"),
        ({"loading": Loading(mode="uic", roles=("Z", "", "", ""))}, "no case 'Z'"),
        ({"loading": Loading(left_out=("A", "B"))}, "no case with a load"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(InputError, match=words):
        assess(STUDY.replace(**change), along_x([1], [2]))


def test_the_static_strength_is_judged_exactly_though_peaks_are_estimated(monkeypatch):
    """Two equal principal stresses make the worst estimates. Some nodes are a hair from a strength."""
    monkeypatch.setattr(block_projection, "stands_in", lambda *_: False)
    rng = np.random.default_rng(0)
    peaks = np.concatenate([size * (1 + rng.uniform(-2e-4, 2e-4, 200)) for size in (300, 900, 350, 500)])
    normal = rng.normal(size=(800, 3))
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    shape = np.eye(3) - 0.5 * normal[:, :, None] * normal[:, None, :]
    stress = (peaks[:, None, None] * shape)[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    field = StressField(np.arange(800) + 1, np.stack([stress, stress / 2]), ("A", "B"))
    group = Group(name="Strong", ids="401-800", diagram=GOODMAN.replace(yield_strength=350))
    study = STUDY.replace(diagram=GOODMAN.replace(yield_strength=300), groups=[group])
    text = " ".join(assess(study, field).warnings)
    for strength, first in ((300, 0), (350, 400)):
        own = peaks[first : first + 400]
        count, worst = (own > strength * (1 + 1e-6)).sum(), first + own.argmax() + 1
        assert f"{strength} MPa at {count} nodes. It reaches {own.max():.5g} MPa at node {worst}," in text


def test_a_node_shows_its_worst_face():
    field = along_x(
        [10, 80, 50, 20],
        [-10, -80, -50, -20],
        node=[7, 7, 3, 3],
        face=Labels(np.array([0, 1, 0, 1]), ("top", "bottom")),
    )
    columns = assess(STUDY, field).columns()
    assert columns["node"].tolist() == [3, 7] and columns["utilisation"] == pytest.approx([0.5, 0.8])
    assert [columns["face"][0], columns["face"][1]] == ["top", "bottom"]


def test_a_compressive_cycle_that_projection_passes_is_listed():
    result = assess(STUDY, along_x([-10, 20], [-300, 0]))
    assert result.missed.tolist() == [0] and result.missed_utilisation == pytest.approx([1.45], rel=1e-3)
    assert tables.verdict(result).status != "pass" and "critical plane fails 1" in tables.verdict(result).text


def test_hot_spots_are_peaks_rather_than_neighbours():
    x = np.arange(1000.0)
    peak = 90 * np.exp(-(((x - 200) / 90) ** 2)) + 40 * np.exp(-(((x - 800) / 90) ** 2))
    mesh = Mesh(np.arange(1000) + 1, np.column_stack([x, 0 * x, 0 * x]))
    assert assess(STUDY, along_x(peak, -peak, mesh=mesh)).hot_spots.tolist() == [200, 800]


def test_ids_keep_instances_apart():
    nodes = along_x([0] * 4, node=[1, 2, 1, 2], instance=Labels(np.array([0, 0, 1, 1]), ("A-1", "B 1"))).nodes
    assert format_ids(np.array([0, 1, 3]), nodes) == "A-1: 1-2\nB 1: 2"
    assert rows_of("A-1: 1-2\nB 1: 2", nodes).tolist() == [0, 1, 3]


def test_the_chapter_pictures_the_model_and_its_hot_spots():
    (chapter,) = chapters(run(sample().replace(compare_with="normal", hot_spots=2)))
    subjects = [picture.title.split()[0] for picture in chapter.pictures]
    assert subjects == ["Groups,", "Groups,", "Utilisation", "Utilisation", "Hot", "Hot"]
    assert len(chapter.charts) == 5 and len(chapter.data[0]) == 30002
    assert all((picture.pixels[:, 300:] < 245).any(axis=2).mean() > 0.1 for picture in chapter.pictures)


@pytest.mark.parametrize("percent", [1e-5, 2, 15])
def test_hot_spots_against_their_definition(percent):
    random = np.random.default_rng(0)
    xyz, values = random.random((1500, 3)) * [4, 1, 0.1], random.random(1500)
    values += 3 * np.sin(3 * xyz[:, 0])
    values[::7], xyz[np.nanargmax(values[1::7]) * 7 + 1] = np.nan, np.nan
    radius = percent / 100 * np.linalg.norm(np.nanmax(xyz, axis=0) - np.nanmin(xyz, axis=0))
    hidden = ((np.linalg.norm(xyz[:, None] - xyz, axis=2) <= radius) & (values > values[:, None])).any(axis=1)
    peaks = np.flatnonzero(~hidden & ~np.isnan(values))
    expected = peaks[np.argsort(-values[peaks])][:30]
    assert hot_spots(values, values, xyz, percent, 30).tolist() == expected.tolist()


def test_a_large_hot_region_hides_no_other():
    x = np.linspace(0, 1, 500_000)
    values = np.maximum(2 - x, 1.05 - 50 * np.abs(x - 0.99) + 0.01)
    values[x > 0.95] -= 0.5 * (values[x > 0.95] < 1.05)
    found = hot_spots(values, values, np.column_stack([x, 0 * x, 0 * x]), 3, 5)
    assert x[found] == pytest.approx([0, 0.99], abs=1e-4)


def test_a_job_too_large_for_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "free_bytes", lambda: 1e9)
    count = 50_000_000
    field = StressField(np.broadcast_to(1, count), np.broadcast_to(0.0, (2, count, 6)), ("A", "B"))
    with pytest.raises(InputError, match=r"about 5\.0 GB of memory, and 1\.0 GB are free"):
        assess(STUDY, field)
