"""Which files a piece of work has read or looked for. The cache checks them before it reuses a result."""

import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from fatigue_desktop.core.progress import map_chunks

T = TypeVar("T")

_BLOCK, _PIECE = 1 << 20, 64 << 20
"""A thread takes a piece of a file, in blocks that stay in the processor's cache."""
_COARSEST_CLOCK = 3.0
"""Seconds. A file that is rewritten within these may keep its time stamp."""


class _Sighting(NamedTuple):
    stamp: tuple[int, ...] | None
    state: str | None
    """Taken at once of a file that is too new for its stamp to tell a change."""


@dataclass
class Consulted:
    files: dict[str, _Sighting] = field(default_factory=dict)
    complete: bool = True

    def states(self) -> dict[str, str] | None:
        """`state_of` each file as the work found it; None if that cannot be told."""
        states = {name: state_of(name) for name in self.files}
        unchanged = all(
            _stamp(name) == stamp and state in (None, states[name])
            for name, (stamp, state) in self.files.items()
        )
        return states if unchanged and self.complete else None

    def looks_unchanged(self) -> bool:
        """Whether all files are known, and have the size and times that the work found. Reads no data."""
        return self.complete and not self.changed()

    def changed(self) -> list[Path]:
        """The files that have come, gone, or taken another size or time since the work looked for them."""
        return [Path(name) for name, seen in self.files.items() if _stamp(name) != seen.stamp]


_RECORDS: ContextVar[tuple[Consulted, ...]] = ContextVar("consulted", default=())
_PASSES: dict[object, Future[str]] = {}
"""The files that are being read for their state."""


@contextmanager
def recording() -> Iterator[Consulted]:
    """Gather what this thread consults in the block."""
    token = _RECORDS.set((*_RECORDS.get(), record := Consulted()))
    try:
        yield record
    finally:
        _RECORDS.reset(token)


def recorded(work: Callable[..., T], *arguments: Any) -> tuple[T, Consulted]:
    """The result of `work`, and what it consulted."""
    with recording() as consulted:
        return work(*arguments), consulted


def consult(path: Path) -> Path:
    """Say that the work in hand depends on `path`, or on its absence. Call this before looking at it."""
    for record in _RECORDS.get():
        if (name := str(path.absolute())) not in record.files:
            stamp = _stamp(name)
            new = stamp is not None and abs(time.time() - stamp[0] / 1e9) < _COARSEST_CLOCK
            record.files[name] = _Sighting(stamp, state_of(name) if new else None)
    return path


def consult_unknown_files() -> None:
    """Say that a library reads files that cannot be named, so that the result is never kept."""
    for record in _RECORDS.get():
        record.complete = False


def state_of(name: str) -> str:
    """A digest of a file's whole content, and where a link leads; or why it cannot be read."""
    from xxhash import xxh3_128

    def digest_of(piece: slice) -> bytes:
        digest, block = xxh3_128(), memoryview(bytearray(_BLOCK))
        with path.open("rb", buffering=0) as file:
            place = file.seek(piece.start)
            while count := file.readinto(block[: piece.stop - place]):
                digest.update(block[:count])
                place += count
        return digest.digest()

    try:
        if not (path := Path(name)).is_file():
            return "no file"
        whole = xxh3_128(b"".join(map_chunks(digest_of, path.stat().st_size, _PIECE)))
    except OSError as error:
        return f"error {error.errno}"
    return f"{whole.hexdigest()} {os.path.realpath(name)}"


def shared_state_of(name: str) -> str:
    """`state_of` a file. Jobs that ask at the same time share one pass over it, which no answer outlasts."""
    key, own = (name, _stamp(name)), Future[str]()
    if (shared := _PASSES.setdefault(key, own)) is not own:
        return shared.result()
    try:
        own.set_result(state_of(name))
    except BaseException as error:
        own.set_exception(error)
    finally:
        del _PASSES[key]
    return own.result()


def _stamp(name: str) -> tuple[int, ...] | None:
    try:
        state = Path(name).stat()
    except (OSError, ValueError):
        return None
    return state.st_mtime_ns, state.st_ctime_ns, state.st_size, state.st_ino
