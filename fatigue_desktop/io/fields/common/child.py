"""Runs a reader in a process of its own, so that its crash or hang cannot end the application.

The two talk through files in a private folder.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io import own_process

_FLAG = "--read-in-child"
_ANSWER, _PROGRESS = "answer", "progress"
_LEAST_MEMORY, _MEMORY_PER_BYTE = 2**30, 100
_LEAST_SECONDS, _SECONDS_PER_BYTE = 60, 1e-6


def _reader(name: str) -> Callable[[Path, Progress], Any]:
    if name == "rst":
        from fatigue_desktop.io.fields.rst.reader import read_with_label

        return read_with_label
    if name == "mat":
        from fatigue_desktop.io.signals.matlab import load_variables

        return load_variables
    from fatigue_desktop.io.fields.vtk.extract import extract

    return extract


def read_in_child(reader: str, path: Path, progress: Progress) -> Any:
    """What the reader "rst", "mat" or "vtk" returns."""
    with tempfile.TemporaryDirectory(prefix="fatigue-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / _PROGRESS).touch()
        with own_process.start(__name__, _FLAG, reader, str(path.absolute()), name) as child:
            try:
                code = _watch(child, path, folder, progress)
            finally:
                child.kill()
        if code != 0:
            raise InputError(
                f"{path.name} is probably damaged, or memory or the temporary folder is full: "
                f"its reader stopped with code {code}."
            )
        with (folder / _ANSWER).open("rb") as file:
            answer = pickle.load(file)
    if isinstance(answer, InputError):
        raise answer
    return answer


def serve_if_child() -> None:
    """Do a child's work and exit, if this process is one. A frozen program calls this before all else."""
    if sys.argv[1:2] != [_FLAG]:
        return
    reader, path, folder = sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4])
    try:
        with (folder / _ANSWER).open("wb") as file:
            pickle.dump(_answer(reader, path, folder), file, protocol=5)
    except OSError:  # A windowed program would show any traceback in a box, and wait.
        sys.exit(1)
    os._exit(0)  # The answer is written, and the caller need not wait while the modules are torn down.


def _answer(reader: str, path: Path, folder: Path) -> Any:
    """The length of the progress file is the percentage done."""
    try:
        return _reader(reader)(
            path, Progress(lambda done, _: os.truncate(folder / _PROGRESS, int(100 * done)))
        )
    except InputError as error:
        return error
    except Exception as error:
        return InputError(f"{path.name} cannot be read: {error!r}")


def _watch(child: subprocess.Popen, path: Path, folder: Path, progress: Progress) -> int:
    """Wait for the exit code, unless the user cancels or the child takes more than the file can justify."""
    import psutil

    size = path.stat().st_size
    while True:
        progress((folder / _PROGRESS).stat().st_size / 100, f"Reading {path.name}")
        try:
            return child.wait(0.05)
        except subprocess.TimeoutExpired:
            pass
        try:
            # A virtual environment on Windows starts the interpreter as a child of a launcher.
            process = psutil.Process(child.pid)
            family = [process, *(process.children() if os.name == "nt" else ())]
            memory = max(member.memory_info().rss for member in family)
            seconds = max(sum(member.cpu_times()[:2]) for member in family)
        except psutil.Error:
            continue
        if memory > _LEAST_MEMORY + _MEMORY_PER_BYTE * size:
            raise InputError(f"{path.name} is damaged: it claims far more data than its size allows.")
        if seconds > _LEAST_SECONDS + _SECONDS_PER_BYTE * size:
            raise InputError(f"{path.name} is probably damaged: reading it does not end.")


if __name__ == "__main__":
    serve_if_child()
