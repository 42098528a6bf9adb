"""Progress, cancel and errors, as the main window shows them."""

from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QStatusBar

from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.widgets.controls import BoundedNote, Note, button, row
from fatigue_desktop.report.chart import shortened


class StatusBar(QStatusBar):
    """Remarks on the left; on the right, the progress of jobs that take long enough to notice."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._label = Note()
        self._label.setWordWrap(False)
        self._bar = QProgressBar()
        self._bar.setMaximumSize(200, 16)
        self.cancel = button("Cancel", context.jobs.cancel)
        self._job = row(self._label, self._bar, self.cancel, stretch=self._label)
        self._written = Path()
        self.open_last = button("", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._written)))
        self.addPermanentWidget(self._job)
        self.addPermanentWidget(self.open_last)
        self.setFixedHeight(self.sizeHint().height())
        self._job.hide()
        self.open_last.hide()
        self._latest = (0.0, "")
        # With OpenGL in software, each change repaints the whole window, which takes a core from the jobs.
        self._pace = QTimer(self, interval=250)
        self._pace.timeout.connect(self._show_progress)
        context.jobs.busy_changed.connect(self._show_busy)
        context.jobs.progressed.connect(self._note_progress)
        context.message.connect(self._remark)
        context.written.connect(self._offer)

    def _offer(self, path: Path) -> None:
        self._written = path.absolute()
        self.open_last.setText(f"Open {path.name[:40]}".replace("&", "&&"))
        self.open_last.show()

    def _remark(self, text: str) -> None:
        self.showMessage(text, 10_000)

    def _show_busy(self, busy: bool) -> None:
        if not busy:
            self._pace.stop()
            self._job.hide()
        elif not self._pace.isActive():
            self._pace.start()

    def _note_progress(self, fraction: float, text: str) -> None:
        self._latest = (fraction, text)

    def _show_progress(self) -> None:
        fraction, text = self._latest
        self._label.setText(shortened(text, 90))
        self._bar.setValue(round(100 * fraction))
        self._job.show()


class ErrorBar(QFrame):
    """Messages above the tabs that stay until dismissed, the latest on top."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("errors")
        self.setStyleSheet(
            "#errors { background: rgba(213, 50, 30, 50); border: 1px solid rgb(213, 50, 30) }"
        )
        self._messages = BoundedNote(5)
        self.note = self._messages.note
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 6, 4)
        layout.addWidget(self._messages, 1)
        layout.addWidget(button("Dismiss", self.hide))
        self._passing: set[str] = set()
        self.hide()

    def state(self, text: str) -> None:
        earlier = [] if self.isHidden() else self.note.text().splitlines()[:20]
        self._messages.state("\n".join(dict.fromkeys([*text.splitlines(), *earlier])))
        self.show()

    def state_until_mended(self, text: str) -> None:
        self._passing.update(text.splitlines())
        self.state(text)

    def drop_mended(self) -> None:
        """Take away the messages about inputs that are valid again."""
        if self._passing:
            kept = [line for line in self.note.text().splitlines() if line not in self._passing]
            self._passing.clear()
            self._messages.state("\n".join(kept))
            self.setVisible(bool(kept) and not self.isHidden())
