"""Principal stresses without iteration or branches, so that the processor's vector units compute them.

The principal stress that lies farthest from the other two is a well-conditioned root of the characteristic
cubic. One plane rotation about its direction then gives the other two, however close they are.
"""

import numpy as np

from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.stand_in import stands_in
from fatigue_desktop.core.structure.lanes import (
    LANES,
    Tensor,
    Vector,
    combined,
    dot,
    inline,
    kernel,
    pick,
    read_rows,
    read_tensor,
    step,
    times,
    write_rows,
)
from fatigue_desktop.core.structure.vectors import WIDTH, either, read, write

VALUES, FIRST, SECOND, THIRD, ROWS = 6, 9, 12, 15, 18
"""The rows of a block that hold the principal stresses and their directions."""
ROOT = (1.732050962, 0.166658597, -0.023986935, 0.005942637, -0.001563913, 0.0003159185, -3.20064e-5)
"""A polynomial in d that is within 2e-7 of the largest root of x³ − 3x = d, for d from 0 to 2."""
_NEGLIGIBLE = 1e-9
_NUMPY_TENSORS = 8192


@inline
def _small(s: Tensor) -> float:
    """What is rounding noise in this tensor."""
    return _NEGLIGIBLE * ((abs(s[0]) + abs(s[1]) + abs(s[2])) + (abs(s[3]) + abs(s[4]) + abs(s[5]))) + 1e-50


@inline
def invariants(s: Tensor) -> Vector:
    """The mean stress, √(J2/3), and the determinant of the deviator in that unit, from −2 to 2."""
    mean, xy, yz, xz = (s[0] + s[1] + s[2]) * (1 / 3), s[3], s[4], s[5]
    xx, yy, zz = s[0] - mean, s[1] - mean, s[2] - mean
    square = (xx * xx + yy * yy + zz * zz) * (1 / 6) + (xy * xy + yz * yz + xz * xz) * (1 / 3)
    det = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    return mean, np.sqrt(square), det / (square * np.sqrt(square) + 1e-280)


@inline
def polynomial(c: tuple[float, ...], x: float) -> float:
    return c[0] + x * (c[1] + x * c[2]) + x * x * x * (c[3] + x * (c[4] + x * (c[5] + x * c[6])))


@inline
def isolated_root(det: float) -> float:
    """The root of x³ − 3x = det that is farthest from the other two, after one Newton step."""
    d = abs(det)
    root = polynomial(ROOT, d)
    root = (2 * root * root * root + d) / (3 * root * root - 3)
    return either(det >= 0, root, -root)


@inline
def _isolated_axis(s: Tensor, value: float, size: float) -> Vector:
    """The direction of that stress; x for a hydrostatic state."""
    xx, yy, zz, xy, yz, xz = s[0] - value, s[1] - value, s[2] - value, s[3], s[4], s[5]
    # Every column of the adjugate is along it; the one with the largest diagonal is the longest.
    a, b, c = yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy
    ab, bc, ac = yz * xz - xy * zz, xy * xz - xx * yz, xy * yz - yy * xz
    x, y, z = pick((c > a) & (c > b), (ac, bc, c), pick(b > a, (ab, b, bc), (a, ab, ac)))
    scale = either(z >= 0, 1.0, -1.0) / np.sqrt(x * x + y * y + z * z)
    return pick(size > _small(s), (x * scale, y * scale, z * scale), (1.0, 0.0, 0.0))


@inline
def across(n: Vector) -> tuple[Vector, Vector]:
    """The x and y axes after the shortest rotation that takes z to `n`, whose z is not negative."""
    x, y, k = n[0], n[1], 1 / (1 + n[2])
    return (1 - k * x * x, -k * x * y, -x), (-k * x * y, 1 - k * y * y, -y)


@inline
def _plane(s: Tensor, u: Vector, v: Vector) -> Vector:
    """The sum and difference of the normal stresses along `u` and `v`, and twice their shear."""
    su, sv = times(s, u), times(s, v)
    return dot(su, u) + dot(sv, v), dot(su, u) - dot(sv, v), 2 * dot(su, v)


@inline
def _rotation(gap: float, shear: float, small: float) -> Vector:
    """The cosine and sine from `u` to the larger stress of the plane, and the diameter of Mohr's circle."""
    diameter = np.sqrt(gap * gap + shear * shear)
    side = abs(gap) + diameter
    scale = 1 / np.sqrt(2 * diameter * side)
    turn = pick(gap >= 0, (side * scale, shear * scale, diameter), (shear * scale, side * scale, diameter))
    return pick(diameter > small, turn, (1.0, 0.0, 0.0))


@inline
def _signed(n: Vector) -> Vector:
    """`n` or its opposite, whichever has its largest cosine positive; of equal ones, the earlier."""
    largest = either(abs(n[0]) >= abs(n[1]) - _NEGLIGIBLE, n[0], n[1])
    sign = either(either(abs(largest) >= abs(n[2]) - _NEGLIGIBLE, largest, n[2]) > 0, 1.0, -1.0)
    return sign * n[0] + 0.0, sign * n[1] + 0.0, sign * n[2] + 0.0


@step
def extremes_in_plane(s: Tensor, u: Vector, v: Vector) -> tuple[Vector, Vector]:
    """The directions of the largest and the least normal stress between the orthonormal `u` and `v`."""
    _, gap, shear = _plane(s, u, v)
    cos, sin, _ = _rotation(gap, shear, _small(s))
    return combined(cos, u, sin, v), combined(-sin, u, cos, v)


@step
def largest_direction(s: Tensor) -> Vector:
    """The direction of σ₁ of one tensor."""
    mean, size, det = invariants(s)
    n = _isolated_axis(s, mean + size * isolated_root(det), size)
    return n if det >= 0 else extremes_in_plane(s, *across(n))[0]


@step
def solve(block: Floats, count: int) -> None:
    """The isolated stress of each of `count` tensors, then the other two, each with its direction."""
    for i in range(0, count, WIDTH):
        write_rows(block, VALUES, i, invariants(read_tensor(block, i)))
    for i in range(0, count, WIDTH):
        write(block, (VALUES + 2) * LANES + i, isolated_root(read(block, (VALUES + 2) * LANES + i)))
    for i in range(0, count, WIDTH):
        mean, size, root = read_rows(block, VALUES, i)
        write_rows(block, FIRST, i, _isolated_axis(read_tensor(block, i), mean + size * root, size))
    for i in range(0, count, WIDTH):
        u, v = across(read_rows(block, FIRST, i))
        write_rows(block, SECOND, i, u)
        write_rows(block, THIRD, i, v)
        write_rows(block, VALUES, i, _plane(read_tensor(block, i), u, v))
    for i in range(0, count, WIDTH):
        u, v = read_rows(block, SECOND, i), read_rows(block, THIRD, i)
        values, second, third = _turned(read_tensor(block, i), u, v, read_rows(block, VALUES, i))
        write_rows(block, VALUES, i, values)
        write_rows(block, SECOND, i, second)
        write_rows(block, THIRD, i, third)


@inline
def _turned(s: Tensor, u: Vector, v: Vector, plane: Vector) -> tuple[Vector, Vector, Vector]:
    """The isolated stress, the higher and the lower of the plane, and the directions of those two."""
    total, gap, shear = plane
    cos, sin, diameter = _rotation(gap, shear, _small(s))
    values = s[0] + s[1] + s[2] - total, (total + diameter) / 2, (total - diameter) / 2
    return values, combined(cos, u, sin, v), combined(-sin, u, cos, v)


@inline
def _sorted(s: Tensor, values: Vector, n: Vector, upper: Vector, lower: Vector) -> tuple[Vector, ...]:
    """Move the isolated stress last if it is the lowest, turn noise into zero, and fix the signs."""
    small, (own, high, low) = _small(s), values
    leads = own >= high - small
    a, b, c = pick(leads, (own, high, low), (high, low, own))
    values = either(abs(a) > small, a, 0.0), either(abs(b) > small, b, 0.0), either(abs(c) > small, c, 0.0)
    first, second, third = pick(leads, n, upper), pick(leads, upper, lower), pick(leads, lower, n)
    return values, _signed(first), _signed(second), _signed(third)


@step
def sort(block: Floats) -> None:
    """Put what `solve` has found in descending order."""
    for i in range(0, LANES, WIDTH):
        n, upper, lower = read_rows(block, FIRST, i), read_rows(block, SECOND, i), read_rows(block, THIRD, i)
        values, first, second, third = _sorted(
            read_tensor(block, i), read_rows(block, VALUES, i), n, upper, lower
        )
        write_rows(block, VALUES, i, values)
        write_rows(block, FIRST, i, first)
        write_rows(block, SECOND, i, second)
        write_rows(block, THIRD, i, third)


def principals(stress: Floats) -> tuple[Floats, Floats]:
    """(cases, P, 6) tensors -> descending values (cases, P, 3) and directions (cases, P, 3, 3)."""
    if stress.size and not stands_in(_principals, 1e-7 * stress.size):
        return _principals(np.require(stress, float, ("C", "W")))
    tensors = stress.reshape(-1, 6)
    found = np.empty((len(tensors), 4, 3))
    for start in range(0, len(tensors), _NUMPY_TENSORS):
        s = tuple(np.array(tensors[start : start + _NUMPY_TENSORS].T, float, order="C"))
        with np.errstate(all="ignore"):
            mean, size, det = invariants(s)
            n = _isolated_axis(s, mean + size * isolated_root(det), size)
            u, v = across(n)
            values, upper, lower = _turned(s, u, v, _plane(s, u, v))
        found[start : start + _NUMPY_TENSORS] = np.transpose(_sorted(s, values, n, upper, lower), (2, 0, 1))
    found = found.reshape(*stress.shape[:2], 4, 3)
    return found[:, :, 0].copy(), found[:, :, 1:].copy()


def principal_values(stress: Floats) -> Floats:
    """(..., 6) tensors -> descending values (..., 3) in NumPy, to about 1e-7 of the largest."""
    mean, size, det = invariants(tuple(np.moveaxis(stress, -1, 0)))
    root = isolated_root(det)
    gap = np.sqrt(np.abs(12 - 3 * root * root))
    upper, lower = (gap - root) / 2, (-gap - root) / 2
    roots = pick(det >= 0, (root, upper, lower), (upper, lower, root))
    return np.stack([mean + size * one for one in roots], axis=-1)


@kernel
def _principals(stress: Floats) -> tuple[Floats, Floats]:
    cases, count, _ = stress.shape
    tensors, block = stress.reshape(-1, 6), np.zeros(ROWS * LANES)
    values, axes = np.empty((len(tensors), 3)), np.empty((len(tensors), 9))
    for start in range(0, len(tensors), LANES):
        used = min(LANES, len(tensors) - start)
        for lane in range(used):
            for k in range(6):
                block[k * LANES + lane] = tensors[start + lane, k]
        solve(block, LANES)
        sort(block)
        for lane in range(used):
            for k in range(3):
                values[start + lane, k] = block[(VALUES + k) * LANES + lane]
            for k in range(9):
                axes[start + lane, k] = block[(FIRST + k) * LANES + lane]
    return values.reshape(cases, count, 3), axes.reshape(cases, count, 3, 3)
