"""The main window: tabs, menus, and what happens at its start and end."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QSplitter, QWidget

from fatigue_desktop import __version__
from fatigue_desktop.gui.edit_menu import EditMenu
from fatigue_desktop.gui.faults import Faults
from fatigue_desktop.gui.graphics import prepare_for_opengl, why_unusable
from fatigue_desktop.gui.jobs import is_input_error
from fatigue_desktop.gui.manual import Manual
from fatigue_desktop.gui.preparing import prepare_first_tab, prepare_the_rest
from fatigue_desktop.gui.project.files import ProjectFiles
from fatigue_desktop.gui.project.reporting import Reporting
from fatigue_desktop.gui.settings import recent_files, settings
from fatigue_desktop.gui.status import ErrorBar, StatusBar
from fatigue_desktop.gui.tabs import Tabs
from fatigue_desktop.gui.theme import THEMES, apply_theme
from fatigue_desktop.gui.widgets.controls import button, finish_typing, row
from fatigue_desktop.gui.widgets.files import confirm
from fatigue_desktop.gui.workbench import column
from fatigue_desktop.studies.kinds import WORKBENCHES
from fatigue_desktop.studies.model import explain
from fatigue_desktop.studies.project_file import SUFFIX


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.tabs = Tabs()
        self.context = self.tabs.context
        self.errors = ErrorBar()
        self.faults = Faults(self)
        self.status = StatusBar(self.context)
        self.files = ProjectFiles(self, self.tabs)
        self.reporting = Reporting(self, self.tabs, self.files)
        self.comparison: Any = None
        self.setStatusBar(self.status)
        self.setCentralWidget(column(self.errors, self.tabs, stretch=self.tabs))
        self.setAcceptDrops(True)
        self._add_menus()
        self.context.error.connect(self.show_error)
        self.context.export_refused.connect(self.errors.state_until_mended)
        self.context.mended.connect(self._drop_mended)
        self.context.document.replaced.connect(self.errors.hide)
        self.context.document.replaced.connect(self.status.open_last.hide)
        self.faults.raised.connect(self.files.autosave_timer.start)
        self.tabs.built.connect(self._restore_splitters)
        prepare_for_opengl(self)
        room = QApplication.primaryScreen().availableSize() - QSize(0, 40)  # The title bar is outside.
        self.resize(room.boundedTo(QSize(1600, 950)))
        if isinstance(geometry := settings().value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)

    def start(self, path: Path | None = None) -> None:
        """Fill the visible window: with recovered work, the file at `path`, or at first the examples."""

        def fill(_: object = None) -> None:
            recovered = self.files.offer_recovery()
            if examples and not (recovered or self.files.path or self.isWindowModified()):
                self.files.open_example()
            settings().setValue("examples/shown", True)
            if path and not recovered:
                self.open_paths([path])
            elif path and path.absolute() != self.files.path:
                self.context.warn([f"This is the recovered work. {path.name} has not been opened."])
            self.tabs.workbench(key, show=True)
            rest = partial(prepare_the_rest, key == "bogie" and not why_unusable())
            self.context.jobs.submit("import", "Preparing the tabs", rest, lambda _: None)

        key = str(settings().value("layout/tab", ""))
        key = key if key in WORKBENCHES else self.tabs.current_key()
        examples = not (path or settings().contains("examples/shown"))
        first = partial(prepare_first_tab, key, examples)
        self.context.jobs.submit("start", "Starting", first, fill, cancelled=fill)

    def open_paths(self, paths: list[Path]) -> None:
        """Open a project, or hand data files to the current workbench."""
        if projects := [path for path in paths if path.suffix.lower() == SUFFIX]:
            self.files.open(projects[0])
        else:
            self.errors.hide()
            self.tabs.current().open_files(paths)

    def show_error(self, error: Exception) -> None:
        if is_input_error(error):
            self.errors.state(explain(error))
        elif isinstance(error, MemoryError):
            self.errors.state("There is not enough memory for this job. Your inputs are unchanged.")
        else:
            self.faults.raised.emit(error)

    def show_library(self) -> None:
        from fatigue_desktop.gui.library_dialog import LibraryDialog

        dialog = LibraryDialog(self.context, self)
        dialog.exec()
        dialog.deleteLater()

    def clear_cache(self) -> None:
        from fatigue_desktop.io.cache import folder

        def done(freed: int) -> None:
            left = folder.used_bytes()
            stays = f" {left / 1e6:,.1f} MB are in use or protected, and stay." * bool(left)
            self.context.message.emit(f"{freed / 1e6:,.1f} MB of kept results are cleared.{stays}")

        self.context.jobs.submit("clear cache", "Clearing kept results", lambda _: folder.clear(), done)

    def show_comparison(self) -> None:
        from fatigue_desktop.gui.comparison.window import ComparisonWindow

        self.comparison = self.comparison or ComparisonWindow(self, self.tabs)
        self.comparison.show()
        self.comparison.activateWindow()

    def show_manual(self) -> None:
        key = self.tabs.current_key()
        if key == "bogie":
            pages = {"endurance": "bogie", "service": "service-loads", "welds": "welds"}
            key = pages[self.tabs.workbench(key).mode] if self.tabs.study(key) else "getting-started"
        self.manual.show_page("crack-growth" if key == "crack" else key.replace("_", "-"))

    @cached_property
    def manual(self) -> Manual:
        return Manual(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, because a dialog opened during the drop would hold up the program that the files came from.
        QTimer.singleShot(0, self, lambda: self.open_paths(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing()
        if writing := self.context.writing():
            if not confirm(self, "Quit", f"{writing[0].name} is still being written. Stop that and quit?"):
                event.ignore()
                return
            self.context.jobs.cancel()
        if self.isWindowModified():
            event.ignore()
            self.files.after_saving(self._close_without_saving)
            return
        stored = settings()
        stored.setValue("layout/window", self.saveGeometry())
        stored.setValue("layout/tab", self.tabs.current_key())
        for key, tab in self.tabs.workbenches.items():
            for name, splitter in _splitters(key, tab).items():
                if any(splitter.sizes()):
                    stored.setValue(name, splitter.saveState())
        self.files.mark_saved()
        self.tabs.shutdown()
        if self.comparison:
            self.comparison.shutdown()

    def _drop_mended(self) -> None:
        if self.errors.isVisible() and not self.tabs.problems():
            self.errors.drop_mended()

    def _close_without_saving(self) -> None:
        self.files.mark_saved()
        QTimer.singleShot(0, self, self.close)

    def _restore_splitters(self, key: str, tab: QWidget) -> None:
        for name, splitter in _splitters(key, tab).items():
            if isinstance(state := settings().value(name), QByteArray):
                splitter.restoreState(state)

    def _add_menus(self) -> None:
        files, reporting = self.files, self.reporting
        menu = self.menuBar().addMenu("&File")
        _add(menu, "&New project", files.new, "Ctrl+N")
        _add(menu, "&Open project…", files.open, "Ctrl+O")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        _add(menu, "&Save", files.save, "Ctrl+S")
        _add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        _add(menu, "&Import data into this tab…", lambda: self.open_paths([]), "Ctrl+I")
        _add(menu, "Relin&k files…", files.relink)
        _add(menu, "&Library…", self.show_library, "Ctrl+L")
        _add(menu, "&Clear kept results", self.clear_cache)
        menu.addSeparator()
        _add(menu, "&Quit", self.close, "Ctrl+Q")
        self.edit_menu = EditMenu(self, self.context)
        self.menuBar().addMenu(self.edit_menu)
        self.examples = self.menuBar().addMenu("E&xamples")
        _add(self.examples, "&All examples", files.open_example)
        for key, title in WORKBENCHES.items():
            _add(self.examples, title, partial(files.open_example, [key]))
        menu = self.menuBar().addMenu("&Report")
        _add(menu, "&Write report…", reporting.write_report, "Ctrl+P")
        _add(menu, "Report &settings…", reporting.edit_settings)
        menu.addSeparator()
        _add(menu, "Export all &figures…", reporting.export_figures)
        _add(menu, "Export all &tables…", reporting.export_tables)
        menu.addSeparator()
        _add(menu, "&Compare two results…", self.show_comparison)
        menu = self.menuBar().addMenu("&View")
        themes = QActionGroup(menu)
        for theme, label in THEMES.items():
            item = themes.addAction(_add(menu, label, partial(apply_theme, theme)))
            item.setCheckable(True)
            item.setChecked(theme == settings().value("theme", "system"))
        menu = self.menuBar().addMenu("&Help")
        _add(menu, "&Getting started", lambda: self.manual.show_page("getting-started"))
        _add(menu, "&Manual", self.show_manual, "F1")
        about = f"Fatigue Desktop {__version__}\nFree software under the MIT licence, with no warranty."
        _add(menu, "&About", lambda: QMessageBox.about(self, "About Fatigue Desktop", about))
        corner = row(
            button("Report settings…", reporting.edit_settings),
            button("Write report…", reporting.write_report),
        )
        self.tabs.setCornerWidget(corner)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            _add(self.recent, str(path).replace("&", "&&"), partial(self.files.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("No recent projects").setEnabled(False)


def _add(menu: QMenu, text: str, action: Callable[[], object], keys: str = "") -> QAction:
    item = menu.addAction(text)
    item.setShortcut(QKeySequence(keys))
    item.triggered.connect(lambda: action())
    return item


def _splitters(key: str, tab: QWidget) -> dict[str, QSplitter]:
    """The splitters of a tab by their names in the settings."""
    return {
        f"layout/{__version__}/{key}/{index}": found
        for index, found in enumerate(tab.findChildren(QSplitter))
    }
