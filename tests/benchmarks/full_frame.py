"""``bogie`` from .npz to .npz as a whole process, at the size of the paper's frame, against pyLife."""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from tests.benchmarks.frames import CASES, LIMITS, pylife, random_stress
from tests.benchmarks.timing import best_time


def run(path, *flags):
    """Seconds, peak resident bytes with the mapped file, and the verdict."""
    limits = [f"--{name.replace('_', '-')}={value}" for name, value in LIMITS.items()]
    command = [
        sys.executable,
        "-m",
        "fatigue_desktop",
        "bogie",
        path,
        *limits,
        "--out",
        path.with_stem("out"),
    ]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([*map(str, command), *flags], stdout=subprocess.PIPE, encoding="utf-8")
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    assert process.returncode == 0
    return time.perf_counter() - start, peak, process.stdout.read().strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=5_589_954)
    count = parser.parse_args().nodes
    stress, xyz = random_stress(count), np.random.default_rng(1).random((count, 3), np.float32)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "frame.npz"
        theirs = best_time(lambda: pylife(stress), 1)
        np.savez(path, node=np.arange(count) + 1, stress=stress, xyz=xyz, unit="MPa")
        print(f"{count:,} nodes × {CASES} cases; pyLife {theirs:.1f} s")
        for name, flags in {
            "default": (),
            "without the search for missed cycles": ("--no-critical-plane-check",),
            "13 UIC sums of 4 cases": ("--uic", *"1234"),
        }.items():
            seconds, peak, verdict = min(run(path, *flags) for _ in range(3))
            print(
                f"{name}: {seconds:.2f} s, {theirs / seconds:.1f} times faster" + " (target 15)" * (not flags)
            )
            print(f"  {peak / 1e9:.2f} GB (at most 3.5). {verdict}")


if __name__ == "__main__":
    main()
