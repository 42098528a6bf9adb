"""The projection kernels against Yang et al., closed forms and a NumPy reference."""

import numpy as np
import pytest
from numba import njit
from pytest import approx
from scipy.spatial.transform import Rotation

from fatigue_desktop.core.endurance import block_projection, projection
from fatigue_desktop.core.endurance.estimates import ERROR, ESTIMATES, HIGHEST, LOWEST, estimate
from fatigue_desktop.core.structure.eigen import principals
from fatigue_desktop.core.structure.lanes import LANES
from fatigue_desktop.core.structure.peaks import peak_stresses
from tests.projection_reference import MATRIX, eigen, reference

RULES = {
    "spherical": projection.SPHERICAL,
    "traditional": projection.TRADITIONAL,
    "normal": projection.NORMAL,
}
TABLE_3_VALUES = np.array([[[43.40, 16.66, 2.66]], [[24.34, 10.72, 1.87]]])
TABLE_3_AXES = np.array(
    [
        [[[0.462, 0.560, -0.688], [0.799, 0.074, 0.597], [-0.386, 0.825, 0.413]]],
        [[[-0.401, -0.531, 0.747], [0.856, 0.074, 0.512], [-0.327, 0.844, 0.425]]],
    ]
)
A, B = (20.284, 15.518, 26.919, 11.371, -15.071, -6.265), (11.961, 8.253, 16.716, 5.341, -8.573, -2.846)


def node(*tensors):
    return np.array([[[*tensor, *[0] * (6 - len(tensor))]] for tensor in tensors], float)


def cycles(stress, method="spherical"):
    return projection.project(*principals(stress), RULES[method])


def on_grid(stress, step):
    return projection.scan(*principals(stress), projection.direction_group(step))


def random_field(points=300, cases=13, seed=0):
    return np.random.default_rng(seed).normal(0, 50, (cases, points, 6))


def rotated(stress, seed):
    turn = Rotation.random(random_state=seed).as_matrix()
    return np.ascontiguousarray(
        (turn @ stress[..., MATRIX] @ turn.T)[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    )


def test_table_3_with_its_printed_cosines():
    table, group = (TABLE_3_VALUES, TABLE_3_AXES), projection.direction_group(10)
    assert len(group) == 612
    assert projection.project(*table, projection.TRADITIONAL)[0, :2] == approx([43.40, -23.29], abs=0.006)
    assert projection.scan(*table, group)[0, :2] == approx([46.56, 26.35], abs=0.006)
    direction = np.array([0.750, 0.433, -0.5])
    at_direction = [
        projection.equation_4(values[0], axes[0], direction) for values, axes in zip(*table, strict=True)
    ]
    assert at_direction == approx([46.40, 26.66], abs=0.006)


@pytest.mark.parametrize(
    ("tensors", "method", "expected"),
    [
        ((A, B), "spherical", (46.56, 26.41)),
        ((A, B), "normal", (43.40, 24.22)),
        (((100,), (25, 75, 0, 25 * 3**0.5)), "spherical", (100, 50)),
        (((100,), (25, 75, 0, 25 * 3**0.5)), "normal", (100, 25)),
        (((0,), (0,)), "spherical", (0, 0)),
        (((100,), (-40,)), "spherical", (100, -40)),
        (((100, 100, 100), (0,)), "spherical", (100 * 3**0.5, 0)),
        (((100, 100, 100), (0,)), "normal", (100, 0)),
        (((-10, -20, -30), (-50, -60, -70)), "spherical", (-10, -50)),
        (((-10,), (-300,)), "spherical", (0, 0)),
        (((100,), (-20, 100)), "spherical", (100, -20)),  # The cases tie; the lower minimum counts.
        (((0,), (0, -300)), "spherical", (0, -300)),  # Without stress all directions tie.
        (((0, -300, -400), (0,)), "spherical", (0, -500)),
        (((0, -300, -400), (0,)), "normal", (0, -400)),
        (((100, 100), (10, 10, 0, 50)), "normal", (100, -40)),  # Every direction of a plane ties.
        (((100, 100, 100), (20, -30, 5)), "normal", (100, -30)),
        (((-10,), (-5, -300, -400)), "spherical", (0, -500)),
    ],
)
def test_known_cycles_in_any_axes(tensors, method, expected):
    for stress in (node(*tensors), rotated(node(*tensors), 1), rotated(node(*tensors[::-1]), 2)):
        assert cycles(stress, method)[0, :2] == approx(expected, abs=0.006)


@pytest.mark.parametrize("method", RULES)
def test_against_the_reference(method):
    stress = random_field()
    stress[:, :50, :3] -= 300
    stress[:, 50:100, :3] += 150
    stress[:, 100:150, [2, 4, 5]] = 0
    found = cycles(stress, method)
    assert approx(np.array(reference(stress, method)), abs=1e-5) == found[:, :2].T
    assert np.linalg.norm(found[:, 4:], axis=1) == approx(1)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e15])
def test_principals_of_awkward_tensors(scale):
    diagonals = [
        (1, 1, 1),
        (1, 1, 0),
        (1, 0, 0),
        (1, 0, -1),
        (1, 1 + 1e-7, -2),
        (1, 1 + 1e-8, 1 - 1e-8),
        (0, 0, 0),
    ]
    plain = node(*diagonals, (0, 0, 0, 1), (0, 0, 0, 1, 1, 1), (1, 1, 1, 1, 1, 1), (0, 0, 0, 0, -1, 1e-12))
    stress = scale * np.concatenate([plain, -plain, *(rotated(plain, seed) for seed in range(20))], axis=1)
    values, axes = principals(stress)
    assert np.abs(values - eigen(stress)[0]).max() < 1e-7 * scale
    assert np.abs(axes @ axes.swapaxes(-1, -2) - np.eye(3)).max() < 1e-12
    assert (
        np.abs(axes.swapaxes(-1, -2) @ (values[..., None] * axes) - stress[..., MATRIX]).max() < 1e-7 * scale
    )


def test_equal_stresses_keep_the_coordinate_axes():
    axes = principals(node((5, 5, 5), (5, 5, 0), (0, 5, 5), (0, 0, 5)))[1]
    assert np.sort(axes, axis=-1) == approx(np.broadcast_to([0, 0, 1], axes.shape))


@pytest.mark.parametrize("method", ["spherical", "normal"])
def test_rotation_and_scaling(method):
    stress = random_field(seed=1)
    assert cycles(2.5 * rotated(stress, 3), method)[:, :2] == approx(
        2.5 * cycles(stress, method)[:, :2], abs=1e-5
    )


def test_the_grid_rises_to_the_exact_maximum():
    stress = random_field(20, 3)
    gaps = np.array([cycles(stress)[:, 0] - on_grid(stress, step)[:, 0] for step in (10, 5, 1)])
    assert np.all(gaps > -1e-9)
    assert np.all(np.diff(gaps, axis=0) < 1e-9)
    assert gaps[-1].max() < 2 and gaps[-1].mean() < gaps[0].mean() / 5


def test_the_grid_against_a_plain_scan():
    stress, group = random_field(40), projection.direction_group(10)
    values, axes = eigen(stress)
    scanned = np.einsum("cpi,cpid->cpd", values, np.abs(axes @ group.T))
    best = scanned.max(axis=0).argmax(axis=1)
    expected = np.column_stack([scanned.max(axis=(0, 2)), scanned[:, np.arange(40), best].min(axis=0)])
    assert on_grid(stress, 10)[:, :2] == approx(expected)


def test_estimates_are_within_their_stated_error():
    diagonals = [
        (1, 1, 1),
        (1, 1, 0),
        (1, 0, 0),
        (1, 1e-3, 0),
        (1, 0, -1),
        (1, 1, 0.999),
        (1, 1, -2),
        (0, 0, 0),
    ]
    plain = node(*diagonals)
    stress = np.concatenate([rotated(plain, seed) for seed in range(120)]).reshape(-1, LANES, 6)
    found = np.empty(ESTIMATES, np.float32)
    compiled = njit(lambda block, values: estimate(block, LANES, values))
    for tensors in (*stress, *(-1e14 * stress), *(1e-9 * stress), *random_field(LANES)):
        compiled(tensors.T.ravel().astype(np.float32), found)
        exact = eigen(tensors)[0]
        for start, wanted in ((HIGHEST, exact[:, 0]), (LOWEST, exact[:, 2])):
            assert np.all(np.abs(found[start : start + LANES] - wanted) <= ERROR * np.abs(exact).max(axis=1))


def test_a_case_that_leads_by_a_hair_governs():
    """Each case has two equal principal stresses, for which the estimates are at their worst."""
    rng = np.random.default_rng(2)
    leads = 10.0 ** rng.uniform(-5.5, -3, 2000)
    for values in ((100, 100, -300), (100, 0, 0), (100, 100, 20), (100, -900, -900), (-50, -50, -100)):
        axes = np.linalg.qr(rng.normal(size=(2, 2000, 3, 3)))[0]
        matrices = np.einsum("cpik,k,cpjk->cpij", axes, values, axes)
        stress = np.ascontiguousarray(matrices[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])
        stress[1] *= 1 + np.sign(values[0]) * leads[:, None]
        found, left, _ = block_projection.project(
            stress, np.empty((0, 2)), np.arange(2000), RULES["spherical"]
        )
        assert np.all(np.delete(found[:, 2], left) == 1)


def test_stresses_too_small_to_estimate_are_left_to_the_exact_projection():
    given = 1e-24 * random_field(20), np.empty((0, 13)), np.arange(20), RULES["spherical"]
    assert len(block_projection.project(*given).left) == 20


@pytest.mark.parametrize("method", ["spherical", "normal"])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_blocks_give_what_single_points_give(method, kind):
    stress = random_field(1000, 7)
    stress[:, :100, :3] -= 300
    stress[:, 100:200, :3] += 150
    stress[:, 200:300, [2, 4, 5]] = 0
    stress[:, 300:400] = stress[:1, 300:400] + 1e-4 * stress[:, 300:400]  # All cases nearly tie.
    stress[:, 400:500] = stress[:1, 400:500] * stress[:, 400:500, :1] / 50  # Proportional.
    stress[:, 500:510] = stress[3, 510:600] = 0
    stress[5, 600:700] = stress[2, 600:700]
    stress = stress.astype(kind)
    stress.flags.writeable = False
    points = np.arange(1000)[::-1].copy()
    for factors in (np.empty((0, 7)), np.eye(7)[:1], np.random.default_rng(1).integers(-1, 2, (9, 7)) / 2):
        summed = np.tensordot(factors, stress, 1) if len(factors) else stress.astype(float)
        expected = cycles(np.ascontiguousarray(summed[:, points]), method)
        found, left, extremes = block_projection.project(stress, factors, points, RULES[method])
        values, peaks = eigen(summed[:, points])[0], peak_stresses(stress, factors, points, 0)
        exact = np.column_stack([values.min(axis=(0, 2)), values.max(axis=(0, 2)), peaks])
        assert np.all(np.abs(extremes - exact) <= ERROR * peaks[:, None] + 1e-4)
        assert len(left) < 250
        found[left] = expected[left]
        assert found[:, :2] == approx(expected[:, :2], abs=5e-3 if len(factors) else 1e-4)
        if not len(factors):
            distinct = points // 100 != 4  # Under proportional loads all four directions are alike.
            assert found[distinct, 2:] == approx(expected[distinct, 2:], abs=1e-6)
