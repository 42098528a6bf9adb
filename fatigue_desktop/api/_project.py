"""Saved projects: open, change, run and save."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatigue_desktop.api._arguments import FilePath, input_errors, mapping, one, path_of
from fatigue_desktop.api._checks import endurance_result, service_result, weld_result
from fatigue_desktop.api._crack import crack_result
from fatigue_desktop.api._limits import Diagram, SnCurve, stored_curve, stored_diagram
from fatigue_desktop.api._result import Result, result_of
from fatigue_desktop.api._wheel import wheel_result
from fatigue_desktop.core.errors import InputError

if TYPE_CHECKING:
    from fatigue_desktop.report.assessments import Assessed
    from fatigue_desktop.studies import project as stored


class Project:
    """All inputs of the window, from `open_project` or `example_project`. It never changes in place.

    A key is the path of a setting in the project's file, with dots, such as ``bogie.loading.alpha``.
    """

    def __init__(self, _stored: "stored.Project", _file: Path | None = None) -> None:
        self._stored, self._file = _stored, _file

    def __repr__(self) -> str:
        return f"<Project '{self._stored.report.title}': {', '.join(self.checks)}>"

    @property
    def checks(self) -> tuple[str, ...]:
        """Those that it has inputs for, of endurance, service, welds, mean_stress, crack and wheel."""
        from fatigue_desktop.report.assessments import checks_of

        return tuple(checks_of(self._stored))

    @input_errors()
    def get(self, key: str) -> Any:
        """A setting, or a whole part such as ``bogie.loading``, as plain numbers, texts, lists and dicts."""
        from fatigue_desktop.studies.settings import setting

        return setting(self._stored, one("key", key, str))

    @input_errors()
    def replace(self, changes: Mapping[str, Any]) -> "Project":
        """A copy with a new value for each key. A diagram or curve may be a `Diagram` or an `SnCurve`."""
        from fatigue_desktop.studies.settings import with_settings

        values = {one("Each key", key, str): new for key, new in mapping("changes", changes).items()}
        for key, new in values.items():
            if isinstance(new, Diagram):
                values[key] = stored_diagram(key, new)
            elif isinstance(new, SnCurve):
                values[key] = stored_curve(key, new)
        return Project(with_settings(self._stored, values), self._file)

    @input_errors()
    def run(self, check: str) -> Result:
        """Run one of `checks`. The reservations that the project accepts do not withhold its pass."""
        from fatigue_desktop.io.fields.npz.reader import unmapped
        from fatigue_desktop.report.assessments import assess_check

        with unmapped():
            found = assess_check(self._stored, one("check", check, str))
        if check == "mean_stress":
            return _mean_stress_result(found)
        return _RESULTS[check](found.result, found.verdict())

    @input_errors()
    def save(self, path: FilePath) -> None:
        """Write a .fatigue file, with the present hashes of the files that the project reads."""
        from fatigue_desktop.io.destination import check_destination
        from fatigue_desktop.studies.project_file import SUFFIX, write_project

        file = path_of("path", path)
        check_destination(file, self._stored.files(), [SUFFIX])
        write_project(self._stored.hashed(), file)


@input_errors()
def open_project(path: FilePath) -> Project:
    """Open a .fatigue file of this or an earlier release."""
    from fatigue_desktop.studies.project_file import read_project

    file = path_of("path", path)
    return Project(read_project(file), file)


def example_project() -> Project:
    """The examples of the window. They describe no real part, so their results have reservations."""
    from fatigue_desktop.studies.examples import sample_project

    return Project(sample_project())


@input_errors()
def write_report(project: FilePath | Project, pdf: FilePath) -> list[str]:
    """Run a project and write its report. Returns all warnings."""
    from fatigue_desktop.io.destination import check_destination
    from fatigue_desktop.report.document import compile_document
    from fatigue_desktop.report.pdf import write_pdf

    opened = project if isinstance(project, Project) else open_project(project)
    file = path_of("pdf", pdf)
    check_destination(file, [*filter(None, [opened._file]), *opened._stored.files()])
    document = compile_document(opened._stored)
    return [
        *(text for chapter in document.chapters for text in chapter.verdict.warnings),
        *write_pdf(document, file),
    ]


def _mean_stress_result(found: "Assessed") -> Result:
    """One verdict for the workbench's chapters, which fails if any of them does."""
    from fatigue_desktop.report.mean_stress.chapter import chapters

    verdicts = [found.in_project(chapter.verdict) for chapter in chapters(found.result)]
    if not verdicts:
        raise InputError("Mean stress: the project has no tests or loads to assess.")
    whole = replace(
        min(verdicts, key=lambda verdict: ("fail", "pass", "info").index(verdict.outcome)),
        finding=" ".join(verdict.finding for verdict in verdicts),
        warnings=[text for verdict in verdicts for text in verdict.warnings],
        reasons={
            text: reason
            for verdict in verdicts
            for text, reason in verdict.accepted.items()
            if not any(text in other.reservations for other in verdicts)
        },
    )
    return result_of(whole, {}, {})


_RESULTS: dict[str, Any] = {
    "endurance": endurance_result,
    "service": service_result,
    "welds": weld_result,
    "crack": crack_result,
    "wheel": wheel_result,
}
