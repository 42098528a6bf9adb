"""One entry as a file: the bytes of its arrays, a JSON index, then the index's length and checksum."""

import json
import mmap
import os
import struct
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from xxhash import xxh3_128

from fatigue_desktop.core.progress import Progress, map_chunks
from fatigue_desktop.io.atomic import atomic_path
from fatigue_desktop.io.cache.values import bytes_of

_END = struct.Struct("<Q16s")
_PIECE = 16 << 20


class DamagedError(Exception):
    """An entry is not as it was written."""


class Index(NamedTuple):
    key: str
    files: dict[str, str]
    """The state of each file that the work consulted."""
    tree: Any
    sizes: list[int]
    checksums: list[str]
    """One for each piece of each array."""


def write_entry(path: Path, files: dict[str, str], tree: Any, arrays: list[np.ndarray]) -> None:
    with atomic_path(path) as draft, draft.open("wb") as file:
        checksums = []
        for array in arrays:
            for piece in _pieces([bytes_of(array)]):
                checksums.append(xxh3_128(piece.data).hexdigest())
                file.write(piece.data)
        index = json.dumps(Index(path.stem, files, tree, [one.nbytes for one in arrays], checksums)).encode()
        file.write(index + _END.pack(len(index), xxh3_128(index).digest()))


def read_index(path: Path) -> Index:
    with path.open("rb") as file:
        end = file.seek(-_END.size, os.SEEK_END)
        length, checksum = _END.unpack(file.read(_END.size))
        file.seek(max(end - length, 0))
        text = file.read(min(length, end))
    if xxh3_128(text).digest() != checksum or (index := Index(*json.loads(text))).key != path.stem:
        raise DamagedError
    return index


def read_arrays(path: Path, index: Index, progress: Progress) -> list[np.ndarray]:
    """The bytes of each array. They are copied, not mapped, so that the file can be removed at any time."""
    arrays = [_room_for(size) for size in index.sizes]
    pieces = _pieces(arrays)
    starts = np.cumsum([0, *map(len, pieces)]).tolist()

    def read(one: slice) -> str:
        with path.open("rb") as file:
            file.seek(starts[one.start])
            file.readinto(pieces[one.start].data)
        return xxh3_128(pieces[one.start].data).hexdigest()

    if map_chunks(read, len(pieces), 1, progress, "Reading kept results") != index.checksums:
        raise DamagedError
    return arrays


def digest_of(description: Any, arrays: list[np.ndarray], progress: Progress) -> str:
    """Of something that JSON can hold, and of the content of `arrays`."""
    pieces = _pieces([bytes_of(array) for array in arrays])
    checksums = map_chunks(
        lambda some: [xxh3_128(piece.data).hexdigest() for piece in pieces[some]], len(pieces), 8, progress
    )
    return xxh3_128(json.dumps([description, checksums]).encode()).hexdigest()


def _room_for(size: int) -> np.ndarray:
    """NumPy would ask for huge pages, which a virtual machine can take three times as long to supply."""
    if size < _PIECE:
        return np.empty(size, np.uint8)
    return np.frombuffer(mmap.mmap(-1, size, access=mmap.ACCESS_COPY), np.uint8)


def _pieces(arrays: list[np.ndarray]) -> list[np.ndarray]:
    return [array[start : start + _PIECE] for array in arrays for start in range(0, len(array), _PIECE)]
