"""Choose stress files, see how they are read, and take the field."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QProgressBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from fatigue_desktop.core.field import COMPONENTS, StressField
from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.importing.file_list import FileList
from fatigue_desktop.gui.importing.file_page import FilePage
from fatigue_desktop.gui.widgets.controls import Choice, Note, Problem, button, row
from fatigue_desktop.gui.widgets.files import ask_open_many
from fatigue_desktop.gui.widgets.table_view import TableView
from fatigue_desktop.io.consulted import Consulted, recorded
from fatigue_desktop.io.fields.common.headings import listed_names
from fatigue_desktop.io.fields.registry import TABLE
from fatigue_desktop.io.fields.table.preview import Preview, preview
from fatigue_desktop.io.result_table import Column, ResultTable
from fatigue_desktop.io.units import STRESS_UNITS
from fatigue_desktop.studies.model import explain
from fatigue_desktop.studies.table_choices import MARK_LABELS

if TYPE_CHECKING:
    from fatigue_desktop.io.fields.joining.join import Cases
    from fatigue_desktop.studies.structure.source import StressSource

STRESS_FILES = (
    "Stress and mesh files (*.rst *.op2 *.bdf *.nas *.fem *.frd *.inp *.rpt *.vtu *.vtk *.npz "
    "*.csv *.tsv *.txt *.lis *.out *.dat *.xlsx *.xls);;All files (*)"
)
_JOB, _PREVIEW_JOB = "import", "import preview"
_PREVIEW = slice(200)
_OWN_NAME = Qt.ItemDataRole.UserRole
_WITHOUT_FLAGS = {
    r"Name the columns, for example --columns.*": "Pick what each column holds, or a solver's order.",
    r"with --columns": "with the pickers",
    r"Or name their axes with --components.*": "Or pick what each holds in the list of files.",
    r" \(--(?:unit|decimal-mark)\)": "",
}


class ImportDialog(QDialog):
    """Once accepted, `source` says what was chosen and `field` is what it gave."""

    def __init__(
        self,
        context: Context,
        parent: QWidget | None,
        paths: Sequence[Path],
        source: "StressSource | None" = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import stresses")
        self.resize(1200, 640)
        self._jobs, self.source = context.jobs, source
        self.field: StressField | None = None
        self._paths = list(paths or (source.files if source else ()))
        self._chosen: tuple[str, ...] = source.cases if source else ()
        self._components: tuple[str, ...] = source.components if source else ()
        self._previews: list[Preview] = []
        self._read: Cases | None = None
        self.origin = Consulted()
        """The files that were looked at for `field`."""
        self.files, self.file_page, self.preview = FileList(), FilePage(), TableView(context)
        self.unit = Choice({"": "As the file states, else MPa", **{unit: unit for unit in STRESS_UNITS}})
        self.unit.choose((source and source.unit) or "")
        self.mark = Choice(MARK_LABELS)
        self.mark.choose(source.decimal_mark if source else "")
        self._renamed = dict(source.renamed if source else ())
        self.columns = QLineEdit(", ".join(source.columns) if source else "")
        self.columns.setPlaceholderText("From the headings")
        self.columns.setToolTip("What the pickers chose, for every table. Type 'sxx Left' to name a case too")
        self.cases, self._pages = QListWidget(), QTabWidget()
        self.summary, self.remarks = Note(), QPlainTextEdit(readOnly=True)
        self.problem, self._bar = Problem(), QProgressBar()
        kinds = QDialogButtonBox.StandardButton
        self._buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.ok = self._buttons.button(kinds.Ok)
        self._arrange()
        self._connect()
        self.files.show_paths(self._paths)
        self._read_again()

    def done(self, result: int) -> None:
        self._jobs.discard(_JOB)
        self._jobs.discard(_PREVIEW_JOB)
        self._read = None
        super().done(result)

    def _arrange(self) -> None:
        inputs, results, form, both = QVBoxLayout(), QVBoxLayout(), QFormLayout(), QHBoxLayout(self)
        form.addRow("Stress unit", self.unit)
        form.addRow("Decimal mark", self.mark)
        form.addRow("Columns", self.columns)
        inputs.addWidget(self.files, 3)
        inputs.addWidget(row(button("Add…", self._add), button("Remove", self._remove)))
        inputs.addLayout(form)
        every, none = (
            button("All", lambda: self._tick_all(True)),
            button("None", lambda: self._tick_all(False)),
        )
        inputs.addWidget(
            row(title := Note("Cases to take; double-click to rename"), every, none, stretch=title)
        )
        inputs.addWidget(self.cases, 2)
        self.remarks.setMaximumHeight(7 * self.fontMetrics().height())
        self._pages.addTab(self.file_page, "File as written")
        self._pages.addTab(self.preview, "Stresses")
        for widget in (self.problem, self.summary, self._pages, self.remarks, self._bar, self._buttons):
            results.addWidget(widget, int(widget is self._pages))
        both.addLayout(inputs, 1)
        both.addLayout(results, 2)

    def _connect(self) -> None:
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.unit.currentIndexChanged.connect(self._read_again)
        self.mark.currentIndexChanged.connect(self._read_again)
        self.columns.textEdited.connect(self._read_again)
        self.file_page.picked.connect(self._columns_picked)
        self.files.picked.connect(self._components_picked)
        self.files.itemSelectionChanged.connect(self._show_file)
        self.files.itemClicked.connect(lambda: self._pages.setCurrentWidget(self.file_page))
        self.cases.itemChanged.connect(self._cases_ticked)
        self._jobs.progressed.connect(self._progressed)

    def _add(self) -> None:
        if added := ask_open_many(self, "Add stress or mesh files", STRESS_FILES):
            self._set_paths(list(dict.fromkeys([*self._paths, *added])))

    def _remove(self) -> None:
        if gone := self.files.selected_rows():
            self._set_paths([path for index, path in enumerate(self._paths) if index not in gone])

    def _set_paths(self, paths: list[Path]) -> None:
        self._paths, self._previews, self._chosen, self._components = paths, [], (), ()
        self.files.show_paths(paths)
        self._read_again()

    def _columns_picked(self, names: tuple[str, ...]) -> None:
        self.columns.setText(", ".join(names))
        self._read_again()

    def _components_picked(self, names: tuple[str, ...]) -> None:
        self._components = names
        self._read_again()

    def _tick_all(self, ticked: bool) -> None:
        names = [self.cases.item(index).data(_OWN_NAME) for index in range(self.cases.count())]
        self._list_cases(names, names if ticked else ())
        self._cases_ticked()

    def _list_cases(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self.cases.clear()
        wanted = set(ticked)
        for name in names:
            item = QListWidgetItem(self._renamed.get(name, name))
            item.setData(_OWN_NAME, name)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setCheckState(Qt.CheckState.Checked if name in wanted else Qt.CheckState.Unchecked)
            self.cases.addItem(item)

    def _cases_ticked(self) -> None:
        items = [self.cases.item(index) for index in range(self.cases.count())]
        names = {item.data(_OWN_NAME): item.text().strip() for item in items}
        self._renamed = {old: new for old, new in names.items() if new != old}
        self._chosen = tuple(
            item.data(_OWN_NAME) for item in items if item.checkState() == Qt.CheckState.Checked
        )
        if self._chosen:
            self._load()
        elif self.cases.count():
            self._withdraw("Tick at least one case.")

    def _withdraw(self, reason: object = "") -> None:
        self._jobs.discard(_JOB)
        self.field = None
        self.ok.setEnabled(False)
        self._bar.setVisible(not reason)
        self.problem.state(_for_the_window(str(reason)))
        self.summary.hide()
        self.remarks.hide()
        if reason:
            self._pages.setCurrentWidget(self.file_page)
        self.preview.show_table(ResultTable("Preview", {}))

    def _read_again(self) -> None:
        paths, columns = tuple(self._paths), listed_names(self.columns.text())
        self._read = None
        self.cases.clear()
        self._jobs.submit(
            _PREVIEW_JOB,
            "Looking at the files",
            lambda progress: [preview(path, columns) for path in paths],
            self._show_formats,
        )
        self._load()

    def _load(self) -> None:
        """Read the files, or join the ticked cases once they are read."""
        from fatigue_desktop.studies.structure.source import StressSource, joined_field, load_cases

        if not self._paths or not all(self._components):
            self._withdraw("Pick what each file holds." if self._paths else "Add a stress file.")
            return
        self._withdraw()
        try:
            source = StressSource(
                files=tuple(self._paths),
                unit=self.unit.currentData() or None,
                columns=listed_names(self.columns.text()),
                components=self._components,
                cases=self._chosen,
                renamed=self._renamed_cases(),
                decimal_mark=self.mark.currentData(),
                linked_files=self._read.linked if self._read else (),
            )
        except ValueError as error:
            self._withdraw(explain(error))
            return
        if read := self._read:
            join, show = partial(joined_field, read, source), partial(self._show, source)
            self._jobs.submit(_JOB, "Joining the cases", join, show, self._withdraw, self.reject)
        else:
            work = partial(recorded, load_cases, source)
            self._jobs.submit(_JOB, "Reading stresses", work, self._take_cases, self._withdraw, self.reject)

    def _renamed_cases(self) -> tuple[tuple[str, str], ...]:
        taken = self._chosen or (self._read.blocks if self._read else ())
        return tuple((old, new) for old, new in self._renamed.items() if old in taken)

    def _take_cases(self, found: tuple["Cases", Consulted]) -> None:
        """The cases are listed before they are joined, so that one that does not fit can be left out."""
        read, self.origin = found
        self._read = read
        self._chosen = tuple(name for name in self._chosen if name in read.blocks)
        self._list_cases(list(read.blocks), self._chosen or list(read.blocks))
        self._load()

    def _show_formats(self, found: list[Preview]) -> None:
        self._previews = found
        self.files.show_formats(found, self._components)
        # A setting that holds a value stays enabled, so that it can be taken back.
        tables = any(each.format in (TABLE.name, Preview.format) for each in found)
        self.mark.setEnabled(tables or bool(self.mark.currentData()))
        self.columns.setEnabled(tables or bool(self.columns.text()))
        self._show_file()

    def _show_file(self) -> None:
        """The selected file, or the first table."""
        tables = [index for index, each in enumerate(self._previews) if each.rows]
        index = min(self.files.selected_rows() or tables or [0])
        if index < len(self._previews):
            self.file_page.show_file(self._paths[index].name, self._previews[index])
        else:
            self.file_page.show_file("", Preview())

    def _progressed(self, fraction: float) -> None:
        self._bar.setValue(round(100 * fraction))

    def _show(self, source: "StressSource", field: StressField) -> None:
        self.source, self.field = source, field
        counts = f"{len(field.nodes):,} nodes with stress, {field.nodes_without_stress:,} without."
        self.summary.setText(f"{counts} Cases: {len(field.cases):,}. Assessment points: {len(field.node):,}.")
        self.summary.show()
        remarks = [*(f"Warning: {text}" for text in field.warnings), *field.notes]
        remarks += [f"Also read: {path}" for path in source.linked_files]
        self.remarks.setPlainText(_for_the_window("\n".join(remarks)))
        self.remarks.setVisible(bool(remarks))
        self.preview.show_table(_first_points(field))
        if not source.columns:
            self._pages.setCurrentWidget(self.preview)
        self._bar.hide()
        self.ok.setEnabled(True)


def _for_the_window(message: str) -> str:
    for pattern, words in _WITHOUT_FLAGS.items():
        message = re.sub(pattern, words, message)
    return message


def _first_points(field: StressField) -> ResultTable:
    columns: dict[str, Column] = {"Node": field.node[_PREVIEW]}
    if field.element is not None:
        columns["Element"] = [number if number >= 0 else None for number in field.element[_PREVIEW].tolist()]
    for heading, labels in (("Face", field.face), ("Instance", field.instance)):
        if labels is not None:
            columns[heading] = labels.take(_PREVIEW)
    columns |= {f"σ{name} (MPa)": field.stress[0, _PREVIEW, i] for i, name in enumerate(COMPONENTS)}
    return ResultTable("Preview", columns, f"The first points of {field.cases[0]}")
