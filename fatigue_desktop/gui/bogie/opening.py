"""Opening FE results in the bogie tab: the import dialog, then the mapping of load cases."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from fatigue_desktop.core.field import StressField
from fatigue_desktop.gui.bogie.case_mapping import CaseMappingDialog
from fatigue_desktop.gui.importing.dialog import ImportDialog
from fatigue_desktop.studies.bogie.case_names import named_cases, with_cases_renamed
from fatigue_desktop.studies.bogie.start import start, start_over_sample
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.examples import own_work, sample_of
from fatigue_desktop.studies.structure.source import StressSource

if TYPE_CHECKING:
    from fatigue_desktop.gui.bogie.workbench import Tab


class Opening(QObject):
    """Puts a model into the document, from where the tab gets it like any other change."""

    started = Signal()
    """A new study has begun, whose limits the user has yet to enter."""

    def __init__(self, tab: "Tab") -> None:
        super().__init__(tab)
        self._tab, self._document = tab, tab.context.document
        self.dialog: ImportDialog | None = None
        self.mapping: CaseMappingDialog | None = None
        self.field: StressField | None = None
        """The imported stresses while the tab is given their study, so that it need not read them again."""

    def begin(self, paths: Sequence[Path] = ()) -> None:
        """With no paths, the present files are read again with their settings."""
        self.cancel()
        tab = self._tab
        self.dialog = ImportDialog(tab.context, tab, paths, None if paths else tab.study().source)
        self.dialog.finished.connect(self._imported)
        self.dialog.open()

    def cancel(self) -> None:
        for dialog in (self.dialog, self.mapping):
            if dialog:
                dialog.reject()

    def _imported(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog and accepted and dialog.source and dialog.field:
            self._tab.origin = dialog.origin
            self._take_model(dialog.source, dialog.field)
            self._offer_mapping(dialog.field)
        if dialog:
            dialog.deleteLater()

    def _take_model(self, source: StressSource, field: StressField) -> None:
        """The user's own model replaces the example with all that belongs to it, in every tab."""
        key, old, project = self._tab.key, self._tab.study(), self._document.project
        over_example = old is not None and old.source.files == sample_of(key).source.files != source.files
        if over_example:
            project = own_work(project.with_study(key, start_over_sample(old, source)))
        else:
            project = project.with_study(key, self._moved(old, source) if old else start(source))
        self.field = field
        try:
            if project == self._document.project:  # No edit, but the files may have changed.
                self._tab.show_study(old)
            self._document.edit(project, "opening of FE results", None, key)
        finally:
            self.field = None
        if old is None or over_example:
            self.started.emit()
        elif old.source.unit not in (None, "MPa") and not source.unit and source.files != old.source.files:
            self._tab.context.warn(
                [
                    f"You had the previous files read in {old.source.unit}. These are read in the unit that "
                    "they state, or else in MPa. If that is wrong, choose the unit under Import settings."
                ]
            )

    def _moved(self, study: Study, source: StressSource) -> Study:
        """The groups of an older project do not yet say that their ids belong to the mesh on show."""
        shown = self._tab.groups.field if source.files != study.source.files else None
        return study.replace(source=source, groups=[group.tied_to(shown) for group in study.groups])

    def _offer_mapping(self, field: StressField) -> None:
        named = named_cases(self._tab.study())
        missing = [name for name in named if name not in field.cases]
        offered = [name for name in field.cases if name not in named]
        if missing and offered:
            self.mapping = CaseMappingDialog(self._tab, missing, offered)
            self.mapping.finished.connect(self._mapped)
            self.mapping.open()

    def _mapped(self, accepted: int) -> None:
        dialog, self.mapping, key = self.mapping, None, self._tab.key
        if dialog and accepted:
            study = with_cases_renamed(self._tab.study(), dialog.names())
            self._document.edit(
                self._document.project.with_study(key, study), "mapping of load cases", None, key
            )
        if dialog:
            dialog.deleteLater()
