"""Principal stresses in single precision, at twice the speed, to rule out cases and pairs of cases."""

import numpy as np

from fatigue_desktop.core.field import Floats
from fatigue_desktop.core.structure.lanes import (
    LANES,
    Tensor,
    difference,
    inline,
    read_tensor,
    step,
)
from fatigue_desktop.core.structure.vectors import WIDTH, Wide, filled, higher, lower, read, single, write

ERROR = 5e-4
"""An estimate is within this share of the tensor's largest principal stress; most are within 1e-5."""
HIGHEST, LOWEST, MEAN, SIZE, ESTIMATES = range(0, 5 * LANES, LANES)
"""Where the rows of a block of estimates start, and their end: σ₁, σ₃, the mean stress and √(J2/3)."""
_ROOT = (1.00000242, 0.577258131, -0.0549720066, 0.0119492737, -0.00241303002, 0.000262046359)
"""A polynomial in √(2 + d) that is within 3e-6 of the largest root of x³ − 3x = d, for d from −2 to 2."""


@step
def estimate(block: Floats, count: int, out: Floats) -> None:
    """Fill `out` with the estimates for `count` tensors of a block."""
    for i in range(0, count, WIDTH):
        _begin(read_tensor(block, i), i, out)
    _end(count, out)


@step
def estimate_difference(block: Floats, less: Floats, out: Floats) -> None:
    """The same for the tensors of `block` less those of `less`."""
    for i in range(0, LANES, WIDTH):
        s = difference(read_tensor(block, i), read_tensor(less, i))
        _begin((single(s[0]), single(s[1]), single(s[2]), single(s[3]), single(s[4]), single(s[5])), i, out)
    _end(LANES, out)


@step
def find_span(estimates: Floats, out: Floats) -> None:
    """Put the lowest and the highest stress of all cases in two rows of `out`, from each case's estimates."""
    for i in range(0, LANES, WIDTH):
        low = filled(read(estimates, i), np.inf)
        high = -low
        for at in range(i, len(estimates) * ESTIMATES, ESTIMATES):
            low, high = lower(low, read(estimates, LOWEST + at)), higher(high, read(estimates, HIGHEST + at))
        write(out, i, low)
        write(out, LANES + i, high)


@inline
def _begin(s: Tensor, lane: int, out: Floats) -> None:
    """Leave the determinant of the deviator, in the unit of its size, in the place of σ₁."""
    mean, xy, yz, xz = (s[0] + s[1] + s[2]) * (1 / 3), s[3], s[4], s[5]
    xx, yy, zz = s[0] - mean, s[1] - mean, s[2] - mean
    size = np.sqrt((xx * xx + yy * yy + zz * zz) * (1 / 6) + (xy * xy + yz * yz + xz * xz) * (1 / 3))
    scale = 1 / (size + 1e-30)  # Applied between the products, whose cube would overflow.
    a, b, c = scale * (yy * zz - yz * yz), scale * (xy * zz - 2 * yz * xz), scale * (xz * xz)
    write(out, HIGHEST + lane, (xx * a - xy * b - yy * c) * scale * scale)
    write(out, MEAN + lane, mean)
    write(out, SIZE + lane, size)


@inline
def _end(count: int, out: Floats) -> None:
    for i in range(0, count, WIDTH):
        det, mean, size = read(out, HIGHEST + i), read(out, MEAN + i), read(out, SIZE + i)
        write(out, HIGHEST + i, mean + size * _root(2 + det))
        write(out, LOWEST + i, mean - size * _root(2 - det))


@inline
def _root(square: Wide) -> Wide:
    c, square = _ROOT, lower(abs(square), 4.0)
    even, odd = c[0] + square * (c[2] + square * c[4]), c[1] + square * (c[3] + square * c[5])
    return even + np.sqrt(square) * odd
