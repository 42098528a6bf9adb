"""Slow imports and other work that is done once, on a worker, so that the window does not stall for it."""

from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module

from fatigue_desktop.core.progress import Progress
from fatigue_desktop.studies.examples import sample_of
from fatigue_desktop.studies.kinds import WORKBENCHES

_OPENGL = ("pyvista", "pyvistaqt", "vtkmodules.vtkViewsContext2D")


def prepare_first_tab(key: str, with_examples: bool, progress: Progress) -> None:
    """All that building this tab needs, and making the examples."""
    _prepare_tabs([key], progress)
    for example in WORKBENCHES if with_examples else ():
        progress(0.0)
        sample_of(example)


def prepare_the_rest(with_opengl: bool, progress: Progress) -> None:
    """What the first result and its picture would wait for, then the other tabs."""
    import numpy as np

    from fatigue_desktop.core.structure.eigen import principals
    from fatigue_desktop.io.cache.version import code_version

    with suppress(RuntimeError, OSError):  # The cache is then passed over.
        code_version()
    principals(np.zeros((1, 1, 6)))  # The first kernel to be loaded starts Numba. This compiles nothing.
    for module in ("fatigue_desktop.report.fonts", *_OPENGL * with_opengl):
        progress(0.0)
        import_module(module)
    _prepare_tabs(WORKBENCHES, progress)


def _prepare_tabs(keys: Iterable[str], progress: Progress) -> None:
    import_module("polars")
    for key in keys:
        for package in ("endurance", "service") if key == "bogie" else (key,):
            progress(0.0)
            import_module(f"fatigue_desktop.studies.{package}.run")
            import_module(f"fatigue_desktop.report.{package}.chapter")
        progress(0.0)
        import_module(f"fatigue_desktop.gui.{key}.workbench")
        sample_of(key)
