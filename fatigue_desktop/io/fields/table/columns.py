"""Which column of a stress table is what."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import COMPONENTS
from fatigue_desktop.io.columns.quantity import Quantity
from fatigue_desktop.io.columns.selection import full_heading, unit_factor
from fatigue_desktop.io.fields.common.headings import (
    ONE_PRINCIPAL,
    SKIP,
    Heading,
    other_result,
    place_heading,
    stress_heading,
)
from fatigue_desktop.io.fields.common.reading import ColumnsNeededError
from fatigue_desktop.io.table import Table
from fatigue_desktop.io.table.layout import is_number
from fatigue_desktop.io.table.titles import NO_SETTING, text_around
from fatigue_desktop.io.units import STRESS_UNIT_PATTERN, conversion, stress_unit

_STRESS = Quantity("stress", "stress", "MPa")
_SKIPS = (SKIP, "", "_", "skip", "ignore")
_UNIT_IN_TITLE = re.compile(
    r"(?:\b(?:units?|einheit(?:en)?|stress(?:es)?|spannung(?:en)?|values|unités?|contraintes?|unidad(?:es)?|"
    r"tensi[oó]n(?:es)?|esfuerzos?|единиц[аы]|напряжени[ея])\b|单位)[^\d\n]{0,40}?"
    rf"(?<![^\W\d_])({STRESS_UNIT_PATTERN})(?!\w){NO_SETTING}",
    re.I,
)
_UNIT_IN_BRACKETS = re.compile(rf"[(\[]({STRESS_UNIT_PATTERN})[)\]]", re.I)
_ANY_UNIT = re.compile(rf"(?<![^\W\d_])({STRESS_UNIT_PATTERN}|(?<=[ei]n )bar\b(?! *\w))(?!\w)", re.I)
_FACTOR = re.compile(
    r"scal(?:e|ing)|skalier|fa[ck]t(?:or|eur)|multipl|coeff|koeff|beiwert|formzahl|kerb|notch|concentration|"
    r"amplif|zuschlag|系数|коэфф|\b(?:scf|k ?[tf]|gamma|γ|gain|weight(?:ing)?)(?![a-z])",
    re.I,
)
_ADDITION = re.compile(r"offset|resid|résid|eigenspann|pre.?(?:stress|load)|vorspann|残余|остаточ", re.I)
_RESULT = re.compile(
    r"safety|sicherheit|sécurité|seguridad|sicurezza|säkerhet|veiligheid|安全|запас|reserve|usage|utili[sz]|"
    r"auslastung|nutzung|triax|biax|\blode\b|jacobian|poisson|expansion|(?:gamma|γ) ?[xyz1-3]{2}",
    re.I,
)
"""What a solver lists beside the stresses, though its heading has a word of `_FACTOR`."""


@dataclass
class Columns:
    places: dict[str, int] = field(default_factory=dict)
    """Role -> column, for node, element, face, instance, x, y, z and principal."""
    cases: list[int] = field(default_factory=list)
    """The columns that together name a row's case."""
    stresses: dict[tuple[str, str], dict[str, int]] = field(default_factory=dict)
    """(case, face) as the headings name them -> component -> column."""

    def roles(self, count: int) -> list[str]:
        """A name for each column that would give the same reading."""
        names = {column: role for role, column in self.places.items()} | dict.fromkeys(self.cases, "case")
        for (case, face), group in self.stresses.items():
            for component, column in group.items():
                name = f"s{component}" if component in COMPONENTS else component
                name = f"{name} stress" if name in ("normal", "shear") else name
                names[column] = " ".join(filter(None, (name, case, face)))
        return [names.get(column, SKIP) for column in range(count)]


def with_case_names_whole(table: Table) -> Table:
    """In "sxx_second" or "sxx 80 km/h" the last word names the case, though it spells some unit."""
    names, units = list(table.names), list(table.units)
    for column, heading in enumerate(table.written):
        unit = units[column]
        bare = unit and re.search(rf"[-_ .:]{re.escape(unit)}(?:[_ ]|$)", heading)
        means_a_unit = _stress_spelling(unit) or re.search(r"(?i)\D[_ ](?:mm|km|kn)$|×", heading)
        if bare and not means_a_unit and stress_heading(names[column]):
            names[column], units[column] = heading, ""
    return replace(table, names=tuple(names), units=tuple(units))


def find_columns(table: Table, named: Sequence[str] = ()) -> Columns:
    names = _names(table, named)
    places: dict[str, list[int]] = {}
    headings: dict[int, Heading] = {}
    for column, name in enumerate(names):
        if role := place_heading(name):
            places.setdefault(role, []).append(column)
        elif heading := stress_heading(name):
            headings[column] = heading
        elif named and name.lower() not in _SKIPS and not re.search("mises|seqv", name, re.I):
            raise InputError(
                f"'{name}' is not a column name. Use node, case, element, face, instance, x, y, z, "
                f"sxx, syy, szz, sxy, syz, sxz, and {SKIP} for a column to leave out."
            )
    if repeated := [
        c for c in places.get("case", [])[1:] if names[c] == names[places["case"][0]] and not named
    ]:
        raise ColumnsNeededError(
            f"{table.source}: columns {places['case'][0] + 1} and {repeated[0] + 1} both give the case. "
            "Leave an empty column between two tables, or name the columns with --columns."
        )
    cases = places.get("case") or places.get("step") or places.get("time", [])[:1]
    places.setdefault("node", [] if "element" in places else places.get("id", [])[:1])
    cases = _telling_apart(table, cases, places)
    for role in ("case", "step", "time", "id"):
        places.pop(role, None)
    for role, columns in places.items():
        if len(columns) > 1 and not all(
            table.texts(other) == table.texts(columns[0]) for other in columns[1:]
        ):
            raise ColumnsNeededError(
                f"{table.source}: columns {columns[0] + 1} and {columns[1] + 1} both give the {role}: "
                f"'{names[columns[0]]}' and '{names[columns[1]]}'. "
                "Remove one, or name the columns with --columns."
            )
    found = {role: columns[0] for role, columns in places.items() if columns}
    return Columns(found, cases, _grouped(table, _needed(headings, names)))


def _telling_apart(table: Table, cases: list[int], places: dict[str, list[int]]) -> list[int]:
    """A step or a time beside the case is part of it where the points would otherwise repeat."""
    point = [column for role in ("node", "element", "face", "instance") for column in places.get(role, [])]
    for more in (places.get("step", []), places.get("time", [])[:1]):
        if point and set(more) - set(cases) and table.cells[:, point + cases].is_duplicated().any():
            cases = cases + more
    return cases


def stated_units(table: Table, columns: Sequence[int], case: str, chosen: str | None) -> list[str | None]:
    """The unit of each of some stress columns: its own, else its neighbours', else the one in a title."""
    own = [_stress_spelling(table.units[column]) for column in columns]
    for column, unit in zip(columns, own, strict=True):
        text = table.units[column]
        is_remark = text in case or re.search("avg|SNEG|SPOS", text, re.I)
        if not (unit or is_remark or chosen):
            unit_factor(table, column, text, _STRESS)  # Refuses it.
    if (listed := table.find("unit", "units", "stress unit")) is not None and not chosen:
        units = set(map(_stress_spelling, table.labels(listed).names))
        if len(units) > 1 or None in units:
            raise InputError(f"{table.source}: the column '{table.names[listed]}' must give one stress unit.")
        own = [unit or next(iter(units)) for unit in own]
    above = [table.groups[column] for column in columns]
    stated = (
        set(own) - {None}
        or set(map(_stress_spelling, _UNIT_IN_BRACKETS.findall(" ".join(above))))
        or set(map(_stress_spelling, _UNIT_IN_TITLE.findall(text_around(table))))
    )
    if len(stated) > 1 and None in own and not chosen:
        raise InputError(
            f"{table.source} states several stress units. Put the unit in each column's heading."
        )
    shared = stated.pop() if len(stated) == 1 else None
    return [unit or shared for unit in own]


def _stress_spelling(text: str) -> str | None:
    """The usual name of a stress unit, or the text itself for a rarer one such as bar; None for any other."""
    return stress_unit(text) or (text if conversion(text, "MPa") else None)


def title_warnings(table: Table, unit: str | None) -> list[str]:
    """A title that names another unit than the one taken, in a way that does not settle it."""
    named = {_stress_spelling(text) for text in _ANY_UNIT.findall(text_around(table))} - {None}
    if unit or not named or "MPa" in named:
        return []
    return [f"{table.source} is read as MPa, but its title mentions {named.pop()}. Choose the unit (--unit)."]


def modifier_warnings(table: Table, columns: Columns) -> list[str]:
    """A column that is not read, though its heading and numbers say that it would change the stresses."""
    found, cases = [], [_words(case) for case, _ in columns.stresses if case]
    for column, role in enumerate(columns.roles(len(table.names))):
        words = _words(table.names[column])
        if other_result([words]):  # Such as the von Mises stress of a case that is called Preload.
            for case in sorted(cases, key=len, reverse=True):
                words = words.replace(case, "")
        neutral = 1 if _FACTOR.search(words) else 0 if _ADDITION.search(words) else None
        if role != SKIP or neutral is None or _RESULT.search(words):
            continue
        if _holds_other_than(table, column, neutral):
            found.append(
                f"{table.source}: the column {table.heading(column)} is not applied to the stresses. "
                f"Apply it in the file, or leave it out with {SKIP} when naming the columns (--columns)."
            )
    return found


def _holds_other_than(table: Table, column: int, neutral: float) -> bool:
    """Text with a digit, such as x1.5, counts as another number."""
    numbers = table.numbers_or_nan(column)
    if (np.nan_to_num(numbers, nan=neutral) != neutral).any():
        return True
    texts = table.texts(column)
    return any(re.search(r"\d", texts[row]) for row in np.flatnonzero(np.isnan(numbers)))


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", heading)


def _names(table: Table, named: Sequence[str]) -> list[str]:
    count = len(table.names)
    if named and len(named) != count:
        raise ColumnsNeededError(
            f"{table.source} has {count} columns, but {len(named)} are named. Leave one out with {SKIP}."
        )
    if named and any(map(is_number, table.names)):
        line = len(table.titles) + 1
        raise InputError(f"{table.source}, line {line}: '{table.names[0]}' is not a number.")
    if not named and not table.has_header:
        raise ColumnsNeededError(
            f"{table.source} has no header, so the order of its {count} columns is unknown: solvers differ "
            "in the order of the shear stresses. Name the columns, for example "
            "--columns node,sxx,syy,szz,sxy,sxz,syz for Abaqus or node,sxx,syy,szz,sxy,syz,sxz for ANSYS."
        )
    return list(named or table.names)


def _needed(headings: dict[int, Heading], names: Sequence[str]) -> dict[int, Heading]:
    """Tensor components if there are any, since principal values beside them say nothing more."""
    tensor = {column: each for column, each in headings.items() if each.component in COMPONENTS}
    if tensor:
        return tensor
    for column, heading in list(headings.items()):
        if heading.component == "n" and list(names[column + 1 : column + 3]) == ["", ""]:
            headings |= {column + i: Heading(name) for i, name in enumerate(ONE_PRINCIPAL[1:])}
        elif heading.component == "n":
            headings[column] = Heading("nz")
    return dict(sorted(headings.items()))


def _without_mirrored(table: Table, headings: dict[int, Heading]) -> dict[int, Heading]:
    """All nine components give each shear twice, as sxy and syx, with the same values."""
    firsts: dict[Heading, int] = {}
    kept = {}
    for column, heading in headings.items():
        first = firsts.setdefault(heading, column)
        spelled_apart = table.names[first] != table.names[column] and heading.component in COMPONENTS[3:]
        if not (spelled_apart and table.cells[:, first].equals(table.cells[:, column])):
            kept[column] = heading
    return kept


def _in_one_unit(table: Table, headings: dict[int, Heading]) -> dict[int, Heading]:
    """The same stresses in MPa and again in ksi are one case, not two."""
    firsts = {heading: column for column, heading in reversed(headings.items())}
    repeats = [(firsts[heading], column) for column, heading in headings.items() if firsts[heading] != column]
    if all(_in_a_second_unit(table, *pair) for pair in repeats):
        return {column: heading for column, heading in headings.items() if firsts[heading] == column}
    return headings


def _in_a_second_unit(table: Table, first: int, column: int) -> bool:
    if (factor := conversion(table.units[column], table.units[first]) or 1) == 1:
        return False
    own, again = table.numbers_or_nan(first), table.numbers_or_nan(column) * factor
    rounding = 1e-3 * np.abs(np.nan_to_num(own)).max()
    return bool(np.allclose(own, again, rtol=5e-3, atol=rounding, equal_nan=True))


def _grouped(table: Table, headings: dict[int, Heading]) -> dict[tuple[str, str], dict[str, int]]:
    """Columns that repeat a component are other cases, told apart by the row above, brackets or order."""
    brackets = ["" if _stress_spelling(unit) else unit for unit in table.units]
    for labels in (brackets, table.groups):
        if len(set(headings.values())) < len(headings) and len({labels[column] for column in headings}) > 1:
            for column, heading in headings.items():
                more = stress_heading(f"sxx {_UNIT_IN_BRACKETS.sub('', labels[column])}") or heading
                rest = f"{more.rest} {heading.rest}".strip()
                headings[column] = replace(heading, rest=rest, face=heading.face or more.face)
    headings = _in_one_unit(table, _without_mirrored(table, headings))
    totals, seen = Counter(headings.values()), Counter[Heading]()
    if len(set(totals.values())) > 1:
        repeated = next(heading for heading in headings.values() if totals[heading] > min(totals.values()))
        first, *_, last = (column for column, heading in headings.items() if heading == repeated)
        raise ColumnsNeededError(
            f"{table.source}: both '{full_heading(table, first)}' and '{full_heading(table, last)}' give one "
            "component, which comes more often than the other components. "
            "Correct the headings, or name the columns with --columns."
        )
    groups: dict[tuple[str, str], dict[str, int]] = {}
    for column, heading in headings.items():
        seen[heading] += 1
        case = heading.rest if totals[heading] == 1 else f"{heading.rest or 'Case'} {seen[heading]}"
        groups.setdefault((case, heading.face), {})[heading.component] = column
    return groups
