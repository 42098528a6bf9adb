"""Several numbers as one value inside a kernel, so that each operator is a vector instruction.

The compiler vectorises plain loops too, but keeps no running value in a register, and gives up without a
word. Vectors have + − * /, comparisons, & and |, `abs`, `np.sqrt` and the functions here. A plain number
beside a vector takes the vector's precision. The code below is what they mean, on NumPy arrays;
`vector_code` compiles them. No index is checked there, and a block is indexed as if it were flat.
"""

from typing import Any

import numpy as np

from fatigue_desktop.core.field import Floats, Ints

Wide = Any
"""A vector of numbers, or of the outcomes of comparing them."""
WIDTH = 8


def read(block: Floats, at: int) -> Wide:
    """The `WIDTH` values from `at` on."""
    return block.reshape(-1)[at : at + WIDTH].copy()


def write(block: Floats, at: int, values: Wide | float) -> None:
    block.reshape(-1)[at : at + WIDTH] = values


def gather(block: Floats, offset: int, places: Ints, at: int) -> Wide:
    """The values at `offset` + each of the `WIDTH` `places` from `at` on. Places are below 2³¹."""
    return block.reshape(-1)[offset + places[at : at + WIDTH]]


def double(values: Wide) -> Wide:
    return values.astype(np.float64)


def single(values: Wide) -> Wide:
    return values.astype(np.float32)


def filled(like: Wide, value: float) -> Wide:
    return np.full_like(like, value)


def bits(outcomes: Wide) -> int:
    """A bit for each outcome, from the lowest up."""
    return int(outcomes @ (1 << np.arange(WIDTH)))


def either(condition: Any, a: Any, b: Any) -> Any:
    """`a` if `condition` holds, or else `b`, for numbers, vectors and NumPy arrays alike."""
    return np.where(condition, a, b) if isinstance(condition, np.ndarray) else a if condition else b


def higher(a: Any, b: Any) -> Any:
    """The maximum of two floats or vectors, in one instruction. It is `b` if either is no number."""
    return either(a > b, a, b)


def lower(a: Any, b: Any) -> Any:
    return either(a < b, a, b)
