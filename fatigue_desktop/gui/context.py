"""What the workbenches share."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.gui.document import Document
from fatigue_desktop.gui.jobs import Jobs
from fatigue_desktop.io.destination import check_destination, check_folder
from fatigue_desktop.studies.examples import sample_of

if TYPE_CHECKING:
    from fatigue_desktop.studies.acceptance import Acceptance
    from fatigue_desktop.studies.library import Library


class Context(QObject):
    """The document, the workers, the library, and the way to the other tabs."""

    error = Signal(object)
    """An exception to show in the window."""
    export_refused = Signal(str)
    files_doubted = Signal()
    """Asks the window to look whether data files have changed on disk."""
    mended = Signal()
    """A result is up to date again, so a refusal to export may no longer hold."""
    message = Signal(str)
    """A passing remark for the status bar."""
    written = Signal(object)
    """The path of a finished export."""

    def __init__(self, workbench: Callable[[str, bool], Any], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workbench = workbench
        self._exports: set[Path] = set()
        self.document = Document(self)
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self.error)

    def workbench(self, key: str, show: bool = False) -> Any:
        """Another tab's workbench, built if need be and optionally brought to the front."""
        return self._workbench(key, show)

    def accept(self, acceptances: "tuple[Acceptance, ...]") -> None:
        self.document.edit(replace(self.document.project, accepted=acceptances), "acceptance of reservations")

    def add_example(self, key: str) -> None:
        """Put the example of a workbench into the project."""
        project = self.document.project.with_study(key, sample_of(key))
        self.document.edit(project, "opening the example", None, key)

    def refuse_export(self, *reasons: str) -> None:
        """Say why nothing is exported. The message goes once a result is up to date again."""
        self.export_refused.emit("\n".join(reasons))

    def write(self, path: Path, work: Callable[[Progress], object]) -> None:
        """Run an export on a worker and say when `path`, a file or an existing folder, is there."""
        inputs = self.document.project.files()

        def checked_work(progress: Progress) -> None:
            if os.path.isdir(path):  # noqa: PTH112  Path.is_dir raises in a forbidden folder.
                check_folder(path)
            else:
                check_destination(path, inputs)
            work(progress)

        def done(_: object) -> None:
            self.message.emit(f"Wrote {path}")
            self.written.emit(path)

        self._exports.add(path)
        self.jobs.submit(f"write {path}", f"Writing {path.name}", checked_work, done)

    def writing(self) -> list[Path]:
        """The exports that are still running."""
        return [path for path in self._exports if self.jobs.busy(f"write {path}")]

    def warn(self, warnings: Sequence[str]) -> None:
        """Show these above the tabs until they are dismissed. Workers may call it."""
        if warnings:
            self.error.emit(InputError("\n".join(warnings)))

    @cached_property
    def library(self) -> "Library":
        from fatigue_desktop.studies.library import Library

        return Library()
