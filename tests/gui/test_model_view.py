"""The 3D view in the real window, with OpenGL and in software."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from fatigue_desktop.gui.scene import model_view, software
from fatigue_desktop.report.scene.contour import Contour, Cut
from fatigue_desktop.report.scene.overlay import Overlay
from fatigue_desktop.report.scene.scale import BLANK, OVER
from fatigue_desktop.report.scene.scene import MESH_EDGE
from fatigue_desktop.studies.bogie.sample import sample
from fatigue_desktop.studies.structure.groups import assign
from fatigue_desktop.studies.structure.source import StressSource
from fatigue_desktop.studies.structure.study import Combination, Loading
from tests.blocks import brick, save

LEFT, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
MAGENTA = (255, 43, 214)
FIELD = brick()
X, Y, Z = FIELD.xyz.T


@pytest.fixture
def path():
    return "opengl"


@pytest.fixture
def tab(window, settle, tmp_path, monkeypatch, path):
    """The brick, whose nodes at x = 0 are the group End and those at x = 10 are excluded."""
    if path == "software":
        monkeypatch.setattr(model_view, "why_unusable", lambda: "This display offers no OpenGL")
    made, study = window.tabs.workbench("bogie", show=True), sample().without_service()
    groups = [
        group.replace(name=name, node_set="", ids=ids)
        for group, name, ids in zip(study.groups, ("End", "Left out"), ("1-25", "26-50"), strict=True)
    ]
    source = StressSource(files=[save(FIELD, tmp_path / "brick.npz")])
    window.tabs.set_study("bogie", study.replace(source=source, groups=groups, loading=Loading()))
    settle()
    made.results.model.labels.setChecked(False)
    return made


both_paths = pytest.mark.parametrize("path", ["opengl", "software"])


def test_the_surface_of_a_new_field_is_found_once_for_the_latest_contour(tab, settle, monkeypatch):
    view, searches, search = tab.results.model, [], Cut.surface
    monkeypatch.setattr(Cut, "surface", lambda *given: searches.append(1) or search(*given))
    field = replace(FIELD)
    for title, values in (("X", X), ("Y", Y)):
        view.show_contours(field, [Contour(title, "signed", values.copy)])
    settle()
    assert (view.canvas.scene.scale.title, len(searches)) == ("Y", 1)


def pixel_of(view, *xyz):
    x, y, _ = view.canvas.camera.project(np.array([xyz], float), view.canvas.pixels())[0]
    return QPoint(int(x), int(y))


def colours_at(view, *places, reach=0):
    """The colours on screen around each position, without the selected node's label."""
    view.canvas.markers = []
    image, steps = view.canvas.frame.grab().toImage(), range(-reach, reach + 1)
    found = [
        {image.pixelColor(pixel_of(view, *xyz) + QPoint(x, y)).getRgb()[:3] for x in steps for y in steps}
        for xyz in places
    ]
    return found if reach else [colours.pop() for colours in found]


def drag(qtbot, canvas, points, modifier=Qt.KeyboardModifier.NoModifier):
    qtbot.mousePress(canvas, LEFT, pos=points[0])
    for point in points[1:]:
        qtbot.mouseMove(canvas, point)
    qtbot.mouseRelease(canvas, LEFT, modifier, pos=points[-1])


def choose(menu, text):
    menu.aboutToShow.emit()
    actions = [
        inner for action in menu.actions() for inner in (action.menu().actions() if action.menu() else ())
    ]
    listed = actions if text.startswith("only ") else menu.actions()
    next(action for action in listed if action.text() == text.removeprefix("only ")).trigger()


@both_paths
def test_every_face_has_the_colour_of_the_legend_whose_range_can_be_edited(tab, settle):
    view = tab.results.model
    view.colours.quantity.setCurrentText("Stress σxx (MPa)")
    settle()
    bands = [tuple(colour) for colour in view.canvas.scene.scale.colours()]
    places = [(26, 15, 40), (26, 0, 25), (40, 25, 15), (6, 25, 40)]
    assert (view.canvas.scene.scale.low, view.canvas.scene.scale.high) == (0, 40)
    assert colours_at(view, *places) == [bands[6], bands[6], bands[9], bands[1]]
    view.colours.low.setText("8,5")
    view.colours.high.setText("3")
    assert "must be above 8.5" in view.problem.text() and tab.banner.status != "stale"
    view.colours.high.setText("58.5")
    settle()
    assert view.problem.isHidden() and colours_at(view, *places) == [bands[3], bands[3], bands[6], bands[0]]
    assert MESH_EDGE not in colours_at(view, (20, 15, 40), reach=1)[0]
    view.mesh_edges.trigger()
    settle()
    on_edge, in_element = colours_at(view, (20, 15, 40), (25, 15, 40), reach=2)
    assert MESH_EDGE in on_edge and MESH_EDGE not in in_element


@both_paths
def test_failure_is_red_and_excluded_nodes_are_grey(tab, settle):
    view = tab.results.model
    cases = [Combination(name=str(factor), factors={"A": factor}) for factor in (0, 7)]
    tab.window().tabs.set_study(
        "bogie", tab.study().replace(loading=Loading(mode="factors", combinations=cases))
    )
    settle()
    utilisation = tab.result.main.utilisation
    assert utilisation[X == 20].max() < 0.95 < 1.1 < utilisation[X == 40].min()
    for high in ("", "0.3", "5"):
        view.colours.high.setText(high)
        settle()
        passing, failing, excluded = colours_at(view, (21, 15, 40), (40, 25, 15), (12, 15, 40))
        assert passing in map(tuple, view.canvas.scene.scale.colours()) and (failing, excluded) == (
            OVER,
            BLANK,
        )


@both_paths
def test_groups_have_colours_and_names_and_can_be_hidden_or_isolated(tab, settle):
    view = tab.results.model
    view.colours.quantity.setCurrentText("Groups")
    settle()
    scale = view.canvas.scene.scale
    other, end, left_out = map(tuple, scale.colours())
    assert scale.names == ("Other nodes", "End", "Left out")
    assert colours_at(view, *((x, 20, 40) for x in (3, 7, 13, 17))) == [end, left_out, left_out, other]
    for text, span in (("End", [10, 40]), ("only End", [0, 10]), ("Show all", [0, 40])):
        choose(view.parts.menu, text)
        settle()
        along = view.canvas.scene.surface.xyz[:, 0]
        assert [along.min(), along.max()] == span
    view.parts.clip.choose("1≥")
    view.parts.plane.setValue(150)
    settle()
    assert view.parts.place.text() == "Y = 30" and view.canvas.scene.surface.xyz[:, 1].min() == 30


@both_paths
def test_lines_and_points_show_in_front_and_hide_behind(tab, settle, qtbot):
    view, seam = tab.results.model, np.array([[5.0, 20, 40], [35, 20, 40]])
    lines = Overlay.lines([seam, seam - [0, 0, 15]], [np.array([0.05, 2]), np.array([2.0, 2])])
    view.set_overlays([lines, Overlay.points(np.array([[40.0, 20, 20]]), colour="#00ff00")])
    low, failing, behind, dot = colours_at(view, (10, 20, 40), (30, 20, 40), (25, 20, 25), (40, 20, 20))
    assert (low, failing, dot) == (tuple(view.canvas.scene.scale.colours()[0]), OVER, (0, 255, 0))
    assert behind != OVER
    with qtbot.waitSignal(view.canvas.picked_position) as picked:
        qtbot.mouseClick(view.canvas, LEFT, pos=pixel_of(view, 23, 14, 40))
    assert picked.args[0] == pytest.approx([23, 14, 40], abs=0.5)


@both_paths
def test_a_selection_is_added_to_subtracted_from_highlighted_and_handed_to_a_group(tab, settle, qtbot):
    view = tab.results.model
    selection, canvas = view.selection, view.canvas

    def selected(mask):
        settle()
        return selection.rows.tolist() == np.flatnonzero(mask).tolist()

    selection.switch.click()
    selection.tool.choose("face")
    settle()
    qtbot.mouseClick(canvas, LEFT, pos=pixel_of(view, 25, 15, 40))
    qtbot.mouseClick(canvas, LEFT, pos=pixel_of(view, 40, 15, 15))  # While the first is still at work.
    assert selected(mask := (Z == 40) | (X == 40)) and selection.count.text() == "45 nodes selected"
    selection.tool.choose("edge")
    qtbot.mouseClick(canvas, LEFT, CTRL, pos=pixel_of(view, 39.5, 15, 40))
    assert selected(mask := mask & ~((Z == 40) & (X == 40)))
    top, front = colours_at(view, (20, 20, 40), (20, 0, 20))
    assert top == MAGENTA != front
    choose(selection.menu, "New group")
    assert selected(X < 0) and (tab.result.group.codes == 3).tolist() == mask.tolist()
    assert tab.inputs.currentWidget() is tab.groups

    selection.tool.choose("distance")
    qtbot.mouseClick(canvas, LEFT, pos=pixel_of(view, 20, 20, 40))
    assert selected(X < 0) and "enter a number" in selection.distance.problem
    selection.distance.setText("10")
    qtbot.mouseClick(canvas, LEFT, pos=pixel_of(view, 20, 20, 40))
    steps = np.abs(FIELD.xyz - [20, 20, 40]).sum(axis=1) / 10
    assert selected(steps <= 1)
    selection.grow.click()
    assert selected(steps <= 2)
    choose(selection.menu, "Take out of Group 3")
    settle()
    assert (assign(tab.study().groups, FIELD)[0] == 3).tolist() == (mask & (steps > 2)).tolist()

    canvas.fit("From +Z")
    selection.tool.choose("box")
    drag(qtbot, canvas, [pixel_of(view, 15, 15, 0), pixel_of(view, 35, 35, 0)])
    square = np.isin(X, (20, 30)) & np.isin(Y, (20, 30))
    assert selected(square & (Z == 40))
    selection.depth.choose("through")
    drag(qtbot, canvas, [pixel_of(view, 15, 15, 0), pixel_of(view, 35, 35, 0)])
    selection.tool.choose("lasso")
    selection.mode.choose("subtract")
    drag(qtbot, canvas, [pixel_of(view, *corner, 0) for corner in ((15, 15), (39, 15), (15, 39))])
    assert selected((X == 30) & (Y == 30))


@both_paths
def test_a_point_cloud_has_the_colours_of_the_legend(tab, settle, tmp_path):
    cloud = save(replace(FIELD, mesh=replace(FIELD.mesh, cells={})), tmp_path / "cloud.npz")
    tab.window().tabs.set_study("bogie", tab.study().replace(source=StressSource(files=[cloud])))
    settle()
    view = tab.results.model
    view.colours.quantity.setCurrentText("Stress σxx (MPa)")
    view.canvas.fit("From +Z")
    settle()
    bands = [tuple(colour) for colour in view.canvas.scene.scale.colours()]
    assert colours_at(view, (10, 20, 40), (30, 20, 40)) == [bands[2], bands[7]]


def test_stresses_show_when_no_assessment_can_run(tab, settle, qtbot):
    results, view = tab.results, tab.results.model
    lacking = Loading(mode="factors", combinations=[Combination(name="C", factors={"Missing": 1})])
    source = tab.study().source.replace(cases=("B", "A"))
    tab.window().tabs.set_study("bogie", tab.study().replace(source=source, loading=lacking))
    settle()
    assert tab.result is None and "no case 'Missing'" in tab.banner.headline.text()
    assert view.colours.quantity.findText("Utilisation") < 0 and results.side.isHidden()
    view.labels.setChecked(True)
    view.colours.case.setCurrentText("A")
    settle()
    qtbot.mouseClick(view.canvas, LEFT, pos=pixel_of(view, 20, 20, 40))
    settle()
    scale = view.canvas.scene.scale
    assert (scale.title, scale.note) == ("Von Mises stress (MPa)", "A")
    assert [marker.text for marker in view.canvas.markers] == ["Max 34.641", "Min 17.321", "Node 65: 20"]
    table = results.pages.currentWidget().table
    assert "Node 65 at (20, 20, 40)" in table.note
    assert dict(zip(table.columns["Case"], table.columns["Von Mises"], strict=True)) == {"A": 20, "B": 17.321}


def test_a_stress_contour_stays_valid_when_the_results_go_out_of_date(tab, settle):
    view = tab.results.model
    tab.banner.show_stale("Press Run assessment.")
    assert view.cover.refuses()
    view.colours.quantity.setCurrentText("Von Mises stress (MPa)")
    settle()
    assert not view.cover.refuses()


def test_the_selected_node_shows_its_place_and_why_its_maximum_exceeds_the_principal_stress(tab):
    tab.results.select(124)
    table = tab.results.tables["Selected node"].table
    assert "Node 125 at (40, 40, 40)" in table.note and "σmax can exceed σ₁" in table.note
    assert table.columns["σ1"][0] == 40 and table.columns["Gives"] == ["σmax", "σmin"]
    # In B, σ = ±10 on the diagonals, whose cosines with n = (2, ±1, 0)/√5 are 1/√10 and 3/√10.
    assert table.columns["Projected"] == pytest.approx([np.hypot(40, 20), -20 / np.sqrt(10)], abs=1e-3)
    spots = tab.results.tables["Hot spots"].table.columns
    assert np.column_stack([spots[axis] for axis in "xyz"]).tolist() == FIELD.xyz[spots["Node"] - 1].tolist()


@pytest.mark.parametrize("path", ["software"])
def test_without_opengl_a_large_model_is_drawn_on_a_worker(tab, settle, monkeypatch):
    view = tab.results.model
    (expected,) = colours_at(view, (35, 15, 40))
    monkeypatch.setattr(software, "_AT_ONCE", 50)
    view.canvas.fit("From +Z")
    assert colours_at(view, (35, 15, 40)) != [expected]
    settle()
    assert colours_at(view, (35, 15, 40)) == [expected]
