"""The bogie tab: from FE stresses to a verdict on every node and every weld."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QButtonGroup, QPushButton, QStackedWidget

from fatigue_desktop.core.field import Ints, StressField
from fatigue_desktop.gui.bogie import checks
from fatigue_desktop.gui.bogie.input_pages import InputPages
from fatigue_desktop.gui.bogie.opening import Opening
from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.endurance.results import Results
from fatigue_desktop.gui.importing.dialog import STRESS_FILES
from fatigue_desktop.gui.jobs import is_input_error
from fatigue_desktop.gui.structure.node_results import NodeResults
from fatigue_desktop.gui.widgets.controls import row
from fatigue_desktop.gui.widgets.files import ask_open_many
from fatigue_desktop.gui.widgets.first_step import Actions
from fatigue_desktop.gui.workbench import Workbench, column
from fatigue_desktop.io.consulted import Consulted, recorded
from fatigue_desktop.studies.bogie.start import start
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.model import explain
from fatigue_desktop.studies.structure.source import StressSource, load_field

if TYPE_CHECKING:
    from fatigue_desktop.gui.welds.results import WeldResults
    from fatigue_desktop.studies.endurance.result import Result

_MODES = {"endurance": "Endurance check", "service": "Service loads", "welds": "Welds"}
_JOBS = {"endurance": "bogie", "service": "service loads", "welds": "welds"}
_CHOSEN = "QPushButton:checked { background: palette(highlight); color: palette(highlighted-text) }"
_READING = "bogie stresses"


class Tab(Workbench):
    """Three modes on the same stresses and groups. Each has its own results; only the one on show runs."""

    key = "bogie"
    first_step = (
        "Begin by opening the stresses of your FE model, or drop its files here. "
        "Then enter the limit diagram of your material, the groups of nodes and the load cases."
    )

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._study = start(StressSource(files=(Path(),)))
        """What the pages show."""
        self._field: StressField | None = None
        self.origin = Consulted()
        """The files that were looked at for the field. The study does not list all: a deck may be absent."""
        self._fresh = True
        self.mode = "endurance"
        self.opening = Opening(self)
        self.opening.started.connect(self._ask_for_limits)
        self.results = Results(context)
        self.banner = self.results.banner
        self._views: dict[str, Any] = {}
        self._outcomes: dict[str, checks.Outcome] = {}
        """Mode -> what its view shows. A cancelled view may lack a picture, which Run then draws."""
        context.jobs.cancelled.connect(self._outcomes.clear)
        self._stack = QStackedWidget()
        self.inputs = pages = InputPages(context, self._study, self.open_files, self.opening.begin)
        self.model, self.loads, self.groups = pages.model, pages.loads, pages.groups
        self.histories, self.welds = pages.histories, pages.welds
        pages.edited.connect(self._edited)
        pages.refused.connect(self._refused)
        self.groups.selecting.connect(self._select_nodes)
        self.run_button = QPushButton("Run assessment")
        self.run_button.clicked.connect(lambda: self.run())
        self.crack_button = QPushButton("Crack growth here")
        self.crack_button.setToolTip("The inspection interval at the selected node or weld station")
        self.crack_button.clicked.connect(self._start_crack)
        self.switch = {mode: QPushButton(label) for mode, label in _MODES.items()}
        exclusive = QButtonGroup(self)
        for mode, button in self.switch.items():
            button.setCheckable(True)
            button.setStyleSheet(_CHOSEN)
            button.setMinimumWidth(110)
            button.clicked.connect(lambda _=False, mode=mode: self.set_mode(mode))
            exclusive.addButton(button)
        self._add_view("endurance", self.results)
        actions = row(self.run_button, self.crack_button, stretch=self.run_button)
        inputs = column(row(*self.switch.values()), self.inputs, actions, stretch=self.inputs)
        self.arrange(inputs, self._stack)
        self._show_mode("endurance")

    @cached_property
    def service(self) -> NodeResults:
        """The results under service loads, built when first shown."""
        from fatigue_desktop.gui.service.results import ServiceResults

        view = ServiceResults(self.context)
        self._add_view("service", view)
        return view

    @cached_property
    def seams(self) -> "WeldResults":
        """The results of the weld check, built when first shown."""
        from fatigue_desktop.gui.welds.results import WeldResults

        view = WeldResults(self.context)
        view.editor.edited.connect(lambda welds, step: self.welds.change(step, welds=welds))
        self._add_view("welds", view)
        return view

    @property
    def result(self) -> "Result | None":
        return self.results.summary.result if self.results.summary else None

    def first_actions(self) -> Actions:
        return {"Open FE results…": self.open_files}

    def show_study(self, study: Study) -> None:
        """A study with histories of its own opens on them. That never contacts a cluster; Run alone does."""
        before, fresh, self._fresh = self._study, self._fresh, False
        if not (fresh or self.opening.field) and study.source == before.source:
            self._adopt(study, self._field)
            self._follow_edit(before)
            return
        self._drop_results("Reading the stresses…")
        self._adopt(study, self.opening.field)
        if fresh and (study.service.own_sections() or not study.service.sections):
            self._show_mode("service" if study.service.sections else "endurance")
        self.run(asked=False)

    def changed_on_disk(self) -> list[Path]:
        return [] if self._field is None else self.origin.changed()

    def reload(self) -> None:
        self._drop_field()
        self.run(asked=False)

    def clear(self) -> None:
        self.opening.cancel()
        self.groups.set_aside.forget()
        self._fresh = True
        self._adopt(self._study, None)
        self._drop_results("")
        self.inputs.setCurrentWidget(self.model)

    def set_mode(self, mode: str) -> None:
        self._show_mode(mode)
        if self._views[mode].banner.status == "stale" and not self.context.jobs.busy(_JOBS[mode]):
            self.run(asked=False)

    def open_files(self, paths: Sequence[Path] = ()) -> None:
        """Files are load histories while that page is in front, and else FE results."""
        if self.study() and self.inputs.currentWidget() is self.histories:
            self.histories.add_files(paths)
        elif chosen := paths or ask_open_many(self, "Open FE results", STRESS_FILES):
            self.opening.begin(chosen)

    def shutdown(self) -> None:
        for view in self._views.values():
            view.model.shutdown()

    def operating_points(self) -> list[tuple[str, float, float]]:
        """The label, mean and amplitude of the hot spots and the selected node; none while out of date."""
        if (result := self.result) is None or self.banner.status == "stale":
            return []
        rows = dict.fromkeys([*result.hot_spots.tolist(), self.results.selected])
        return [
            (
                f"Node {result.field.nodes.name(row)}",
                float(result.main.cycles.mean[row]),
                float(result.main.cycles.amplitude[row]),
            )
            for row in rows
            if row is not None
        ]

    def run(self, asked: bool = True) -> None:
        """Read the files if need be, then assess. Unless `asked`, a long count of cycles is not begun.

        Results that are current stay, once their files have been checked. A cluster is always asked.
        """
        if asked:
            self.context.files_doubted.emit()
            if self._field is not None and not self.origin.looks_unchanged():
                self._drop_field()
        mode, study, field = self.mode, self._study, self._field
        shown, banner = self._outcomes.get(mode), self._views[mode].banner
        on_cluster = mode != "endurance" and self.histories.scheduler() is not None
        if not shown or on_cluster or banner.status == "stale" or self.inputs.problems(mode):
            self._assess(mode, asked)
            return

        def checked(current: bool) -> None:
            if current:
                self.context.message.emit("The results are up to date.")
            else:
                self._assess(mode, asked)

        self.context.jobs.submit(
            _JOBS[mode], "Checking files", lambda _: shown.holds(study, field), checked, *self._handlers(mode)
        )

    def _handlers(self, mode: str) -> tuple[Callable[[Exception], None], Callable[[], None]]:
        """For a job of this mode that fails, and for one that is cancelled."""
        return partial(self._failed, mode), partial(
            self._views[mode].banner.show_stale, "The run was cancelled."
        )

    def _assess(self, mode: str, asked: bool) -> None:
        study, field, handlers = self._study, self._field, self._handlers(mode)
        banner, submit = self._views[mode].banner, self.context.jobs.submit
        banner.show_stale("Reading the stresses…" if field is None else "Assessing…")
        if field is None:
            read, loaded = partial(recorded, load_field, study.source), partial(self._loaded, asked)
            submit(_READING, "Reading stresses", read, loaded, *handlers)
            return
        last = self.seams.reading() if mode == "welds" else self.result
        work = partial(checks.outcome, mode, study, field, last, asked, self.histories.scheduler())
        submit(_JOBS[mode], "Assessing", work, partial(self._assessed, mode), *handlers)

    def _start_crack(self) -> None:
        from fatigue_desktop.gui.bogie.cracking import start_crack

        start_crack(self)

    def _add_view(self, mode: str, view: "NodeResults | WeldResults") -> None:
        self._views[mode] = view
        self._stack.addWidget(view)
        view.model.selection.handed.connect(self._take_nodes)

    def _show_mode(self, mode: str) -> None:
        self.mode = mode
        self.switch[mode].setChecked(True)
        self._stack.setCurrentWidget(
            self.service if mode == "service" else self.seams if mode == "welds" else self.results
        )
        self._show_structure()
        self.inputs.show_mode(mode)

    def _adopt(self, study: Study, field: StressField | None) -> None:
        self._study, self._field = study, field
        self.inputs.fill(study, field)
        self._show_structure()

    def _show_structure(self) -> None:
        for view in self._views.values():
            view.show_structure(self._study, self._field)

    def _select_nodes(self) -> None:
        if self.mode == "welds":
            self.set_mode("endurance")
        self._views[self.mode].model.selection.switch.setChecked(True)

    def _take_nodes(self, rows: Ints, code: int | None, leave: bool) -> None:
        self.inputs.setCurrentWidget(self.groups)
        self.groups.take_nodes(rows, code, leave)

    def _loaded(self, asked: bool, found: tuple[StressField, Consulted]) -> None:
        field, self.origin = found
        self._adopt(self._study, field)
        self._assess(self.mode, asked)

    def _assessed(self, mode: str, outcome: checks.Outcome) -> None:
        view, summary = self._views[mode], outcome.summary
        if summary is None:
            view.banner.show_stale("Press Run assessment.")
            return
        self._outcomes[mode] = outcome
        view.show_summary(summary)
        if problems := self.inputs.problems(mode):
            view.banner.show_stale(problems[-1])

    def _failed(self, mode: str, error: Exception) -> None:
        reason = explain(error) if is_input_error(error) else "The run failed."
        self._outdate(_MODES if self._field is None else [mode], reason)

    def _refused(self, reason: str) -> None:
        self._outdate([self.mode], reason)

    def _outdate(self, modes: Iterable[str], reason: str) -> None:
        for mode in modes:
            self.context.jobs.discard(_JOBS[mode])
            if mode in self._views:
                self._views[mode].banner.show_stale(reason)

    def _drop_field(self) -> None:
        self._drop_results("Reading the stresses…")
        self._adopt(self._study, None)

    def _drop_results(self, reason: str) -> None:
        """Another model is coming, so nothing of this one may stay."""
        for job in (_READING, *_JOBS.values()):
            self.context.jobs.discard(job)
        self._outcomes.clear()
        for view in self._views.values():
            view.banner.forget(reason)

    def _edited(self, study: Study, step: str) -> None:
        self.edit(study, step)
        before, self._study = self._study, self.study()
        self.inputs.follow(self._study)
        self._show_structure()
        self._follow_edit(before)

    def _follow_edit(self, before: Study) -> None:
        self._outdate(checks.outdated(before, self._study), "Press Run assessment.")
        if self.mode != "endurance" or checks.is_quick(self._study, self._field, self.result):
            self.run(asked=False)
        else:
            self._refused("Press Run assessment.")

    def _ask_for_limits(self) -> None:
        self.inputs.setCurrentWidget(self.groups)
        self.context.message.emit("Enter the limits of your material, or take them from the library.")
