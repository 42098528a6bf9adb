"""The projection methods in plain NumPy and float64, for the tests and the benchmark."""

from itertools import product

import numpy as np

MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]


def eigen(stress):
    """Descending values and a direction per row, each with its largest cosine positive."""
    values, columns = np.linalg.eigh(np.asarray(stress, float)[..., MATRIX])
    axes = columns.swapaxes(-1, -2)[..., ::-1, :]
    return values[..., ::-1], axes * np.sign(np.take_along_axis(axes, np.abs(axes).argmax(-1)[..., None], -1))


def reference(stress, method):
    """σmax and σmin of (cases, P, 6) tensors whose governing case is unique."""
    values, axes = eigen(stress)
    weights = np.maximum(values, 0) if method == "spherical" else np.zeros_like(values)
    length = np.linalg.norm(weights, axis=-1, keepdims=True)
    peaks = np.where(length[..., 0] > 0, length[..., 0], values[..., 0])
    weights = np.where(length > 0, weights / np.maximum(length, 1e-300), [1, 0, 0])
    top = peaks.argmax(axis=0), np.arange(peaks.shape[1])
    lows = []
    for signs in product([1], [1, -1], [1, -1]):
        cosines = np.einsum("cpik,pk->cpi", axes, np.einsum("pi,pik->pk", weights[top] * signs, axes[top]))
        shares = {"spherical": np.abs(cosines), "traditional": cosines, "normal": cosines**2}[method]
        projected = (values * shares).sum(axis=-1)
        if method == "traditional":
            projected[top] = np.inf
        lows.append(projected.min(axis=0))
    return peaks[top], np.min(lows, axis=0)


def scanned_utilisation(stress, directions, limit, constant_ratio=False):
    """The highest utilisation of the normal-stress cycle among (D, 3) directions, for each point."""
    x, y, z = directions.astype(stress.dtype).T
    normal = stress @ np.array([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z])
    high, low = normal.max(axis=0), normal.min(axis=0)
    return limit.utilisation((high + low) / 2, (high - low) / 2, constant_ratio).max(axis=1)


def hemisphere(count):
    """Evenly spread directions on a Fibonacci spiral."""
    rank = np.arange(count) + 0.5
    z, angle = rank / count, rank * np.pi * (3 - 5**0.5)
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z])
