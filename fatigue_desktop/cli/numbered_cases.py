"""Scripts for release 0.2 name the increments and modes of a step Step 1, Step 1 (2) and so on."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import StressField
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.studies.structure.source import StressSource, load_field

_PART_OF_A_STEP = re.compile(r", (?:time |mode |buckling |\S+ Hz)")


def field_as_named(
    source: StressSource, named: Sequence[str], histories: Sequence[Path], progress: Progress
) -> StressField:
    """The field, with numbered cases if the `named` cases or the headings of `histories` ask for those."""
    field = load_field(source, progress)
    parts = set(filter(_PART_OF_A_STEP.search, field.cases))
    if source.cases or source.renamed or not parts:
        return field

    from fatigue_desktop.io.table.reader import read_first_rows
    from fatigue_desktop.studies.histories.channels import cases_in_headings

    tables = []
    for path in histories:
        with suppress(InputError):  # The history's own reader names the fault.
            tables.append(read_first_rows(path))

    def used(cases: Sequence[str]) -> set[str]:
        return (set(named) & set(cases)).union(*(cases_in_headings(table, cases) for table in tables))

    if used(field.cases) & parts or (
        set(named) <= set(field.cases) and not any(table.has_header for table in tables)
    ):
        return field
    numbered = load_field(source.replace(numbered_cases=True), progress.part(1, 1))
    if used(numbered.cases) <= set(field.cases):
        return field
    pairs = zip(field.cases, numbered.cases, strict=True)
    notes = [f"The case '{own}' of the files is called '{name}'." for own, name in pairs if own != name]
    return replace(numbered, notes=(*numbered.notes, *notes))
