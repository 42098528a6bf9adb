"""A compiled vector does what its NumPy array does."""

import numpy as np
import pytest
from numba import njit

from fatigue_desktop.core.structure import lanes  # noqa: F401  Makes the vectors known to Numba.
from fatigue_desktop.core.structure.vectors import (
    WIDTH,
    bits,
    double,
    either,
    filled,
    gather,
    higher,
    lower,
    read,
    single,
    write,
)


def every_operation(block, places, out):
    a, b = read(block, 1), gather(block, 2, places, 1)
    write(out, 0, (a + b) / (2 - b))
    write(out[1], 0, np.sqrt(abs(-a * b)))
    write(out, 2 * WIDTH, higher(a, b))
    write(out[3], 0, lower(0.5, b))
    write(out[4], 0, either((a < b) & True | (a == b), a, 7))
    write(out[5], 0, either(a >= 0, 1.0, -1.0) * filled(a, 3))
    write(out[6], 0, single(a) - double(a))
    write(out[7], 0, higher(out[3, 1], 0.25))
    return bits(a <= b), bits(a > b)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_every_operation(kind):
    block = np.random.default_rng(0).normal(size=3 * WIDTH).astype(kind)
    block[4] = np.nan
    places, (compiled, plain) = np.array([9, 5, 0, 20, 7, 3, 2, 11, 0], np.uint32), np.zeros((2, 8, WIDTH))
    assert njit(every_operation)(block, places, compiled) == every_operation(block, places, plain)
    assert np.array_equal(compiled, plain, equal_nan=True)
