"""Counts a `Task` at many points, on all cores or on a cluster."""

from dataclasses import replace
from functools import partial

import numpy as np

from fatigue_desktop.core.damage.task import COUNT, Task
from fatigue_desktop.core.field import Floats, Ints, StressField
from fatigue_desktop.core.progress import SILENT, Progress, core_count, map_chunks
from fatigue_desktop.io.cache.keeping import kept
from fatigue_desktop.studies.histories.cluster import Chunks, count_on_cluster

_CHUNK_SAMPLES = 4_000_000
_LOCAL_CHUNKS = 30
"""Threads take up to this many chunks at once, since they share the interpreter between their kernels."""
_CHUNK_POINTS = 4096
_QUEUED_CHUNKS = 2000


class TooLongError(Exception):
    """A count would take more samples than the caller allows."""


def unit_tensors(field: StressField, points: Ints | slice) -> Floats:
    """(points, cases, 6) in float64, as the kernels take them."""
    return np.array(field.stress[:, points].swapaxes(0, 1), float, order="C")


def count_or_recall(
    task: Task, field: StressField, codes: Ints, points: Ints, progress: Progress, scheduler: str, most: float
) -> np.ndarray:
    """`count_points`, unless the cache has the very same count. A cluster is always asked.

    Raises `TooLongError` in place of starting a count of more than about `most` samples.
    """
    if not len(points):
        return np.zeros(0, COUNT)

    def count() -> np.ndarray:
        if len(points) * task.cost() > most:
            raise TooLongError
        return count_points(task, field, codes, points, progress, scheduler)

    return kept("count", (task, field, codes, points), count, progress, reuse=not scheduler, small=True)


def count_points(
    task: Task,
    field: StressField,
    codes: Ints,
    points: Ints,
    progress: Progress = SILENT,
    scheduler: str = "",
) -> np.ndarray:
    """A `COUNT` record for each of `points`. `codes` has the group of every point of the field.

    With the address of a Dask scheduler, its cluster counts.
    """
    task = task.prepared(len(points), progress.part(0, 0))
    found, progress = np.zeros(len(points), COUNT), progress.timed()

    def inputs(rows: slice) -> tuple[Floats, Ints]:
        return unit_tensors(field, points[rows]), codes[points[rows]]

    size = min(max(_CHUNK_SAMPLES // task.cost(), 1), _CHUNK_POINTS)
    chunks = Chunks(task, inputs, found.__setitem__, len(points), size)
    if scheduler:
        count_on_cluster(scheduler, chunks, progress)
    else:
        evenly = len(points) // (8 * core_count())
        _count_here(
            replace(chunks, size=int(np.clip(evenly, size, min(_LOCAL_CHUNKS * size, _CHUNK_POINTS)))),
            progress,
        )
    return found


def _count_here(chunks: Chunks, progress: Progress) -> None:
    """In waves, because `map_chunks` queues all its chunks at once, and there may be millions."""

    def work(first: int, within: slice) -> None:
        rows = slice(first + within.start, first + within.stop)
        chunks.store(rows, chunks.task.count(*chunks.inputs(rows), progress))

    for first in range(0, chunks.count, _QUEUED_CHUNKS * chunks.size):
        count = min(_QUEUED_CHUNKS * chunks.size, chunks.count - first)
        step = progress.part(first / chunks.count, (first + count) / chunks.count)
        map_chunks(partial(work, first), count, chunks.size, step, "Counting cycles")
