"""The window notices a change in a file that the stresses rest on, though the study does not list it."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from fatigue_desktop.studies.bogie.start import start
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.project import Project
from fatigue_desktop.studies.structure.source import StressSource
from fatigue_desktop.studies.structure.study import Loading

SOLVERS = Path(__file__).parents[1] / "fixtures" / "solvers"
IN_PIECES = """<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>
<PPointData><PDataArray type="Float64" Name="Stress" NumberOfComponents="6"/></PPointData>
<PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>
<Piece Source="piece.vtu"/></PUnstructuredGrid></VTKFile>"""


@pytest.fixture(params=["project", "import"])
def opened(request, window, settle):
    def open_model(path):
        study = start(StressSource(files=(path,))).replace(
            diagram=Diagram(fatigue_limit=100, tensile_strength=600), loading=Loading(single_case="reversed")
        )
        window.context.document.open(Project({"bogie": study}))
        tab = window.tabs.workbench("bogie", show=True)
        settle()
        if request.param == "import":
            tab.origin.files.clear()  # Nothing of the project's reading may help.
            tab.open_files([path])
            settle()
            tab.opening.dialog.accept()
            settle()
        return tab

    return open_model


@pytest.mark.parametrize("by_run", [True, False])
def test_a_changed_piece_is_read_on_run_or_on_coming_back(window, opened, settle, tmp_path, by_run):
    def write_piece(tension):
        cube = pv.ImageData(dimensions=(2, 2, 2)).cast_to_unstructured_grid()
        cube["Stress"] = np.tile([tension, 0.0, 0, 0, 0, 0], (8, 1))
        cube.save(tmp_path / "piece.vtu")

    write_piece(50)
    (path := tmp_path / "model.pvtu").write_text(IN_PIECES)
    tab = opened(path)
    assert tab.result.main.utilisation == pytest.approx(0.5)
    write_piece(150)
    if by_run:
        tab.run()
    else:
        QApplication.sendEvent(window, QEvent(QEvent.Type.WindowActivate))
    settle()
    assert tab.banner.status == "fail" and tab.result.main.utilisation == pytest.approx(1.5)


def test_run_reads_a_deck_that_appears_beside_the_results(opened, settle, tmp_path):
    def reads_deck():
        tab.run()
        settle()
        return any("ring_local.inp, which lies beside" in note for note in tab.result.field.notes)

    tab = opened(Path(shutil.copy(SOLVERS / "ring_local.frd", tmp_path)))
    first = tab.result
    assert not reads_deck() and tab.result is first
    shutil.copy(SOLVERS / "ring_local.inp", tmp_path)
    assert reads_deck()
