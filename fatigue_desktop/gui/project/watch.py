"""Noticing that a data file changes while the window shows its results."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from fatigue_desktop.gui.tabs import Tabs
from fatigue_desktop.io.fingerprint import signature


class FileWatch(QObject):
    """Looks when the user comes back to the window, and on request. A changed file is read again."""

    def __init__(self, window: QWidget, tabs: Tabs) -> None:
        super().__init__(window)
        self._tabs = tabs
        self._seen: dict[tuple[str, Path], tuple[int, ...] | None] = {}
        window.installEventFilter(self)
        tabs.context.files_doubted.connect(self.check)
        tabs.built.connect(self._note_new_files)
        tabs.context.document.changed.connect(self._note_new_files)
        tabs.context.document.replaced.connect(self._restart)

    def _restart(self) -> None:
        """Take the files as they are now."""
        self._seen = {}
        self._note_new_files()

    def check(self) -> None:
        present = {use: signature(use[1]) for use in self._seen}
        changed = [use for use, state in present.items() if state != self._seen[use]]
        self._seen = present
        gone = [path for key, path in changed if not present[key, path]]
        for key in {key for key, _ in present} - {key for key, _ in changed}:
            own = {path for user, path in present if user == key}
            sharing = dict.fromkeys(user for user, path in present if path in own)
            changed += [
                (user, path) for path in self._tabs.workbench(key).changed_on_disk() for user in sharing
            ]
        remarks = [
            f"{path} is missing: use File > Relink files."
            if path in gone
            else f"{path.name} has changed on disk, so its results are computed again."
            for path in dict.fromkeys(path for _, path in changed)
        ]
        for key in dict.fromkeys(key for key, _ in changed):
            self._tabs.workbench(key).reload()
        self._tabs.context.warn(remarks)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowActivate:
            self.check()
        return False

    def _note_new_files(self) -> None:
        shown = [key for key in self._tabs.workbenches if self._tabs.study(key)]
        uses = [(key, path) for key in shown for path in self._tabs.workbench(key).files()]
        self._seen = {use: self._seen[use] if use in self._seen else signature(use[1]) for use in uses}
