"""The records of an ANSYS binary file, plain or sparse, read with every bound checked.

A record is a length in 4-byte words, a word of flags, the data and the length again.
Pointers count words. Values are returned as float64, which holds every stored type exactly.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numba import njit

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats, Ints

_BIT_SPARSE, _WINDOW_SPARSE, _ZLIB, _SINGLE, _INTEGER = (1 << bit for bit in range(27, 32))
_SPARSE = _BIT_SPARSE | _WINDOW_SPARSE
_FRAME = 3
_LEAST_LIMIT = 1 << 23
_COMPRESSED, _BEYOND, _TOO_LONG, _UNEVEN, _PACKED_TWICE, _TOO_MANY = range(1, 7)
_FAULTS = {
    _BEYOND: "a record lies beyond its end",
    _TOO_LONG: "a record runs beyond its end",
    _UNEVEN: "the two lengths of a record differ",
    _PACKED_TWICE: "a record is marked as packed in two ways",
    _TOO_MANY: "a record claims more values than the file can hold",
}


@dataclass(frozen=True, eq=False)
class Ragged:
    """Records of any lengths, end to end."""

    values: Floats
    start: Ints
    count: Ints

    def at(self, columns: Ints) -> Floats:
        """(records, k) values at `columns`, (k,) or (records, k), or a view of them; zero beyond an end."""
        if columns.ndim == 1 and (table := self.table()) is not None and columns.max() < table.shape[1]:
            whole_rows = np.array_equal(columns, np.arange(table.shape[1]))
            return table if whole_rows else table.take(columns, axis=1)
        inside = (columns >= 0) & (columns < self.count[:, None])
        return np.append(self.values, 0.0)[np.where(inside, self.start[:, None] + columns, -1)]

    def table(self) -> Floats | None:
        """(records, length), if the records are all as long and none is left out."""
        length = int(self.count.max(initial=0))
        alike = length > 0 and len(self.values) == length * len(self.count)
        return self.values.reshape(-1, length) if alike else None

    def integers(self, width: int) -> Ints:
        return whole(self.at(np.arange(width)))


def whole(values: Floats) -> Ints:
    """Integers that were read as floats; whatever a damaged record holds instead becomes zero."""
    return np.where(np.abs(values) <= 2**32, values, 0).astype(np.int64)


def long(low: Ints, high: Ints) -> Ints:
    """64-bit pointers from their halves."""
    return (low & 0xFFFFFFFF) + ((high & 0xFFFF) << 32)


class Records:
    def __init__(self, path: Path) -> None:
        self.name, self._path, self._size = path.name, path, path.stat().st_size // 4
        if self._size < 128:
            raise self.damaged("it ends within its header")
        self.map_anew()

    def map_anew(self) -> None:
        """Map the file. What was read through an earlier map then leaves the memory of this process."""
        self.words = np.asarray(np.memmap(self._path, "<i4", "r", shape=(self._size,)))

    def damaged(self, what: str) -> InputError:
        return InputError(
            f"{self.name} is truncated or damaged: {what}. Copy it again once the solver has finished."
        )

    def many(self, pointers: Ints) -> Ragged:
        words = self.words
        flags, item_bytes, count = np.empty((3, len(pointers)), np.int64)
        fault = _measure(words, pointers, flags, item_bytes, count)
        if fault == _COMPRESSED:
            raise InputError(f"{self.name} is compressed with zlib. Solve with /FCOMP,RST,SPARSE or 0.")
        if fault:
            raise self.damaged(_FAULTS[fault])
        values, start = np.zeros(count.sum()), np.cumsum(count) - count
        if not _decode(words, pointers, flags, item_bytes, start, count, values):
            raise self.damaged("a compressed record cannot be unpacked")
        return Ragged(values, start, count)

    def one(self, pointer: int) -> Floats:
        return self.many(np.array([pointer])).values

    def header(self, pointer: int) -> Ints:
        """200 integers; zero where an earlier release wrote fewer."""
        return self.many(np.array([pointer])).integers(200)[0]

    def table(self, pointer: int, count: int) -> Ints:
        """The first `count` integers of a record."""
        values = self.one(pointer)
        if not 0 <= count <= len(values):
            raise self.damaged("a table is shorter than its header says")
        return whole(values[:count])

    def pointers(self, pointer: int, count: int) -> Ints:
        halves = self.table(pointer, 2 * count)
        return long(halves[::2], halves[1::2])

    def run(self, pointer: int, count: int) -> Ints:
        """The pointers of `count` records that follow one another."""
        if not 0 <= count * _FRAME <= len(self.words):
            raise self.damaged("it claims more records than it can hold")
        return _follow(self.words, pointer, count)


@njit(nogil=True, cache=True)
def _follow(words: Ints, pointer: int, count: int) -> Ints:
    found = np.full(count, -1, np.int64)
    for index in range(count):
        if not 0 <= pointer < len(words):
            break
        found[index] = pointer
        pointer += words[pointer] + _FRAME
    return found


@njit(nogil=True, cache=True)
def _measure(words: Ints, pointers: Ints, flags: Ints, item_bytes: Ints, count: Ints) -> int:
    """Fill the last three arrays from the frame of each record. Returns the first fault, or zero."""
    room = max(_LEAST_LIMIT, 4 * len(words))
    for index, pointer in enumerate(pointers):
        if not 0 <= pointer <= len(words) - _FRAME:
            return _BEYOND
        size, kind = np.int64(words[pointer]), np.int64(words[pointer + 1])
        if not 0 <= size <= len(words) - _FRAME - pointer:
            return _TOO_LONG
        if words[pointer + size + 2] != size:
            return _UNEVEN
        if kind & _ZLIB:
            return _COMPRESSED
        if kind & _SPARSE == _SPARSE:
            return _PACKED_TWICE
        flags[index], item_bytes[index] = kind, (4 if kind & _INTEGER else 8) // (2 if kind & _SINGLE else 1)
        count[index] = words[pointer + 2] if kind & _SPARSE else size * 4 // item_bytes[index]
        if not 0 <= count[index] <= room:
            return _TOO_MANY
        room -= count[index]
    return 0


@njit(nogil=True, cache=True)
def _decode(
    words: Ints, pointers: Ints, flags: Ints, item_bytes: Ints, start: Ints, count: Ints, values: Floats
) -> bool:
    scratch, singles = np.zeros(2, np.int32), words.view(np.float32)
    for index, pointer in enumerate(pointers):
        size, integer = item_bytes[index], flags[index] & _INTEGER != 0
        if size == 4 and not flags[index] & _SPARSE:  # The usual record, with an item in each word.
            source, target = np.uint64(pointer + 2), np.uint64(start[index])
            for item in range(np.uint64(count[index])):
                values[target + item] = words[source + item] if integer else singles[source + item]
            continue
        data = words[pointer + 2 : pointer + 2 + words[pointer]]
        out = values[start[index] : start[index] + count[index]]
        if flags[index] & _BIT_SPARSE:
            done = _unpack_bits(data, size, integer, out, scratch)
        elif flags[index] & _WINDOW_SPARSE:
            done = _unpack_windows(data, size, integer, out, scratch)
        else:
            done = _copy(data, 0, size, integer, out, scratch)
        if not done:
            return False
    return True


@njit(nogil=True, cache=True)
def _copy(data: Ints, byte: int, size: int, integer: bool, out: Floats, scratch: Ints) -> bool:
    """Fill `out` with the items that begin at `byte`; false if `data` is too short."""
    if byte + size * len(out) > 4 * len(data):
        return False
    single, double = scratch.view(np.float32), scratch.view(np.float64)
    for index in range(len(out)):
        word, within = divmod(byte + index * size, 4)
        scratch[0] = data[word]
        if size == 8:
            scratch[1] = data[word + 1]
            out[index] = double[0]
        elif size == 2:
            out[index] = np.int16(data[word] >> 8 * within)
        else:
            out[index] = data[word] if integer else single[0]
    return True


@njit(nogil=True, cache=True)
def _unpack_bits(data: Ints, size: int, integer: bool, out: Floats, scratch: Ints) -> bool:
    """The count, a mask with a bit for each item that is not zero, and those items."""
    if len(data) < 2 or len(out) > 32:
        return False
    byte = 8
    for index in range(len(out)):
        if data[1] >> index & 1:
            if not _copy(data, byte, size, integer, out[index : index + 1], scratch):
                return False
            byte += size
    return True


@njit(nogil=True, cache=True)
def _unpack_windows(data: Ints, size: int, integer: bool, out: Floats, scratch: Ints) -> bool:
    """The count, the number of windows, and for each a lone item, a run, or one item repeated."""
    if len(data) < 2:
        return False
    word = 2
    for _ in range(data[1]):
        if word + 2 > len(data):
            return False
        lone = data[word] > 0
        first, length = abs(int(data[word])), 1 if lone else int(data[word + 1])
        word += 1 if lone else 2
        stored = max(length, 1)
        if first + max(abs(length), 1) > len(out):
            return False
        if not _copy(data, 4 * word, size, integer, out[first : first + stored], scratch):
            return False
        out[first : first + abs(length)][stored:] = out[first]
        word += (stored * size + 3) // 4
    return True
