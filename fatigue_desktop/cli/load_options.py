"""The flags that make load cases of the solved ones, and those that describe a duty cycle."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatigue_desktop.cli.diagram_options import flag_of, number
from fatigue_desktop.cli.table_options import column_choices
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.io.numbers import parse_amount
from fatigue_desktop.studies.histories.study import RESIDUES, Section, UnitLoad
from fatigue_desktop.studies.structure.study import ExtraLoad, Loading
from fatigue_desktop.studies.table_choices import TableChoices

if TYPE_CHECKING:
    from fatigue_desktop.studies.histories.history import History

_LOADING = ("single_case", "alpha", "beta", "revolution")


def add_load_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("load cases").add_argument
    add(
        "--single-case", choices=("static", "pulsating", "reversed"), default="static", help="default: static"
    )
    add("--uic", nargs=4, metavar=("FZ1", "FZ2", "FY", "TWIST"), help="make the 13 UIC cases from these")
    add("--alpha", type=number, default=0.1, metavar="X", help="the roll of the UIC cases (default: 0.1)")
    add("--beta", type=number, default=0.2, metavar="X", help="the bounce of the UIC cases (default: 0.2)")
    add("--revolution", choices=list("xyz"), default="", help="turn an axisymmetric mesh about this axis")
    add("--constant", action="append", default=[], metavar="CASE", help="add a case to all others")
    add("--alternating", action="append", default=[], metavar="CASE", help="add a case with each sign")


def loading_from(arguments: Namespace) -> Loading:
    extras = [ExtraLoad(case=case) for case in arguments.constant]
    extras += [ExtraLoad(case=case, alternating=True) for case in arguments.alternating]
    loading = Loading(extras=tuple(extras), **{name: getattr(arguments, name) for name in _LOADING})
    return loading.replace(mode="uic", roles=arguments.uic) if arguments.uic else loading


def idle_under_histories(
    arguments: Namespace, solved: Sequence[str], histories: Sequence["History"]
) -> list[str]:
    """A reservation for each flag of the load cases that the histories override."""
    measured = [case for row, case in enumerate(solved) if all(one.headings[row] for one in histories)]
    found = [
        f"--{flag} {case} has no effect: every history has a channel for that case."
        for flag in ("constant", "alternating")
        for case in measured
        if case in getattr(arguments, flag, ())
    ]
    return found + [
        f"{flag_of(name)} has no effect under histories."
        for name in _LOADING
        if getattr(arguments, name, default := Loading.model_fields[name].default) != default
    ]


def add_history_arguments(parser: ArgumentParser, required: bool = True) -> None:
    add = parser.add_argument_group("duty cycle").add_argument
    add(
        "--history",
        type=Path,
        action="append",
        required=required,
        metavar="TABLE",
        help="a column per load case, after an optional time column; repeat for further sections",
    )
    add("--length", type=number, action="append", metavar="km", help="of one pass; once for each --history")
    add("--repeats", type=number, action="append", metavar="N", help="once for each --history (default: 1)")
    add(
        "--unit-load",
        action="append",
        default=[],
        metavar="CASE=LOAD",
        help="the load at which a case was solved, such as 10kN; in its channel's unit if it has none",
    )
    add(
        "--channel",
        action="append",
        default=[],
        metavar="CASE=NAME",
        help="take this channel, by heading or column number, for the case; repeat for more",
    )
    add(
        "--sheet",
        action="append",
        metavar="NAME",
        help="of a workbook; once for each --history (default: the first that fits)",
    )
    add(
        "--residue",
        choices=list(RESIDUES),
        default="half",
        help="half cycles (default), or closed by repeating",
    )
    add("--allowable-damage", type=number, default=1.0, metavar="D", help="default: 1")
    add("--design-life", type=number, metavar="km", help="the distance that every node must reach")
    add("--scheduler", metavar="ADDRESS", help="count on this Dask cluster, such as tcp://host:8786")


def duty_from(arguments: Namespace) -> dict[str, Any]:
    """The fields of a `DutyCycle`."""
    files = arguments.history or []
    lengths, repeats = arguments.length or [None] * len(files), arguments.repeats or [1] * len(files)
    sheets = arguments.sheet or [""] * len(files)
    for flag, values in (("--length", lengths), ("--repeats", repeats), ("--sheet", sheets)):
        if len(values) != len(files):
            raise InputError(f"{flag}: give it once for each --history, so {len(files)} times, or not at all")
    if arguments.channel and not files:
        raise InputError("--channel needs --history")
    channels = column_choices("--channel", "CASE=NAME", arguments.channel)
    table = TableChoices(decimal_mark=arguments.decimal_mark, columns=channels)
    sections = zip(files, lengths, repeats, sheets, strict=True)
    return {
        "sections": tuple(
            Section(file=file, length=length, repeats=count, table=table.replace(sheet=sheet))
            for file, length, count, sheet in sections
        ),
        "unit_loads": tuple(map(_unit_load, arguments.unit_load)),
        **{name: getattr(arguments, name) for name in ("residue", "allowable_damage", "design_life")},
    }


def _unit_load(text: str) -> UnitLoad:
    case, _, load = text.rpartition("=")
    try:
        value, unit = parse_amount(load)
        return UnitLoad(case=case.strip(), load=value, unit=unit)
    except InputError as error:
        raise InputError(f"--unit-load '{text}' must be CASE=LOAD: {error}") from error
