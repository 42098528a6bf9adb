"""Points side by side, so that one vector instruction works on several.

A block is a flat array with a row of `LANES` values for each quantity. A tensor fills rows 0 to 5. Loops over
a row are kept short, because the processor then overlaps their turns; one long loop is much slower.
"""

import numpy as np
from numba import njit
from numba.extending import register_jitable

from fatigue_desktop.core.field import Floats, Ints
from fatigue_desktop.core.structure import vector_code  # noqa: F401  Makes the vectors known to Numba.
from fatigue_desktop.core.structure.vectors import Wide, either, gather, read, write

Vector = tuple[float, float, float]
Tensor = tuple[float, float, float, float, float, float]

LANES = 64
"""A power of two, and at most 64, so that one integer has a bit for each."""
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
kernel = njit(nogil=True, cache=True, **_OPTIONS)
"""For what Python calls."""
step = register_jitable(_nrt=False, **_OPTIONS)
"""For a part of a kernel. It cannot allocate, and so counts no references."""
inline = register_jitable(_nrt=False, forceinline=True, **_OPTIONS)


@inline
def get(block: Floats, row: int, lane: int) -> Vector:
    return block[row * LANES + lane], block[(row + 1) * LANES + lane], block[(row + 2) * LANES + lane]


@inline
def put(block: Floats, row: int, lane: int, vector: Vector) -> None:
    block[row * LANES + lane], block[(row + 1) * LANES + lane], block[(row + 2) * LANES + lane] = vector


@inline
def read_rows(block: Floats, row: int, lane: int) -> Vector:
    """As `get`, for the vectors that start at `lane`."""
    at = row * LANES + lane
    return read(block, at), read(block, at + LANES), read(block, at + 2 * LANES)


@inline
def write_rows(block: Floats, row: int, lane: int, vectors: tuple[Wide, Wide, Wide]) -> None:
    write(block, row * LANES + lane, vectors[0])
    write(block, (row + 1) * LANES + lane, vectors[1])
    write(block, (row + 2) * LANES + lane, vectors[2])


@inline
def read_tensor(block: Floats, lane: int) -> Tensor:
    return read_rows(block, 0, lane) + read_rows(block, 3, lane)


@inline
def write_tensor(block: Floats, lane: int, s: Tensor) -> None:
    write_rows(block, 0, lane, s[:3])
    write_rows(block, 3, lane, s[3:])


@inline
def gather_rows(block: Floats, row: int, places: Ints, at: int) -> Vector:
    """As `read_rows`, for the lanes that `places` names from `at` on."""
    start = row * LANES
    x, y = gather(block, start, places, at), gather(block, start + LANES, places, at)
    return x, y, gather(block, start + 2 * LANES, places, at)


@inline
def gather_tensor(block: Floats, places: Ints, at: int) -> Tensor:
    return gather_rows(block, 0, places, at) + gather_rows(block, 3, places, at)


@inline
def tensor(block: Floats, lane: int) -> Tensor:
    return get(block, 0, lane) + get(block, 3, lane)


@inline
def pick(condition: bool, a: Vector, b: Vector) -> Vector:
    return either(condition, a[0], b[0]), either(condition, a[1], b[1]), either(condition, a[2], b[2])


@inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def combined(a: float, u: Vector, b: float, v: Vector) -> Vector:
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@inline
def difference(s: Tensor, r: Tensor) -> Tensor:
    return s[0] - r[0], s[1] - r[1], s[2] - r[2], s[3] - r[3], s[4] - r[4], s[5] - r[5]


@inline
def unit(n: Vector) -> Vector:
    scale = 1 / np.sqrt(dot(n, n))
    return scale * n[0], scale * n[1], scale * n[2]


@inline
def times(s: Tensor, n: Vector) -> Vector:
    return dot((s[0], s[3], s[5]), n), dot((s[3], s[1], s[4]), n), dot((s[5], s[4], s[2]), n)


@inline
def normal_stress(s: Tensor, n: Vector) -> float:
    return dot(times(s, n), n)
