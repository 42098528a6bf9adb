"""Small controls with the product's conventions."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QWidget,
)

PROBLEM_COLOUR = "#e0442e"
"""Readable on light and dark backgrounds."""


class Note(QLabel):
    """Wrapping, selectable text that is never read as markup."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)


class BoundedNote(QScrollArea):
    """A `Note` that scrolls beyond a few lines, so that long text cannot push the window off the screen."""

    def __init__(self, lines: int = 7) -> None:
        super().__init__(widgetResizable=True)
        self.note, self._lines = Note(), lines
        self.setWidget(self.note)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.note.setMinimumWidth(1)
        self.note.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)

    def state(self, text: str) -> None:
        self.note.setText(text)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        wanted = max(self.note.heightForWidth(self.width()), 0)
        self.setFixedHeight(min(wanted, self._lines * self.fontMetrics().lineSpacing()))


class Problem(Note):
    """Why an input is refused; hidden while nothing is. The window writes no report while one shows."""

    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet(f"color: {PROBLEM_COLOUR}")
        self.hide()

    def state(self, reason: str = "") -> None:
        self.setText(reason)
        self.setVisible(bool(reason))

    def in_force(self, tab: QWidget) -> bool:
        """Whether a reason shows in `tab`, counting pages that are merely not in front."""
        widget: QWidget | None = self
        while widget is not None and widget is not tab:
            parent = widget.parentWidget()
            if widget.isWindow() or (widget.isHidden() and not isinstance(parent, QStackedWidget)):
                return False
            widget = parent
        return bool(self.text())


def refusals(tab: QWidget) -> list[str]:
    """The reasons that the inputs within `tab` show now."""
    return [problem.text() for problem in tab.findChildren(Problem) if problem.in_force(tab)]


class Choice(QComboBox):
    """A selection among keys with labels. Scrolling past it does not change it."""

    def __init__(self, choices: Mapping[str, str] | None = None) -> None:
        super().__init__(minimumContentsLength=10)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for key, label in (choices or {}).items():
            self.addItem(label, key)

    def choose(self, key: object) -> None:
        self.setCurrentIndex(self.findData(key))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def finish_typing() -> None:
    """Enter what is being typed into a table cell, which otherwise counts once the cell is left."""
    editor = QApplication.focusWidget()
    viewport = editor.parentWidget() if editor else None
    if viewport and isinstance(table := viewport.parentWidget(), QAbstractItemView) and editor:
        table.commitData(editor)


def button(text: str, action: Callable[[], object], tip: str = "") -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def row(*widgets: QWidget, stretch: QWidget | None = None) -> QWidget:
    """Widgets side by side; `stretch` names the one that takes the spare width."""
    box = QWidget()
    layout = QHBoxLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretch))
    if stretch is None:
        layout.addStretch()
    return box
