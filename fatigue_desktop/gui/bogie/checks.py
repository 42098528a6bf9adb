"""The bogie's checks as the tab runs them: the work of each, and the edits that outdate it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fatigue_desktop.core.field import StressField
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.gui.endurance.results import Summary
from fatigue_desktop.io.consulted import consult, recording, state_of
from fatigue_desktop.io.signals.channel_list import member_files
from fatigue_desktop.studies.bogie.study import Study
from fatigue_desktop.studies.endurance.kept import assess_or_recall
from fatigue_desktop.studies.endurance.run import reusable
from fatigue_desktop.studies.project import files_of
from fatigue_desktop.studies.service.result import Request

if TYPE_CHECKING:
    from fatigue_desktop.studies.endurance.result import Result

_LIVE_POINTS = 300_000
"""In a larger model, a change of loads or method waits for Run."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """The summary of a check, and all that it was made from."""

    summary: Any
    """None if the check waits to be asked."""
    study: Study
    field: StressField
    files: dict[str, str] | None
    """The state of each other file that it rests on; None if that cannot be told."""

    def holds(self, study: Study, field: StressField | None) -> bool:
        """Whether the check would find the same again. That reads the files, so it is for a worker."""
        if self.files is None or field is not self.field or study != self.study:
            return False
        return all(state_of(name) == state for name, state in self.files.items())


def outcome(
    mode: str,
    study: Study,
    field: StressField,
    last: Any,
    asked: bool,
    scheduler: str | None,
    progress: Progress,
) -> Outcome:
    """Run a check on a worker. `last` is what it may reuse."""
    used = {"endurance": study.without_service(), "service": study, "welds": study.for_welds()}[mode]
    in_field = files_of(study.source)
    with recording() as consulted:
        for path in files_of(used):  # Not every reader of histories says what it reads.
            for file in () if path in in_field else (path, *member_files(consult(path))):
                consult(file)
        summary: object
        if mode == "endurance":
            summary = Summary.of(assess_or_recall(study, field, progress, last))
        elif mode == "welds":
            from fatigue_desktop.gui.welds.results import summary_of

            summary = summary_of(study, field, last, asked, scheduler, progress)
        else:
            from fatigue_desktop.gui.service.counting import count, count_if_quick

            request = Request.of(study.with_zones(field))
            summary = (
                count(request, field, scheduler, progress)
                if asked
                else count_if_quick(request, field, progress)
            )
    return Outcome(summary, study, field, consulted.states() if summary else None)


def outdated(before: Study, study: Study) -> list[str]:
    """The modes whose results no longer hold after this edit."""
    zones = study.without_service().welds != before.without_service().welds
    changed = {
        "endurance": study.without_service() != before.without_service(),
        "service": zones or Request.of(study) != Request.of(before),
        "welds": study.for_welds() != before.for_welds(),
    }
    return [mode for mode, stale in changed.items() if stale]


def is_quick(study: Study, field: StressField | None, last: "Result | None") -> bool:
    """Whether the endurance check of `study` may follow an edit unasked."""
    if field is None or len(field.node) <= _LIVE_POINTS:
        return True
    return study.methods()[0] in reusable(study, field, last)
