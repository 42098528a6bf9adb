"""Opening a saved project of a large .rst in a fresh window, with an empty cache and then again.

The times run until the verdict shows, and until every job has ended and the 3D view is painted.
They begin at File > Open, in a window that has finished starting.
It needs a display.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.solver_models import Cube, write_rst
from tests.benchmarks.timing import watched

CASES, SAMPLES = 6, 200


def open_in_window(path):
    """Prints both times and that of a further Run. A long count waits for Run, so that is pressed."""
    from PySide6.QtWidgets import QApplication

    from fatigue_desktop.gui.main_window import MainWindow
    from fatigue_desktop.gui.settings import settings

    def banner():
        return tab.service.banner if tab.mode == "service" else tab.banner

    def settle(until=lambda: False):
        while application.processEvents() or (window.context.jobs.busy() and not until()):
            time.sleep(0.005)
        return time.perf_counter()

    def verdict():
        return settle(lambda: banner().status != "stale")

    application, window = QApplication([]), MainWindow()
    window.show()
    settings().setValue("examples/shown", True)
    window.start()
    start = settle()
    tab = window.tabs.workbench("bogie", show=True)
    window.files.open(path)
    shown = verdict()
    if banner().status == "stale":
        tab.run()
        shown = verdict()
    assert tab.mode == "service" or tab.result is not None
    assert banner().status != "stale"
    settle()
    opened = settle()  # The view is painted in the turn after its job.
    tab.run()
    print("seconds", shown - start, opened - start, settle() - opened)
    window.close()


def projects(folder, nodes):
    from fatigue_desktop.studies.bogie.study import Study
    from fatigue_desktop.studies.examples import sample_of
    from fatigue_desktop.studies.histories.study import Section
    from fatigue_desktop.studies.project import Project
    from fatigue_desktop.studies.project_file import write_project
    from fatigue_desktop.studies.service.study import Service
    from fatigue_desktop.studies.structure.source import StressSource

    write_rst(folder / "cube.rst", Cube.of(nodes), CASES)
    np.savetxt(
        folder / "history.csv", np.random.default_rng(0).normal(0, 0.1, (SAMPLES, CASES)), delimiter=","
    )
    study = Study(source=StressSource(files=(folder / "cube.rst",)), diagram=sample_of("bogie").diagram)
    service = Service(
        sections=(Section(file=folder / "history.csv"),), curve=sample_of("bogie").service.curve
    )
    for name, one in {"endurance": study, "service loads": study.replace(service=service)}.items():
        write_project(Project({"bogie": one}).hashed(), folder / f"{name}.fatigue")
        yield folder / f"{name}.fatigue"


def seconds(project, home, cache_gb):
    environment = os.environ | {"FATIGUE_DESKTOP_HOME": str(home)}
    command = [sys.executable, "-m", __spec__.name, "--open", project, "--cache-gb", cache_gb]
    output = watched(command, env=environment).output
    return [float(word) for word in output.rpartition("seconds")[2].split()[:3]]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--open", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--cache-gb", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.open:
        os.environ["FATIGUE_DESKTOP_CACHE_GB"] = given.cache_gb
        return open_in_window(given.open)
    with tempfile.TemporaryDirectory() as name:
        for project in projects(Path(name), 27_000):  # This compiles the kernels.
            seconds(project, Path(name, "warming"), 0)
        for project in projects(Path(name), given.nodes):
            first, again = (seconds(project, Path(name, project.stem), 10) for _ in range(2))
            print(f"{project.stem}: Run on current results takes {again[2]:.2f} s")
            for what, one, two in zip(("the verdict", "all jobs"), first, again, strict=False):
                print(f"  Until {what}: first {one:.1f} s, again {two:.1f} s, {two / one:.2f} (target 0.1)")


if __name__ == "__main__":
    main()
