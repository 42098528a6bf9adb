"""A small editable table that takes pastes from a spreadsheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.gui.widgets.controls import Problem, button, row
from fatigue_desktop.gui.widgets.files import literal
from fatigue_desktop.gui.widgets.table_view import copy_cells
from fatigue_desktop.io.numbers import format_number, parse_number
from fatigue_desktop.io.table_writer import inert
from fatigue_desktop.studies.model import explain

Rows = list[tuple[Any, ...]]
_BAD_CELL = QColor(224, 68, 46, 90)


@dataclass(frozen=True)
class GridColumn:
    heading: str
    tip: str = ""
    text: bool = False
    optional: bool = False
    """An empty number cell is None rather than an error."""


class GridEditor(QWidget):
    """Rows of numbers and text. Wholly empty rows are ignored, and one always waits at the end.

    After each edit the rows go to `accept`, which may refuse them by raising `InputError` or a
    validation error; the reason then shows under the table.
    """

    refused = Signal(str)

    def __init__(self, columns: Sequence[GridColumn], accept: Callable[[Rows], object]) -> None:
        super().__init__()
        self._accept = accept
        self._exact: dict[str, Any] = {}
        self.table = QTableWidget()
        self.table.setMinimumHeight(130)
        self.table.setWordWrap(False)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.itemChanged.connect(self._read)
        self.table.installEventFilter(self)
        self.problem = Problem()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.problem)
        layout.addWidget(
            row(
                button("Insert", self.insert_row, "Insert a row above the current one"),
                button("Delete", self.delete_rows, "Delete the selected rows"),
                button("Copy", self.copy, "Copy the table for a spreadsheet"),
                button("Paste", self.paste, "Replace the table; Ctrl+V pastes at the current cell"),
            )
        )
        self.set_columns(columns)

    def set_columns(self, columns: Sequence[GridColumn]) -> None:
        """Change the headings, which empties the table."""
        self._columns = columns
        self.table.setColumnCount(len(columns))
        for index, column in enumerate(columns):
            heading = QTableWidgetItem(column.heading)
            heading.setToolTip(column.tip)
            self.table.setHorizontalHeaderItem(index, heading)
        # Numbers take the width that they need and text the rest, so that no column is out of sight.
        header, modes = self.table.horizontalHeader(), QHeaderView.ResizeMode
        few = len(columns) < 4
        header.setStretchLastSection(not few and not any(column.text for column in columns))
        for index, column in enumerate(columns):
            header.setSectionResizeMode(
                index, modes.Stretch if few or column.text else modes.ResizeToContents
            )
        self.set_rows([])

    def set_rows(self, rows: Sequence[Sequence[Any]]) -> None:
        """Show `rows`, without calling `accept`."""
        self._exact = {
            format_number(value): value for cells in rows for value in cells if isinstance(value, float)
        }
        self._fill(
            [[value if isinstance(value, str) else format_number(value) for value in cells] for cells in rows]
        )
        self.problem.state()

    def set_cell(self, line: int, place: int, text: str) -> None:
        """Enter `text` as the user would, which calls `accept`."""
        texts = self._texts()
        texts[line][place] = text
        self._fill(texts)
        self._read()

    def current_line(self) -> int:
        """The row that the user is in or, if that is empty, the last filled one."""
        filled = [line for line, cells in enumerate(self._texts()) if any(cells)]
        return self.table.currentRow() if self.table.currentRow() in filled else max(filled, default=0)

    def insert_row(self) -> None:
        self.table.insertRow(max(self.table.currentRow(), 0))

    def delete_rows(self) -> None:
        doomed = {index.row() for index in self.table.selectedIndexes()}
        self._fill([cells for line, cells in enumerate(self._texts()) if line not in doomed])
        self._read()

    def copy(self) -> None:
        copy_cells([[column.heading for column in self._columns], *filter(any, self._texts())])

    def paste(self, at: tuple[int, int] | None = None) -> None:
        """Paste the clipboard with its corner at a cell or, with none, in place of all rows."""
        from fatigue_desktop.io.table import pasted_cells

        top, left = at or (0, 0)
        try:
            pasted = pasted_cells(QApplication.clipboard().text())
            if not pasted:
                raise InputError("The clipboard holds no table.")
            if left + max(map(len, pasted)) > len(self._columns):
                raise InputError(
                    f"The pasted table is wider than the {len(self._columns) - left} columns here."
                )
        except InputError as error:
            QToolTip.showText(self.table.mapToGlobal(self.table.rect().center()), str(error), self.table)
            return
        if len(pasted) > 1 and self._is_heading(pasted[0], left):
            pasted = pasted[1:]
        texts = self._texts() if at else []
        texts += [[""] * len(self._columns) for _ in range(top + len(pasted) - len(texts))]
        for line, cells in enumerate(pasted, top):
            texts[line][left : left + len(cells)] = map(_as_typed, cells)
        self._fill(texts)
        self._read()

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QKeyEvent.Type.KeyPress:
            return False
        chosen = [(index.row(), index.column()) for index in self.table.selectedIndexes()]
        texts = self._texts()
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste(min(chosen, default=(0, 0)))
        elif event.matches(QKeySequence.StandardKey.Copy):
            lines, places = sorted({line for line, _ in chosen}), sorted({place for _, place in chosen})
            copy_cells([[texts[line][place] for place in places] for line in lines])
        elif event.matches(QKeySequence.StandardKey.Delete):
            for line, place in chosen:
                texts[line][place] = ""
            self._fill(texts)
            self._read()
        else:
            return False
        return True

    def _is_heading(self, cells: Sequence[str], left: int) -> bool:
        numeric = [cell for cell, column in zip(cells, self._columns[left:], strict=False) if not column.text]
        return bool(numeric) and all(cell.strip() and cell.strip()[0].isalpha() for cell in numeric)

    def _texts(self) -> list[list[str]]:
        return [
            [
                item.text() if (item := self.table.item(line, place)) else ""
                for place in range(len(self._columns))
            ]
            for line in range(self.table.rowCount())
        ]

    def _fill(self, texts: Sequence[Sequence[str]]) -> None:
        count = max((line + 1 for line, cells in enumerate(texts) if any(cells)), default=0)
        self.table.blockSignals(True)
        self.table.setRowCount(count + 1)
        for line, cells in enumerate([*texts[:count], [""] * len(self._columns)]):
            for place, text in enumerate(cells):
                item = self._item(line, place)
                item.setText(text)
                item.setToolTip(literal(text) if self._columns[place].text and text else "")
                item.setData(Qt.ItemDataRole.BackgroundRole, None)
        self.table.blockSignals(False)

    def _item(self, line: int, place: int) -> QTableWidgetItem:
        item = self.table.item(line, place)
        if item is None:
            item = QTableWidgetItem()
            if not self._columns[place].text:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.table.setItem(line, place, item)
        return item

    def _value(self, text: str, column: GridColumn) -> Any:
        if column.text:
            return text
        if text.strip():
            return self._exact[text] if text in self._exact else parse_number(text)
        if column.optional:
            return None
        raise InputError("needs a value")

    def _read(self) -> None:
        rows, reasons, texts = [], [], self._texts()
        self.table.blockSignals(True)
        for line, cells in enumerate(texts):
            values = []
            for place, column in enumerate(self._columns):
                self._item(line, place).setData(Qt.ItemDataRole.BackgroundRole, None)
                try:
                    if any(cells):
                        values.append(self._value(cells[place], column))
                except InputError as error:
                    self._item(line, place).setBackground(_BAD_CELL)
                    reasons.append(f"Row {line + 1}, {' '.join(column.heading.split())}: {error}")
            if values:
                rows.append(tuple(values))
        self.table.setRowCount(len(texts) + any(texts[-1]))
        self.table.blockSignals(False)
        self.problem.state()
        try:
            if reasons:
                raise InputError(reasons[0])
            self._accept(rows)
        except (InputError, ValidationError) as error:
            self.problem.state(explain(error))
            self.refused.emit(explain(error))


def _as_typed(cell: str) -> str:
    """Without the apostrophe that copying puts before text that looks like a formula."""
    return cell[1:] if cell and inert(cell[1:]) == cell else cell
