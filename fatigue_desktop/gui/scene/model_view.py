"""The 3D view with its controls. It shows any named value per node."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from fatigue_desktop.core.field import StressField
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.gui.context import Context
from fatigue_desktop.gui.graphics import why_unusable
from fatigue_desktop.gui.scene.canvas import Canvas
from fatigue_desktop.gui.scene.controls import ContourControls, PartControls
from fatigue_desktop.gui.scene.selection import Selection
from fatigue_desktop.gui.scene.shown import Request, Shown
from fatigue_desktop.gui.widgets.controls import PROBLEM_COLOUR, Note, button, row
from fatigue_desktop.gui.widgets.files import ask_save
from fatigue_desktop.gui.widgets.stale import StaleCover
from fatigue_desktop.gui.workbench import column
from fatigue_desktop.io.atomic import atomic_path
from fatigue_desktop.report.scene.camera import VIEWS
from fatigue_desktop.report.scene.contour import CaseContours, Contour, Groups
from fatigue_desktop.report.scene.lettering import Marker
from fatigue_desktop.report.scene.overlay import Overlay

_NO_POSITIONS = (
    "These files hold no node positions, so there is no model to draw. "
    "Add a mesh file or x, y and z columns under Import."
)


class ModelView(QObject):
    """Owns `toolbar` and `pane`, which the tab lays out."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._job = context, f"scene {id(self)}"
        self._field: StressField | None = None
        self._shown: Shown | None = None
        self._fitted = self._waiting = False
        """Whether other settings wait for the job that finds the surface of a new field."""
        self._markers: Sequence[Marker] = ()
        self._overlays: Sequence[Overlay] = ()
        self._unusable = why_unusable()
        self.canvas = Canvas(context)
        self.colours, self.parts = ContourControls(self), PartControls(self)
        self.selection = Selection(context, self.canvas)
        self.notice = Note(f"{self._unusable}, so the model is drawn in software, which is slower.")
        self.problem = Note()  # Not a `Problem`: the view's settings must not hold up a report.
        self.problem.setStyleSheet(f"color: {PROBLEM_COLOUR}")
        self.pane = column(self.canvas.frame, self.problem, self.notice, stretch=self.canvas.frame)
        self.cover = StaleCover(context, self.pane, dim=False)
        self.notice.setVisible(bool(self._unusable))
        self.problem.hide()
        self.mesh_edges = QAction("Mesh edges", self, checkable=True)
        self.labels = QAction("Labels", self, checkable=True, checked=True)
        self.labels.toggled.connect(lambda: self.set_markers(self._markers))
        for signal in (self.colours.changed, self.parts.changed, self.mesh_edges.toggled):
            signal.connect(self.refresh)
        self.selection.changed.connect(self._stage)
        fit = button(
            "Fit", self.canvas.fit, "Drag to turn, right-drag to pan, scroll to zoom, click to select"
        )
        self.tools = row(
            self._view_menu(), self.parts.bar, self.selection.switch, fit, stretch=self.parts.bar
        )
        self.toolbar = column(self.colours.bar, self.tools, self.selection.bar, stretch=self.tools)
        if layout := self.toolbar.layout():
            layout.setSpacing(2)
        self.selection.switch.hide()

    def add_tools(self, *widgets: QWidget) -> None:
        """Put a tab's own controls at the end of the toolbar."""
        if layout := self.tools.layout():
            for widget in widgets:
                layout.addWidget(widget)

    def show_contours(
        self,
        field: StressField | None,
        contours: Sequence[Contour | CaseContours],
        groups: Groups | None = None,
    ) -> None:
        """Offer these, staying with the user's choice. With `groups`, nodes can be selected for them."""
        fresh, self._field = field is not self._field, field
        self.colours.offer(contours, fresh)
        self.parts.offer(groups, fresh)
        self.selection.group_names = groups.names if groups else ()
        self.selection.switch.setVisible(groups is not None)
        if fresh:
            self._context.jobs.discard(self._job)
            self._shown, self._markers, self._overlays = None, (), ()
            self._fitted = False
            self._blank("")
            self.selection.clear()
        self.refresh()

    def set_markers(self, markers: Sequence[Marker]) -> None:
        self._markers = markers
        shown = self._shown.markers(markers) if self._shown else markers
        self.canvas.markers = [marker for marker in shown if marker.selected or self.labels.isChecked()]
        self.canvas.update()

    def set_overlays(self, overlays: Sequence[Overlay]) -> None:
        """Lines and points that stay on the model, whichever contour is chosen, until the field changes."""
        self._overlays = overlays
        self._stage()

    def refresh(self) -> None:
        colours = self.colours
        if self._field is None or (contour := colours.contour()) is None:
            return
        below = colours.side.currentData() == "≤"
        cut = replace(self.parts.cut(), threshold=colours.threshold.number(), below=below)
        request = Request(
            self._field, contour, colours.ends(contour), cut, self.mesh_edges.isChecked(), colours.by_case()
        )
        self.problem.setText("\n".join(colours.problems()))
        self.problem.setVisible(bool(colours.problems()))
        self.parts.show_place(cut, cut.plane(self._field))
        self._waiting = self._shown is None and self._context.jobs.busy(self._job)
        if self._waiting:
            return
        self._context.jobs.submit(
            self._job,
            "Drawing the model",
            partial(Shown.of, request, self._shown, not self._unusable),
            self._show,
            lambda error: self.refresh() if self._waiting else self._blank(str(error)),
            partial(self._blank, "Drawing was cancelled. Choose a result above, or press Run."),
        )

    def copy(self) -> None:
        if not self.cover.refuses():
            QApplication.clipboard().setPixmap(self.canvas.frame.grab())

    def export(self) -> None:
        """Save the view in print style, at three times its size on screen."""
        canvas = self.canvas
        scene, camera, markers = canvas.scene, canvas.camera, canvas.markers
        size = (3 * canvas.width(), 3 * canvas.height())
        if self.cover.refuses():
            return
        if scene is None:
            self._context.message.emit("There is no model to export.")
        elif path := ask_save(
            canvas, "Export view", scene.scale.title, {".png": "PNG picture", ".pdf": "PDF"}
        ):

            def save(_: Progress) -> None:
                with atomic_path(path) as draft:
                    scene.picture(camera, size, markers, 3).save(draft, dpi=(288, 288))

            self._context.write(path, save)

    def shutdown(self) -> None:
        if stage := self.canvas.stage:
            self.canvas.stage = self.canvas.scene = None
            stage.widget.close()

    def _view_menu(self) -> QPushButton:
        made = QPushButton("View")
        self.menu = QMenu(made)
        self.menu.addActions([self.mesh_edges, self.labels])
        self.menu.addSeparator()
        for view in VIEWS:
            self.menu.addAction(view, partial(self.canvas.fit, view))
        self.menu.addSeparator()
        self.menu.addAction("Copy picture", self.copy)
        self.menu.addAction("Export picture…", self.export)
        made.setMenu(self.menu)
        return made

    def _show(self, shown: Shown) -> None:
        self._shown = shown
        if self._waiting:
            self.refresh()
            return
        self.selection.selector = shown.selector
        if shown.scene is None:
            self._blank(_NO_POSITIONS)
            return
        drawn = len(shown.scene.levels)
        self.canvas.message = "" if drawn else "The filter, clip plane and hidden groups leave nothing."
        self.canvas.scene = shown.scene
        self._stage(refit=not self._fitted)
        self._fitted = True
        self.set_markers(self._markers)

    def _stage(self, refit: bool = False) -> None:
        """Put the scene on the canvas, with the tab's overlays and the selection."""
        if self._shown and (scene := self._shown.scene) and self.canvas.scene:
            highlight = self.selection.highlight if self.selection.switch.isChecked() else ()
            overlays = (*scene.overlays, *self._overlays, *highlight)
            self.canvas.show_scene(replace(scene, overlays=overlays), self._shown.geometry, refit)

    def _blank(self, reason: str) -> None:
        """Old colours must not stand beside a new verdict."""
        self.canvas.message, self.selection.selector = reason, None
        self.canvas.show_scene(None, None)
