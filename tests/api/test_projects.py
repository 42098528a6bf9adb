"""Projects from Python."""

from pathlib import Path

import numpy as np
import pytest

from fatigue_desktop import api
from fatigue_desktop.io.fields.npz import reader as npz
from fatigue_desktop.studies.acceptance import Acceptance
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.project import Project
from fatigue_desktop.studies.project_file import write_project
from fatigue_desktop.studies.structure.study import Group

STEEL = Diagram(name="Steel 1.5", fatigue_limit=200, tensile_strength=600)
LACKING = "Group 'Edge' lists 1 node that the model's stresses lack."


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Two nodes with an amplitude of 100 MPa. The second is in a group with a safety factor of 1.25."""
    monkeypatch.chdir(tmp_path)
    for name, amplitude in (("a", 100), ("b", 180)):
        np.savez(name, stress=np.tile([amplitude, 0.0, 0, 0, 0, 0], (2, 1)))
    group = Group(name="Edge", ids="2-3", diagram=STEEL.replace(safety_factor=1.25))
    study = Study(
        source={"files": [tmp_path / "a.npz"]},
        diagram=STEEL,
        groups=[group],
        loading={"single_case": "reversed"},
    )
    accepted = (Acceptance(check="endurance", reservation=LACKING, reason="Merged away"),)
    write_project(Project({"bogie": study}, accepted=accepted), tmp_path / "p.fatigue")
    return api.open_project("p.fatigue")


def utilisation(project):
    return pytest.approx(project.run("endurance").columns["utilisation"].tolist())


def test_acceptances_hold_until_the_reservation_changes(project):
    result = project.run("endurance")
    assert (project.checks, result.status, result.warnings) == (("endurance",), "pass", (LACKING,))
    assert project.replace({"bogie.groups.Edge.ids": "2-4"}).run("endurance").status == "info"


def test_a_limit_changes_for_one_use_or_for_all(project):
    assert utilisation(project.replace({"bogie.diagram.fatigue_limit": 100})) == [1, 0.625]
    assert utilisation(project.replace({"limits.diagrams.Steel 1.5.fatigue_limit": 100})) == [1, 1.25]
    own = api.Diagram(fatigue_limit=400, tensile_strength=900)
    assert utilisation(project.replace({"bogie.groups.0.diagram": own})) == [0.5, 0.25]
    assert utilisation(project) == [0.5, 0.625]


def test_other_stresses_are_saved_and_run_by_the_command(project, tmp_path, monkeypatch, cli):
    changed = project.replace({"bogie.source.files": ["b.npz"], "report.title": "Variant"})
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    changed.save("v.fatigue")
    reopened = api.open_project("v.fatigue")
    assert reopened.get("report")["title"] == "Variant" and utilisation(reopened) == [0.9, 1.125]
    printed = cli("compare", "../p.fatigue", "v.fatigue", "--json").json
    assert printed["after"]["verdict"] == reopened.run("endurance").verdict


def test_settings_that_need_each_other_change_together(project):
    changed = project.replace({"bogie.method": "crossland", "bogie.torsion_limit": 130})
    assert utilisation(changed) == [0.5, 0.625]


def test_a_setting_may_be_put_back_as_it_falls_out_of_use(project):
    grid = project.replace({"bogie.method": "spherical-grid", "bogie.step": 5})
    assert grid.replace({"bogie.method": "spherical", "bogie.step": 10}).get("bogie") == project.get("bogie")


def test_other_stresses_bring_the_deck_that_is_read_beside_them(project):
    results = Path(__file__).parents[1] / "fixtures" / "solvers" / "ring_local.frd"
    changed = project.replace({"bogie.source.files": [results]})
    assert changed.get("bogie.source.linked_files") == [str(results.with_suffix(".inp"))]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bogie.loading.alfa": 0.2}, "has no 'alfa'. It has: mode, alpha"),
        ({"bogie.loading.alpha": 0.2}, "has no effect"),
        ({"bogie.service.curve.slope": 5}, "has no effect"),
        ({"bogie.groups.1.ids": "1"}, "has no '1'"),
        ({"bogie.diagram.fatigue_limit": 700}, "must be below"),
        ({"bogie.loading": {"mod": "uic"}}, "mod"),
        ({"bogie.groups.0.ids": "1", "bogie.groups.Edge.ids": "2"}, "same setting"),
        ({"limits.diagrams.0.safety_factor": 2}, "where it is used"),
        ({"limits.diagrams.0.gamma": 0.3}, "has no effect"),
        ({"wheel.diameter": 900}, "has no 'wheel'"),
    ],
)
def test_bad_changes_are_refused(project, changes, words):
    with pytest.raises(api.InputError, match=words):
        project.replace(changes)


def test_refusals_of_run_and_save(project):
    with pytest.raises(api.InputError, match="Its checks are: endurance"):
        project.run("welds")
    with pytest.raises(api.InputError, match="would overwrite an input"):
        project.save("a.npz")


@pytest.mark.parametrize("check", ["mean_stress", "crack", "wheel"])
def test_an_example_never_passes(check):
    result = api.example_project().run(check)
    assert result.status != "pass" and any("sample" in text for text in result.reservations)


def test_a_result_outlasts_a_file_that_is_mapped(project, monkeypatch):
    monkeypatch.setattr(npz, "MAPPED_FROM", 1)
    result = project.run("endurance")
    np.savez("a", stress=np.tile([1.0, 0, 0, 0, 0, 0], (2, 1)))
    assert result._check.field.stress.max() == 100  # `inspection_intervals` reads it.
