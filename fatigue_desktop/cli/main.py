"""The command line: finds the command, runs it and turns bad input into exit code 2."""

import argparse
import atexit
import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from fatigue_desktop import __version__
from fatigue_desktop.core.errors import InputError

# Command -> its module in this package and its line in --help. A module has ``add_arguments(parser)``
# and ``execute(arguments)``, and is imported only when its command is given.
COMMANDS = {
    "demo": ("demo", "run the samples and write a report, tables and figures"),
    "run": ("run", "write the report, tables and figures of a saved project"),
    "inspect": ("inspect", "show what FE result files hold"),
    "bogie": ("bogie", "assess the fatigue strength of every node of FE results"),
    "damage": ("damage", "the damage and life of every node under load histories"),
    "sn-fit": ("sn_fit", "fit an S-N curve to fatigue tests with run-outs"),
    "mean-stress": ("mean_stress", "the allowable amplitude at a mean stress"),
    "crack": ("crack", "crack-growth life from microstructure"),
    "wheel": ("wheel", "damage and mileage of a wheel"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in `argv` and return the exit code."""
    if argv is None:  # Numba and pydantic make many lasting objects, which each collection walks.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Windows pipe may not know Greek.
    if words and words[0] in COMMANDS:
        command = words.pop(0)
        module, summary = COMMANDS[command]
        parser = argparse.ArgumentParser(
            f"fatigue-desktop {command}", description=summary, allow_abbrev=False
        )
    else:
        module, parser = "window", _top_parser()
    handler = import_module(f"fatigue_desktop.cli.{module}")
    handler.add_arguments(parser)
    arguments = parser.parse_intermixed_args(words)
    try:
        handler.execute(arguments)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    except Exception as error:
        from pydantic import ValidationError

        from fatigue_desktop.studies.model import explain

        if not isinstance(error, InputError | ValidationError):
            raise
        print(f"{parser.prog}: error: {explain(error)}", file=sys.stderr)
        return 2
    return 0


def _top_parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<13}{summary}" for name, (_, summary) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "fatigue-desktop",
        usage="%(prog)s [PROJECT]\n       %(prog)s COMMAND [options]",
        description="With no command, opens the window. Stresses are in MPa.",
        epilog=f"commands (each has --help):\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"fatigue-desktop {__version__}")
    return parser
