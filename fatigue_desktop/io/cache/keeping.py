"""Takes a result from the cache, or has it made and keeps it.

An entry is found by a digest of the code and of all arguments, and used only if every file that the work
consulted still has the same content. No failure of the cache reaches the caller.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fatigue_desktop.core.errors import CancelledError
from fatigue_desktop.core.progress import SILENT, Progress, map_chunks
from fatigue_desktop.io.cache import entry, folder, values
from fatigue_desktop.io.cache.version import code_version
from fatigue_desktop.io.consulted import Consulted, consult, recording, shared_state_of
from fatigue_desktop.io.memory import fits

T = TypeVar("T")

LEAST_SECONDS = 0.2
"""Quicker work is not worth an entry."""
_WRITER = "cache writer"


def kept(
    name: str,
    arguments: tuple[Any, ...],
    work: Callable[[], T],
    progress: Progress,
    reuse: bool = True,
    small: bool = False,
) -> T:
    """The result of `work`, which must depend on nothing but `arguments` and the files that it consults.

    Without `reuse` the work is done in any case. A `small` result is always kept, at once. Any other is kept
    if it took a while, and is written as the caller goes on, who must therefore not change its arrays.
    """
    if not (limit := folder.size_limit()):
        return work()
    with recording() as consulted:
        slot = None
        with _forgiving():
            slot = _Slot(name, arguments, progress.part(0, 0))
            if reuse and (found := slot.load(progress)):
                return found[0]
        start = time.monotonic()
        result = work()
    if slot and (small or time.monotonic() - start >= LEAST_SECONDS):
        with _forgiving():
            store = partial(slot.store, *values.encoded(result, slot.arguments), consulted, limit)
            if small:
                store()
            else:
                threading.Thread(target=store, name=f"{_WRITER} {slot.path.stem}", daemon=False).start()
    return result


def finish_writing(key: str = "") -> None:
    """Wait for the entries that this process is writing, or for one of them."""
    for thread in threading.enumerate():
        if thread.name.startswith(f"{_WRITER} {key}"):
            thread.join()


class _Slot:
    """The place of one result in the cache."""

    def __init__(self, name: str, arguments: tuple[Any, ...], progress: Progress) -> None:
        self.arguments = values.Arguments(*arguments)
        self._name = name
        self.path = folder.entries_folder() / f"{self._key(progress)}{folder.SUFFIX}"

    def _key(self, progress: Progress) -> str:
        return entry.digest_of(
            [self._name, code_version(), self.arguments.tree], self.arguments.arrays, progress
        )

    def load(self, progress: Progress) -> tuple[Any] | None:
        finish_writing(self.path.stem)
        if not self.path.is_file():
            return None
        index = entry.read_index(self.path)
        names = [str(consult(Path(name))) for name in index.files]
        states = map_chunks(lambda one: shared_state_of(names[one.start]), len(names), 1, progress.part(0, 0))
        if states != list(index.files.values()) or not fits(sum(index.sizes)):
            return None
        result = values.decoded(index.tree, entry.read_arrays(self.path, index, progress), self.arguments)
        with suppress(OSError):
            os.utime(self.path)  # The entries that were used longest ago go first.
        return (result,)

    def store(self, tree: Any, arrays: list[Any], consulted: Consulted, limit: float) -> None:
        """Unless a file has changed during the work, or an array, as one does that is mapped from a file."""
        with _forgiving():
            size = sum(array.nbytes for array in arrays) + len(repr(tree))
            if size > limit or self._key(SILENT) != self.path.stem:
                return
            if (files := consulted.states()) is not None:
                self.path.unlink(missing_ok=True)
                if folder.make_room(self.path.parent, size, limit):
                    entry.write_entry(self.path, files, tree, arrays)


@contextmanager
def _forgiving() -> Iterator[None]:
    try:
        yield
    except CancelledError:
        raise
    except Exception:
        logging.getLogger(__name__).debug("The cache is passed over", exc_info=True)
