"""NumPy ``.npz`` files. Large uncompressed arrays are mapped from the archive, not copied."""

import math
import struct
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats, Ints, Mesh, StressField
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io.fields.common.points import Points
from fatigue_desktop.io.fields.common.reading import Options, Reading
from fatigue_desktop.io.fields.npz import description
from fatigue_desktop.io.fields.npz.converted import completed
from fatigue_desktop.io.fields.npz.shells import read_shells
from fatigue_desktop.io.fields.vtk.reader import CELL_SIZES
from fatigue_desktop.io.text import MOST_BYTES
from fatigue_desktop.io.units import STRESS_UNITS, stress_unit

MAPPED_FROM = 16 << 20
"""Smaller arrays are copied, which checks their CRC and leaves the file free to be replaced."""
_COPIED = ContextVar("copied", default=False)
_PREFIXES = ("cells_", "cell_ids_", "set_", "shell_")
_STEP = 16 << 20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ValueError,
    RuntimeError,
    SyntaxError,
    TypeError,
    tokenize.TokenError,
    struct.error,
)


def read(path: Path, options: Options, progress: Progress) -> Reading:
    return reading_of(path, _arrays(path, progress), options)


@contextmanager
def unmapped() -> Iterator[None]:
    """Copy what this thread reads. A mapped array follows its file when a script writes over that."""
    token = _COPIED.set(True)
    try:
        yield
    finally:
        _COPIED.reset(token)


def reading_of(path: Path, arrays: dict[str, NDArray], options: Options) -> Reading:
    """Check the arrays of a file. `path` serves only to name it."""
    reading, stress = Reading(), _stress(path, arrays)
    count = stress.shape[1]
    if "node" in arrays:
        node = _ids(path, "node", _shaped(path, arrays, "node", (count,)))
    else:
        node = np.arange(1, count + 1)
        reading.notes.append(f"{path.name} has no array 'node', so its rows are numbered from 1.")
    converted = description.ARRAY in arrays
    if not converted and (repeats := Points(node).occurrence()) is not None:
        raise InputError(f"{path.name}: node {node[repeats.argmax()]} is listed twice in the array 'node'.")
    if "xyz" in arrays:
        own = converted and "mesh_node" in arrays
        reading.mesh = _mesh(
            path, arrays, _ids(path, "mesh_node", arrays["mesh_node"].ravel()) if own else node
        )
    if "unit" in arrays:
        text = "".join(_texts(arrays["unit"]))
        reading.unit = stress_unit(text)
        if not reading.unit and not options.unit:
            raise InputError(f"{path.name}: the unit '{text[:40]}' is not one of {', '.join(STRESS_UNITS)}.")
    cases = [str(number + 1) for number in range(len(stress))] if len(stress) > 1 else [""]
    if "cases" in arrays:
        cases = _texts(_shaped(path, arrays, "cases", (len(stress),)))
    reading.whole = StressField(node, stress, tuple(cases), shells=read_shells(path.name, arrays, len(cases)))
    return completed(path.name, arrays, reading) if converted else reading


def _stress(path: Path, arrays: dict[str, NDArray]) -> Floats:
    if "stress" not in arrays:
        raise InputError(
            f"{path.name}: no stress is stored. It needs the arrays node (N) and stress (cases, N, 6), "
            f"and has: {', '.join(arrays) or 'neither'}."
        )
    stress = arrays["stress"]
    if (
        stress.ndim not in (2, 3)
        or stress.shape[-1] != 6
        or not stress.size
        or stress.dtype.kind not in "fiu"
    ):
        raise InputError(
            f"{path.name}: 'stress' holds {stress.dtype} in the shape {stress.shape}. It needs numbers "
            "in the shape (cases, N, 6), ordered xx, yy, zz, xy, yz, xz."
        )
    kind = np.float32 if stress.dtype.kind == "f" and stress.itemsize <= 4 else np.float64
    return np.ascontiguousarray(stress if stress.ndim == 3 else stress[None], kind)


def _mesh(path: Path, arrays: dict[str, NDArray], node: Ints) -> Mesh:
    xyz = _shaped(path, arrays, "xyz", (len(node), 3))
    if xyz.dtype.kind not in "fiu" or not np.isfinite(xyz).all():
        raise InputError(f"{path.name}: 'xyz' holds something that is not a finite number.")
    cells, sets = {}, {}
    for name, array in arrays.items():
        kind, _, label = name.partition("_")
        if kind not in ("cells", "set"):
            continue
        rows = _ids(path, name, array)
        if (rows >= len(node)).any():
            raise InputError(f"{path.name}: '{name}' must hold rows of 'node', from 0 to {len(node) - 1}.")
        if kind == "set":
            sets[label] = np.unique(rows)
        elif label.isdecimal() and rows.shape[1:] == (CELL_SIZES.get(int(label)),):
            cells[int(label)] = rows
        else:
            raise InputError(
                f"{path.name}: '{name}' of shape {rows.shape} is not a list of cells of a VTK type."
            )
    ids = {
        shape: _ids(path, name, _shaped(path, arrays, name, (len(rows),)))
        for shape, rows in cells.items()
        if (name := f"cell_ids_{shape}") in arrays
    }
    # A copy, since results keep their positions after the file has been replaced.
    xyz = xyz.astype(np.float32 if xyz.dtype == np.float32 else float)
    return Mesh(node, xyz, cells, node_sets=sets, cell_ids=ids)


def _shaped(path: Path, arrays: dict[str, NDArray], name: str, shape: tuple[int, ...]) -> NDArray:
    if arrays[name].shape != shape:
        raise InputError(
            f"{path.name}: '{name}' has the shape {arrays[name].shape}, but 'stress' of shape "
            f"{arrays['stress'].shape} needs {shape}."
        )
    return arrays[name]


def _ids(path: Path, name: str, array: NDArray) -> Ints:
    kind = array.dtype.kind
    if (
        kind not in "fiu"
        or not np.all((array >= 0) & (array < 2.0**48))
        or (kind == "f" and (array % 1).any())
    ):
        raise InputError(f"{path.name}: '{name}' must hold whole numbers that are not negative.")
    return np.array(array, np.int64)


def _texts(array: NDArray) -> list[str]:
    return [
        item.decode(errors="replace") if isinstance(item, bytes) else str(item)
        for item in array.ravel().tolist()
    ]


def _arrays(path: Path, progress: Progress) -> dict[str, NDArray]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}
            prefixes = _PREFIXES + (description.ARRAY, *description.PREFIXES) * (description.ARRAY in members)
            return {
                name: _array(path, archive, member, progress)
                for name, member in members.items()
                if name in ("node", "stress", "xyz", "cases", "unit") or name.startswith(prefixes)
            }
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path.name} is truncated or damaged ({error}). Save it again.") from error


def _array(path: Path, archive: zipfile.ZipFile, member: zipfile.ZipInfo, progress: Progress) -> NDArray:
    with archive.open(member) as file:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        )
        shape, fortran, kind = read_header(file)
        if kind.hasobject:
            raise InputError(
                f"{path.name}: '{member.filename}' holds pickled Python objects. Save plain arrays."
            )
        size, start = math.prod(shape) * kind.itemsize, file.tell()
        if start + size != member.file_size:
            raise ValueError(f"{member.filename} is not as long as its header says")
        if member.compress_type == zipfile.ZIP_STORED and size >= MAPPED_FROM:
            mapped = np.memmap(path, np.uint8, "r", _offset(path, member) + start, size)
            data: NDArray | bytearray = np.array(mapped) if _COPIED.get() else np.asarray(mapped)
        elif size > MOST_BYTES:
            raise InputError(
                f"{path.name} unpacks to over {MOST_BYTES >> 30} GB. Save it without compression."
            )
        else:
            data = bytearray()  # Grows with what is really there, whatever the header claims.
            while piece := file.read(_STEP):
                data += piece
                progress(len(data) / size, f"Reading {path.name}")
    return np.frombuffer(data, kind).reshape(shape, order="F" if fortran else "C")


def _offset(path: Path, member: zipfile.ZipInfo) -> int:
    """Where a member's bytes begin: after its local header, name and extra field."""
    with path.open("rb") as file:
        file.seek(member.header_offset + 26)
        return member.header_offset + 30 + sum(struct.unpack("<HH", file.read(4)))
