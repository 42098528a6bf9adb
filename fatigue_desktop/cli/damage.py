"""``damage``: the damage and life of every node under load histories."""

import argparse
from dataclasses import replace
from typing import Any

from fatigue_desktop.cli.destination import check_out
from fatigue_desktop.cli.diagram_options import (
    add_diagram_arguments,
    diagram_from,
    flag_of,
    given_diagram_flags,
    number,
)
from fatigue_desktop.cli.load_options import (
    add_history_arguments,
    duty_from,
    idle_under_histories,
)
from fatigue_desktop.cli.node_table import add_node_table_arguments, check_positions
from fatigue_desktop.cli.output import print_json, print_remarks, print_table, terminal_progress, verdict_keys
from fatigue_desktop.cli.stress_options import add_stress_arguments, stress_source
from fatigue_desktop.core.errors import InputError
from fatigue_desktop.io.node_results import FORMATS, write_node_results
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.histories.cluster import check_scheduler
from fatigue_desktop.studies.library import Library
from fatigue_desktop.studies.model import label_of, unit_of
from fatigue_desktop.studies.service.study import REDUCTIONS, Service
from fatigue_desktop.studies.sn_curve import BASQUIN_FIELDS, SnCurve
from fatigue_desktop.studies.sn_curve_library import KIND, curve_of
from fatigue_desktop.studies.structure.study import ExtraLoad, Group, Loading

_CURVE_NUMBERS = ("detail_category", *BASQUIN_FIELDS, "partial_factor")
_BASQUIN_NEEDS = ("stress_range", "cycles", "slope")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stress_arguments(parser)
    add_history_arguments(parser)
    add = parser.add_argument_group(
        "S-N curve: a detail category, Basquin's line, or a library entry"
    ).add_argument
    for name in _CURVE_NUMBERS:
        info = SnCurve.model_fields[name]
        add(
            flag_of(name),
            type=number,
            metavar=unit_of(info) or "X",
            help=f"{label_of(name, info)}: {info.description}",
        )
    add("--sn-curve", metavar="C", help="a library curve's id, name or .toml file")
    add = parser.add_argument_group(
        "assessment; any flag of the limit diagram corrects the mean stress"
    ).add_argument
    add("--reduction", choices=list(REDUCTIONS), default="principal", help="default: principal")
    add("--no-critical-plane-check", action="store_true", help="skip the search for missed cycles")
    add(
        "--constant",
        action="append",
        default=[],
        metavar="CASE",
        help="a case that has no channel and stays at 1",
    )
    add("--exclude", default="", metavar="IDS", help="nodes to leave out, such as 1-20,35")
    add(
        "--only",
        default="",
        metavar="SET|IDS",
        help="count this node set or these nodes alone; gives no pass",
    )
    add(
        "--hot-spots-only",
        action="store_true",
        help="on the critical plane, write an upper bound for the nodes that neither fail nor are hot spots; "
        "under a mean correction it is an estimate",
    )
    add("--no-skip", action="store_true", help="also count the nodes that cannot reach the cut-off")
    add_node_table_arguments(parser)
    add("--json", action="store_true", help="print the verdict and hot spots as JSON")
    add_diagram_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    check_out(arguments, FORMATS)
    source, out = stress_source(arguments), arguments.out
    diagram = diagram_from(arguments) if given_diagram_flags(arguments) else None
    service, scheduler, progress = _service(arguments, diagram), arguments.scheduler, terminal_progress()
    groups = (Group(name="Excluded", ids=arguments.exclude),) if arguments.exclude else ()
    if scheduler is not None:
        check_scheduler(scheduler, progress)

    from fatigue_desktop.cli.numbered_cases import field_as_named
    from fatigue_desktop.report.service import tables
    from fatigue_desktop.report.structure.node import records
    from fatigue_desktop.studies.service.result import Request
    from fatigue_desktop.studies.service.run import prepare

    loading = Loading(extras=tuple(ExtraLoad(case=case) for case in arguments.constant))
    request = Request(source, service, diagram, groups, loading=loading)
    named = [*arguments.constant, *(load.case for load in service.unit_loads)]
    field = field_as_named(source, named, arguments.history, progress.part(0, 0.1))
    check_positions(arguments, field)
    job = prepare(request, field, progress.part(0.1, 0.2), skip=not arguments.no_skip)
    result = job.run(progress.part(0.2, 1), scheduler or "", every_node=bool(out or arguments.no_skip))
    overridden = idle_under_histories(arguments, field.cases, result.loads.histories)
    result = replace(result, warnings=(*result.warnings, *overridden))
    notes = [*result.notes(), *filter(None, [result.bounded_text()])]
    notes += [f"The mean stress is corrected by the diagram '{diagram.name}'."] if diagram else []
    print_remarks(result.warnings, notes)
    verdict, columns = tables.verdict(result), result.columns()
    if out:
        write_node_results(field, columns, verdict.table(), out, progress, arguments.positions)
    if arguments.json:
        spots = records(field, columns, result.hot_spots)
        summary = verdict_keys(verdict) | {"nodes": len(field.nodes)}
        missed = field.nodes.node[result.missed.rows]
        worst = {key: spots[0].get(key) for key in ("damage", "life_duty_cycles", "life_km")}
        print_json(
            summary
            | worst
            | {
                "length_km": result.loads.length,
                "skipped": result.skipped,
                "bounded": int(result.bounded.sum()),
                "hot_spots": spots,
                "missed": missed,
            }
        )
        return
    print(verdict.text)
    if not out:
        print_table(tables.hot_spot_table(result))


def _service(arguments: argparse.Namespace, diagram: Diagram | None) -> Service:
    return Service(
        **duty_from(arguments),
        curve=_curve(arguments, {"mean_correction": True} if diagram else {}),
        reduction=arguments.reduction,
        check_critical_plane=not arguments.no_critical_plane_check,
        hot_spots_only=arguments.hot_spots_only,
        only=arguments.only,
    )


def _curve(arguments: argparse.Namespace, changes: dict[str, Any]) -> SnCurve:
    """The flags replace the values of a library entry."""
    given = {name: value for name in _CURVE_NUMBERS if (value := getattr(arguments, name)) is not None}
    if arguments.sn_curve:
        curve = curve_of(Library().get(arguments.sn_curve, KIND), **given, **changes)
    elif "detail_category" in given:
        curve = SnCurve(**given, **changes)
    elif all(name in given for name in _BASQUIN_NEEDS):
        curve = SnCurve(kind="basquin", **given, **changes)
    else:
        raise InputError(
            "Give an S-N curve: --detail-category, or --stress-range with --cycles and --slope, or --sn-curve"
        )
    if unused := [name for name in given if name not in curve.used_fields()]:
        raise InputError(f"{flag_of(unused[0])} does not apply to the S-N curve '{curve.title()}'")
    return curve
