"""The time until the window is on screen, against a bare PySide6 and pyqtgraph window. Needs a display."""

import os
import subprocess
import sys
import tempfile

from tests.benchmarks.timing import best_time

UNTIL_SHOWN = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow

def wait(*_):
    windows = [one for one in QApplication.topLevelWidgets() if isinstance(one, QMainWindow)]
    while not windows[0].windowHandle().isExposed():
        QApplication.processEvents()
    windows[0].repaint()
    os._exit(0)

QApplication.exec = wait
"""
BARE = """
import pyqtgraph
application, window = QApplication([]), QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.show()
application.exec()
"""
OURS = "from fatigue_desktop.cli.main import main; main([])"


def seconds(program):
    with tempfile.TemporaryDirectory() as home:
        settings = os.environ | {"FATIGUE_DESKTOP_HOME": home}
        return best_time(
            lambda: subprocess.run([sys.executable, "-c", UNTIL_SHOWN + program], env=settings, check=True), 7
        )


def main():
    ours, bare = seconds(OURS), seconds(BARE)
    print(f"Window {ours:.2f} s, bare window {bare:.2f} s: {ours / bare:.2f} times its time (at most 2)")


if __name__ == "__main__":
    main()
