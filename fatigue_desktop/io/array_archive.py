"""Writes arrays as an uncompressed ``.npz``."""

import struct
import zipfile
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io.atomic import atomic_path

_STEP = 4 << 20
_ALIGNMENT = 64
_FIXED_HEADER = 30 + 20 + 4
"""The bytes of a member's header, its Zip64 field and the head of its padding."""
_PADDING_FIELD = 0xD935


def write_arrays(arrays: Mapping[str, NDArray], path: Path, progress: Progress) -> None:
    """As `numpy.savez` does, but sooner, with progress, and with each array's data at an aligned place."""
    total, done = sum(np.asarray(array).nbytes for array in arrays.values()), 0
    with (
        atomic_path(path) as draft,
        draft.open("wb") as plain,
        closing(_WrittenBehind(plain)) as file,
        zipfile.ZipFile(file, "w") as archive,
    ):
        for name, given in arrays.items():
            array, member = np.asarray(given, order="C"), zipfile.ZipInfo(f"{name}.npy")
            padding = -(file.tell() + len(member.filename) + _FIXED_HEADER) % _ALIGNMENT
            member.extra = struct.pack("<HH", _PADDING_FIELD, padding) + bytes(padding)
            with archive.open(member, "w", force_zip64=True) as part:
                npy.write_array_header_1_0(part, npy.header_data_from_array_1_0(array))
                data = array.reshape(-1).view(np.uint8)
                for start in range(0, len(data), _STEP):
                    progress(done / total, f"Writing {path.name}")
                    done += part.write(data[start : start + _STEP].data)


class _WrittenBehind:
    """A file that writes on another thread, while the caller takes the checksum of the next piece."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._thread = file, ThreadPoolExecutor(1)
        self._last: Future[int] | None = None

    def write(self, data: Any) -> int:
        self._last = self._thread.submit(self._settled().write, data)
        return len(data)

    def tell(self) -> int:
        return self._settled().tell()

    def seek(self, place: int, whence: int = 0) -> int:
        return self._settled().seek(place, whence)

    def flush(self) -> None:
        self._settled().flush()

    def close(self) -> None:
        self._thread.shutdown()
        self._settled()

    def _settled(self) -> BinaryIO:
        """The file, once the last piece is in it. If that failed, this and every later call raise."""
        if self._last:
            self._last.result()
        return self._file
