"""The result in words, above the pictures."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout

from fatigue_desktop.gui.widgets.controls import BoundedNote, Note, button, row
from fatigue_desktop.report.chapter import Verdict

_COLOURS = {"pass": "0, 158, 115", "fail": "213, 50, 30", "info": "0, 114, 178", "stale": "230, 159, 0"}


class VerdictBanner(QFrame):
    """Shows a verdict with its warnings, or says that the results below are out of date."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("verdict")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.status = "stale"
        self._remarks = BoundedNote()
        self.headline, self.remarks = Note(), self._remarks.note
        self.headline.setMinimumWidth(1)
        self.headline.setStyleSheet("font-weight: bold")
        self._warnings: Sequence[str] = ()
        self._more = button("", self._list_warnings)
        self._more.setCheckable(True)
        self._warning_row = row(self._remarks, self._more, stretch=self._remarks)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 5, 6, 5)
        layout.setSpacing(2)
        layout.addWidget(self.headline)
        layout.addWidget(self._warning_row)
        self._set("stale", "No result yet.", ())

    def show_verdict(self, verdict: Verdict, warnings: Sequence[str] = ()) -> None:
        self._set(verdict.status, verdict.text, warnings)

    def show_stale(self, reason: str) -> None:
        self._set("stale", f"Results are out of date. {reason}", ())

    def _set(self, status: str, text: str, warnings: Sequence[str]) -> None:
        colour = _COLOURS[status]
        self.status, self._warnings = status, warnings
        self.setStyleSheet(
            f"#verdict {{ background: rgba({colour}, 40); border-left: 5px solid rgb({colour}) }}"
        )
        self.headline.setText(text)
        self._list_warnings()

    def _list_warnings(self) -> None:
        shown = self._warnings if self._more.isChecked() else self._warnings[:1]
        self._remarks.state("\n".join(f"⚠ {warning}" for warning in shown))
        self._more.setText("Fewer" if self._more.isChecked() else f"{len(self._warnings) - 1} more")
        self._more.setVisible(len(self._warnings) > 1)
        self._warning_row.setVisible(bool(self._warnings))
