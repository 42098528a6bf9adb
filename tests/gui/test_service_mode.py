import os
import socket

import numpy as np
import polars as pl
import pytest

from fatigue_desktop.gui.project import watch
from fatigue_desktop.gui.project.dialogs import ReportDialog
from fatigue_desktop.gui.service import counting
from fatigue_desktop.io.fingerprint import signature
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.histories import cluster
from fatigue_desktop.studies.histories.study import Section
from fatigue_desktop.studies.project import Project, ReportSettings
from fatigue_desktop.studies.service.study import Service
from fatigue_desktop.studies.structure.source import StressSource
from tests.service_reference import field_damage, write_inputs

RANDOM = np.random.default_rng(0)
STRESS, CHANNELS = 20 * RANDOM.normal(size=(2, 30, 6)), RANDOM.normal(size=(100, 2))


@pytest.fixture
def own_study(window, tmp_path):
    model, history = write_inputs(tmp_path, STRESS, CHANNELS)
    service = Service(sections=(Section(file=history),))
    return Study(
        source=StressSource(files=(model,)), diagram=window.tabs.study("bogie").diagram, service=service
    )


@pytest.fixture
def tab(window, own_study, settle):
    window.context.document.open(Project({"bogie": own_study}))
    made = window.tabs.workbench("bogie", show=True)
    settle()
    return made


def share_of_blue(canvas):
    """Of the middle row of the picture, beside the colour bar."""
    picture = canvas.frame.grab().toImage()
    colours = [picture.pixelColor(x, picture.height() // 2) for x in range(130, picture.width())]
    return np.mean([colour.blue() - colour.red() > 60 for colour in colours])


def test_from_the_samples_life_contour_to_a_model_of_ones_own(window, qtbot, settle, choose_files, tmp_path):
    tab = window.tabs.workbench("bogie", show=True)
    settle()
    assert tab.mode == "endurance" and "service" not in vars(tab)
    tab.switch["service"].click()
    settle()
    view, result = tab.service, tab.service.summary.result
    scene = view.model.canvas.scene
    assert scene.scale.title == "Life (km)" and len(np.unique(np.nan_to_num(scene.levels).astype(int))) > 5
    qtbot.waitUntil(lambda: share_of_blue(view.model.canvas) > 0.03, timeout=30_000)
    assert "synthetic" in view.banner.remarks.text() and not window.isWindowModified()
    view.select(second := int(result.hot_spots[1]))
    settle()
    assert all(str(result.field.node[second]) in chart.chart.title for chart in view.charts.values())
    assert view.tables["Cycles"].table.columns["Damage"].sum() == pytest.approx(result.damage[second])

    model, history = write_inputs(tmp_path, STRESS, CHANNELS)
    tab.inputs.setCurrentWidget(tab.model)
    tab.open_files([model])
    settle()
    tab.opening.dialog.accept()
    settle()
    assert not tab.study().service.sections and "no load history" in view.banner.headline.text()
    assert tab.study().service.reduction == "critical-plane"
    tab.histories.form.editors["reduction"].choose("principal")
    tab.groups.curve.editor.curves.pick("sn-weld-illustrative")
    tab.inputs.setCurrentWidget(tab.histories)
    tab.open_files([history])
    settle()
    choose_files(tmp_path / "d.csv")
    view.export_nodes()
    settle()
    np.testing.assert_allclose(
        pl.read_csv(tmp_path / "d.csv")["damage"], field_damage(STRESS, CHANNELS, 80), 1e-6
    )
    tab.switch["endurance"].click()
    settle()
    assert len(tab.result.field.nodes) == 30 and tab.banner.status != "stale"


def test_edits_follow_and_refusals_mark_the_result_stale(tab, window, settle):
    view, page = tab.service, tab.histories
    once = view.summary.result.damage
    assert tab.mode == "service" and tab.result is None and not window.isWindowModified()
    page.section.editors["length"].setText("2,5")
    page.form.editors["allowable_damage"].setText("0.5")
    settle()
    np.testing.assert_allclose(view.summary.result.life, 1.25 / once)
    tab.groups.add_group()
    tab.groups.ids.setPlainText("1-10")
    tab.groups.curve.copy.click()
    tab.groups.curve.editor.form.editors["detail_category"].setText("50")
    page.unit_loads.table.item(1, 1).setText("4")
    settle()
    expected = [
        field_damage(part, CHANNELS / [1, 4], c) for part, c in ((STRESS[:, :10], 50), (STRESS[:, 10:], 71))
    ]
    np.testing.assert_allclose(view.summary.result.damage, np.concatenate(expected))
    assert (
        Study.model_validate_json(tab.study().model_dump_json()) == tab.study() and window.isWindowModified()
    )
    page.section.editors["repeats"].setText("0")
    tab.run_button.click()
    settle()
    assert view.banner.status == "stale" and "Repeats" in view.banner.headline.text()
    page.remove.click()
    settle()
    assert not tab.study().service.sections and not window.tabs.problems()


def test_run_keeps_current_results_until_a_file_changes(tab, window, own_study, settle, monkeypatch):
    def after_run():
        tab.run()
        settle()
        assert tab.service.banner.status != "stale"
        return tab.service.summary

    first, history = tab.service.summary, own_study.service.sections[0].file
    assert after_run() is first
    window.context.jobs.cancel()  # That may have cut a drawing short.
    assert after_run() is not first
    unchanged = signature(history)  # As on Windows, which has no time of the last change of state.
    monkeypatch.setattr(watch, "signature", lambda path: unchanged if path == history else signature(path))
    before, (header, *rows) = history.stat(), history.read_bytes().splitlines(keepends=True)
    history.write_bytes(header + b"".join(rows[::2] + rows[1::2]))
    os.utime(history, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert history.stat().st_size == before.st_size
    assert not np.allclose(after_run().result.damage, first.result.damage, atol=0)
    assert tab.service.summary.result.field is first.result.field
    np.savez(own_study.source.files[0], node=np.arange(30) + 1, stress=2 * STRESS)
    np.testing.assert_array_equal(after_run().result.field.stress, 2 * STRESS)


def test_a_long_count_waits_for_run_and_can_be_cancelled(tab, window, settle, monkeypatch):
    monkeypatch.setattr(counting, "_LIVE_SAMPLES", 0)
    tab.histories.form.editors["reduction"].choose("critical-plane")
    settle()
    assert "Press Run" in tab.service.banner.headline.text()
    tab.run_button.click()
    window.status.cancel.click()
    assert "cancelled" in tab.service.banner.headline.text()
    tab.run_button.click()
    settle()
    assert "Critical plane" in tab.service.banner.headline.text()


def test_run_alone_contacts_the_scheduler(tab, window, own_study, settle, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        tab.histories.address.setText(f"127.0.0.1:{held.getsockname()[1]}")
        tab.histories.on_cluster.click()
        window.tabs.set_study("bogie", own_study.replace(service=own_study.service.replace(residue="closed")))
        settle()
        assert tab.service.banner.status == "info" and "127.0.0.1" not in tab.study().model_dump_json()
        tab.run_button.click()
        settle()
    assert "No Dask scheduler answers" in tab.service.banner.headline.text()


def test_a_fit_goes_into_the_library_and_the_study(tab, window, settle, choose_files, shared_data):
    choose_files(shared_data / "fatigue_data" / "sn_with_runouts.csv")
    tab.groups.curve.editor.fit_to_tests()
    dialog = tab.groups.curve.editor.dialog
    dialog.form.editors["measure"].choose("amplitude")
    settle()
    assert "22 failures and 8 run-outs" in dialog.summary.text() and len(dialog.chart.chart.items) == 6
    dialog.name.setText("Rig")
    dialog.save.click()
    settle()
    assert window.context.library.get("Rig", "sn-curve").values["slope"] == tab.study().service.curve.slope
    assert tab.service.tables["Groups"].table.columns["S-N curve"] == ["Rig"]


def test_the_report_settings_choose_the_chapters(window):
    dialog = ReportDialog(window, ReportSettings())
    dialog.bogie_chapters["endurance"].click()
    dialog.bogie_chapters["welds"].click()
    assert dialog.settings().bogie_chapters == ("service",)
    dialog.bogie_chapters["service"].click()
    assert not dialog.ok.isEnabled()


def test_some_nodes_or_the_hot_spots_alone(tab, settle):
    editors = tab.histories.form.editors
    editors["reduction"].choose("critical-plane")
    editors["hot_spots_only"].click()
    settle()
    assert "Not counted in full" in tab.service.banner.headline.text()
    editors["only"].setText("1-5")
    editors["only"].textEdited.emit("1-5")
    settle()
    assert np.isfinite(tab.service.summary.result.damage).sum() == 5
    assert "25 not counted" in tab.service.banner.headline.text() and tab.service.banner.status != "pass"
