"""What the main window asks of a tab."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QVBoxLayout, QWidget

from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.widgets.first_step import Actions
from fatigue_desktop.studies.diagram import start_diagram
from fatigue_desktop.studies.kinds import WORKBENCHES
from fatigue_desktop.studies.project import files_of
from fatigue_desktop.studies.sn_curve import start_curve


class Workbench(QWidget):
    """A tab: it shows one study of the document, and hands each edit to `edit`."""

    key: ClassVar[str]
    first_step: ClassVar[str] = ""
    """What to do first. It stands in place of the tab while the project has no study for it.

    A tab without this text is always on show, and gets `follow` in place of `show_study`.
    """

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def study(self) -> Any:
        """The last valid inputs, as the project holds them; None while the tab is empty."""
        return self.context.document.project.studies.get(self.key)

    def edit(self, study: Any, text: str = "") -> None:
        """Put inputs that the tab shows already into the project, as a step that can be undone."""
        document = self.context.document
        project = document.project.with_study(self.key, study)
        project = project.without_limits([start_diagram(), start_curve()])  # Once replaced, these are litter.
        document.edit(project, text or f"edit in {WORKBENCHES[self.key]}", self, self.key)

    def first_actions(self) -> Actions:
        """The buttons below `first_step`. Each ends in `edit` with a new study, which is then shown."""
        return {}

    def show_study(self, study: Any) -> None:
        """Show inputs that came from elsewhere, such as by undo, and start computing their result.

        It must not call `edit`, and a missing file must not lose the inputs.
        """
        raise NotImplementedError

    def follow(self, editor: object) -> None:
        """The project has changed."""

    def clear(self) -> None:
        """Drop the results, jobs and dialogs of a study that has gone."""

    def files(self) -> list[Path]:
        """Those on which the tab's results rest."""
        return files_of(self.study())

    def changed_on_disk(self) -> list[Path]:
        """The changed files among those that its readers found by themselves, such as pieces of a .pvtu."""
        return []

    def reload(self) -> None:
        """A file of the study has changed on disk."""
        self.show_study(self.study())

    def open_files(self, paths: Sequence[Path] = ()) -> None:
        """Load data files that were dropped or chosen; with none, ask for them."""
        raise NotImplementedError

    def shutdown(self) -> None:
        """Release what needs it before the window closes. The workers have stopped by then."""

    def arrange(self, inputs: QWidget, results: QWidget) -> None:
        """The usual layout: inputs on the left, and the space for the results."""
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.addWidget(inputs)
        splitter.addWidget(results)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([380, 980])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(splitter)


def column(*widgets: QWidget, stretch: QWidget | None = None) -> QWidget:
    """Widgets one above the other; `stretch` names the one that takes the spare height."""
    box = QWidget()
    layout = QVBoxLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretch))
    if stretch is None:
        layout.addStretch()
    return box


def scrolling(*widgets: QWidget) -> QScrollArea:
    """A column of inputs that scrolls where the screen is too low."""
    content = column(*widgets)
    content.setContentsMargins(6, 6, 6, 6)
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area
