import pytest

from fatigue_desktop.gui.wheel.mapping import MappingDialog


def test_history_import_to_result_and_export(window, settle, choose_files, tmp_path):
    tab = window.tabs.workbench("wheel", show=True)
    path = tmp_path / "run.csv"
    path.write_text("pos,A (kN),B (kN),C,D\n0,-30,8,0.01,0.008\n120,-30,8,0.01,0.008\n")
    choose_files(path)
    tab.open_files()
    settle()
    dialog = tab.findChild(MappingDialog)
    for choice, name in zip([dialog.axis, *dialog.contacts[0]], ["pos", *"ABCD"], strict=True):
        choice.choose(name)
    dialog.check()
    settle()
    assert tab.tables[1].table.columns["Damage per pass"][-1] == pytest.approx(8.251e-3, rel=1e-4)
    assert window.isWindowModified()
    choose_files(tmp_path / "damage.svg")
    tab.charts[0].export()
    tab.open_files([path])
    settle()
    assert "<svg" in (tmp_path / "damage.svg").read_text(encoding="utf-8")
    assert tab.findChildren(MappingDialog)[-1].axis.currentData() == "pos"


def test_a_bad_value_makes_the_result_stale_until_mended(window, settle):
    tab = window.tabs.workbench("wheel", show=True)
    editor = tab.inputs.forms["clad"][1].editors["residual_stress"]
    editor.setText("x")
    tab.inputs.forms["general"][1].editors["diameter"].setText("920")
    settle()
    assert tab.banner.status == "stale"
    editor.setText("850,5")
    settle()
    assert tab.banner.status == "fail"
    assert (tab.study().diameter, tab.study().clad.residual_stress) == (920, 850.5)


def test_a_history_goes_to_the_new_class_that_waits_for_it(window):
    inputs = window.tabs.workbench("wheel").inputs
    before = inputs.study.curves
    for place, text in enumerate(("Depot", "2", "120")):
        inputs.curves.set_cell(2, place, text)
    assert "no history" in inputs.curves.problem.text()
    inputs.curves.table.setCurrentCell(2, 0)
    inputs.attach(before[1].history)
    assert inputs.study.curves == (*before, before[1].replace(name="Depot", share=0.02, amplitude=120))
