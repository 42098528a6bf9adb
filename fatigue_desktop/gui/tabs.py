"""The workbenches as tabs, each built when first shown."""

from collections.abc import Collection
from importlib import import_module
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.widgets.controls import refusals
from fatigue_desktop.gui.workbench import Workbench
from fatigue_desktop.studies.kinds import WORKBENCHES, study_module


class Tabs(QTabWidget):
    """Holds every workbench's study, whether or not its tab has been built."""

    changed = Signal()
    built = Signal(str, object)

    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.context = Context(self.workbench, self)
        self.workbenches: dict[str, Workbench] = {}
        self._waiting: dict[str, Any] = {}
        self._pages: dict[str, QVBoxLayout] = {}
        for key, title in WORKBENCHES.items():
            page = QWidget()
            self._pages[key] = QVBoxLayout(page)
            self._pages[key].setContentsMargins(0, 0, 0, 0)
            self.addTab(page, title)
        self.currentChanged.connect(self.current)

    def current_key(self) -> str:
        return list(WORKBENCHES)[self.currentIndex()]

    def current(self) -> Workbench:
        return self.workbench(self.current_key())

    def workbench(self, key: str, show: bool = False) -> Any:
        if key not in self.workbenches:
            study = self.study(key)
            tab = import_module(f"fatigue_desktop.gui.{key}.workbench").Tab(self.context)
            self.workbenches[key] = tab
            self._pages[key].addWidget(tab)
            tab.set_study(study)
            tab.changed.connect(self.changed)
            self.built.emit(key, tab)
        if show:
            self.setCurrentIndex(list(WORKBENCHES).index(key))
        return self.workbenches[key]

    def study(self, key: str) -> Any:
        if key in self.workbenches:
            return self.workbenches[key].study()
        if key not in self._waiting:
            self._waiting[key] = study_module(key, "sample").sample()
        return self._waiting[key]

    def set_study(self, key: str, study: Any) -> None:
        if key in self.workbenches:
            self.workbenches[key].set_study(study)
        else:
            self._waiting[key] = study

    def problems(self, keys: Collection[str] = tuple(WORKBENCHES)) -> list[str]:
        """The refusals that the inputs of these workbenches show now."""
        return [
            f"{WORKBENCHES[key]}: {reason}"
            for key, tab in self.workbenches.items()
            if key in keys
            for reason in refusals(tab)
        ]

    def shutdown(self) -> None:
        self.context.jobs.shutdown()
        for tab in self.workbenches.values():
            tab.shutdown()
