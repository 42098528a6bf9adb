"""The input pages for diagrams, their vertices and the operating points."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from fatigue_desktop.core.diagrams.views import ViewKey
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.mean_stress.document import Document
from fatigue_desktop.gui.mean_stress.page import TABLE_TIP, Cycles, Page, typing_in
from fatigue_desktop.gui.widgets.controls import Note, button, row
from fatigue_desktop.gui.widgets.diagram_form import DiagramForm
from fatigue_desktop.gui.widgets.form import ModelForm
from fatigue_desktop.gui.widgets.grid import GridColumn, GridEditor, Rows
from fatigue_desktop.gui.workbench import scrolling
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.mean_stress.study import Study
from fatigue_desktop.studies.mean_stress.tables import vertices_from

CYCLE_COLUMNS = (GridColumn("σm (MPa)", "Mean stress"), GridColumn("σa (MPa)", "Amplitude, half the range"))
_VERTEX_COLUMNS: dict[ViewKey, tuple[GridColumn, GridColumn]] = {
    "haigh": CYCLE_COLUMNS,
    "smith": (CYCLE_COLUMNS[0], GridColumn("σmax (MPa)", "The upper branch; a whole polygon may be pasted")),
    "rm": (GridColumn("σm / Rm"), GridColumn("σa / σc", "σc is the amplitude at zero mean before the edit")),
    "mkj": (
        GridColumn("R", "σmin/σmax; for a compressive mean, σmax/σmin"),
        GridColumn("σmax or σmin (MPa)", "σmax; for a compressive mean σmin, which is negative"),
    ),
}


class DiagramPage(Page):
    """The list of diagrams and the selected one's form."""

    def __init__(self, context: Context, document: Document) -> None:
        super().__init__(context, document)
        self.list = QListWidget()
        self.list.setToolTip(
            "The selected diagram is edited and gives the verdict. Ticked ones are overlaid."
        )
        self.list.setFixedHeight(4 * self.fontMetrics().height() + 16)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(lambda index: document.look(selected=max(index, 0)))
        self.list.itemChanged.connect(self._ticked)
        self.form = DiagramForm(context, document.study.diagram)
        self.form.edited.connect(self._edited)
        self.form.refused.connect(self.refused)
        self._remove = button("Remove", self.remove, "Remove the selected diagram from this tab")
        buttons = row(
            button("Add a copy", self.add_copy, "Add a diagram to overlay, starting from this one"),
            self._remove,
            button("From bogie", self.take_from_bogie, "Add the diagrams that the bogie tab uses"),
        )
        area = scrolling(self.list, buttons, self.form)
        self.stack(area, stretch=area, margin=0)

    def part(self, study: Study) -> object:
        return study.diagrams, study.selected, study.hidden

    def fill(self, study: Study) -> None:
        self._list(study)
        self.form.set_value(study.diagram)

    def select(self, diagram: Diagram) -> None:
        """Select `diagram`, adding it if it is new here."""
        diagrams = self.document.study.diagrams
        if diagram in diagrams:
            self.document.look(selected=diagrams.index(diagram))
        else:
            self.document.edit(diagrams=(*diagrams, diagram), selected=len(diagrams))

    def add_copy(self) -> None:
        study = self.document.study
        names, number = {diagram.name for diagram in study.diagrams}, 2
        while (name := f"{study.diagram.name} {number}") in names:
            number += 1
        self.select(study.diagram.replace(name=name))

    def remove(self) -> None:
        study, gone = self.document.study, self.document.study.selected
        self.document.edit(
            diagrams=study.diagrams[:gone] + study.diagrams[gone + 1 :],
            selected=max(gone - 1, 0),
            hidden=tuple(index - (index > gone) for index in study.hidden if index != gone),
        )

    def take_from_bogie(self) -> None:
        for diagram in self.context.workbench("bogie").diagrams():
            self.select(diagram)

    def _list(self, study: Study) -> None:
        self.list.blockSignals(True)
        while self.list.count() > len(study.diagrams):
            self.list.takeItem(self.list.count() - 1)
        for index, diagram in enumerate(study.diagrams):
            item = self.list.item(index) or QListWidgetItem(self.list)
            item.setText(diagram.name)
            item.setCheckState(Qt.CheckState.Unchecked if index in study.hidden else Qt.CheckState.Checked)
        self.list.setCurrentRow(study.selected)
        self.list.blockSignals(False)
        self._remove.setEnabled(len(study.diagrams) > 1)

    def _ticked(self) -> None:
        states = [self.list.item(index).checkState() for index in range(self.list.count())]
        hidden = tuple(index for index, state in enumerate(states) if state == Qt.CheckState.Unchecked)
        self.document.edit(hidden=hidden)

    def _edited(self, diagram: Diagram) -> None:
        study = self.document.study
        gesture = typing_in(study.diagram, diagram, study.selected)
        self.typed(lambda: self.document.edit_diagram(diagram, gesture))
        self._list(self.document.study)


class VerticesPage(Page):
    """The selected diagram's vertices, in the coordinates of the view."""

    def __init__(self, context: Context, document: Document) -> None:
        super().__init__(context, document)
        self.grid = GridEditor(CYCLE_COLUMNS, self._accept)
        self.grid.refused.connect(self.refused)
        self._view: ViewKey = "haigh"
        note = Note(
            "Vertices from compression to tension, in the coordinates of the view and before the factors. "
            "Changing one makes the diagram a free polygon."
        )
        self.stack(note, self.grid, row(button("Load…", self.load, TABLE_TIP)), stretch=self.grid)

    def part(self, study: Study) -> object:
        return study.diagram, study.view

    def fill(self, study: Study) -> None:
        if study.view != self._view:
            self._view = study.view
            self.grid.set_columns(_VERTEX_COLUMNS[study.view])
        x, y = study.diagram.view(study.view).points(*zip(*study.diagram.corners(), strict=True))
        self.grid.set_rows(list(zip(x.tolist(), y.tolist(), strict=True)))

    def take_cycles(self, cycles: Cycles, path: Path) -> None:
        self.document.edit_diagram(self.document.study.diagram.with_vertices([row[1:] for row in cycles]))

    def _accept(self, rows: Rows) -> None:
        study = self.document.study
        vertices = vertices_from(study.diagram.view(study.view), rows)
        self.document.edit_diagram(study.diagram.with_vertices(vertices))


class PointsPage(Page):
    def __init__(self, context: Context, document: Document) -> None:
        super().__init__(context, document)
        self.grid = GridEditor((*CYCLE_COLUMNS, GridColumn("Label", text=True)), self._accept)
        self.grid.refused.connect(self.refused)
        self.options = ModelForm(document.study, ["constant_ratio"])
        self.options.edited.connect(lambda study: document.edit(constant_ratio=study.constant_ratio))
        buttons = row(
            button("Load…", self.load, TABLE_TIP),
            button("From bogie", self.take_from_bogie, "Take the bogie tab's hot spots and selected node"),
        )
        self.stack(self.options, self.grid, buttons, stretch=self.grid)

    def part(self, study: Study) -> object:
        return study.points, study.constant_ratio

    def fill(self, study: Study) -> None:
        self.options.set_value(study)
        self.grid.set_rows([(point.mean, point.amplitude, point.label) for point in study.points])

    def take_from_bogie(self) -> None:
        if points := self.context.workbench("bogie").operating_points():
            self._accept([(float(mean), float(size), label) for label, mean, size in points])
            self.fill(self.document.study)
            name = self.document.study.diagram.name
            self.context.message.emit(f"Here all points are judged by '{name}', whatever their bogie group.")
        else:
            self.context.error.emit(InputError("The bogie tab has no mean stresses and amplitudes yet."))

    def _accept(self, rows: Rows) -> None:
        points = [{"mean": mean, "amplitude": amplitude, "label": label} for mean, amplitude, label in rows]
        self.typed(lambda: self.document.edit(points=points))
