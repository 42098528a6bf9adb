"""Files of our own making: variants of each format, then truncated and mutated."""

import contextlib
from pathlib import Path

import numpy as np
import pytest

from fatigue_desktop.core.errors import CancelledError, InputError
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io import memory
from fatigue_desktop.io.fields.rst.reader import read_rst
from fatigue_desktop.io.fields.vtk.reader import read_vtk
from fatigue_desktop.studies.structure.source import StressSource, load_cases, load_field
from tests.benchmarks.solver_models import Cube, write_rst
from tests.io.solver_files import Op2, load, op2, read_bdf, read_op2, rst

VTK = b"""# vtk DataFile Version 3.0
x
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 1 float
0 0 0
POINT_DATA 1
TENSORS stress float
1 4 6 4 2 5 6 5 3
"""
DECK = b"""CORD2C,1,,1.,0.,0.,1.,0.,1.
,2.,0.,0.
GRID,1,1,2.,90.,1.+1
GRID*   2                               1.5D0           2.
*       3.-1
"""


def read(reader, folder, data, *more):
    path = folder / f"модель {len(list(folder.iterdir()))}.x"
    path.write_bytes(data)
    return reader(path, *more)


@pytest.mark.parametrize(
    ("reader", "data"),
    [
        (read_rst, rst()),
        (read_vtk, VTK),
        *((read_op2, op2(order, size)) for order in "<>" for size in (4, 8)),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_components_and_cancel(tmp_path, reader, data):
    assert np.unique(read(reader, tmp_path, data).stress[0], axis=0).tolist() == [[1, 2, 3, 4, 5, 6]]
    with pytest.raises(CancelledError):
        read(reader, tmp_path, data, Progress(cancelled=lambda: True))


@pytest.mark.parametrize("routine", [42, 182, 183])
def test_plane_and_axisymmetric_elements_keep_szz_and_turn_about_z(tmp_path, routine):
    field = read(read_rst, tmp_path, rst(routine, (100, 0, 30, 0, 0, 0), turn=30))
    np.testing.assert_allclose(field.stress[0], [[75, 25, 30, 25 * 3**0.5, 0, 0]] * 4, atol=1e-9)
    assert (list(field.mesh.cells), field.face) == ([9], None)


def test_an_rst_of_several_runs_of_elements_gives_the_stress_that_was_written(tmp_path, monkeypatch):
    monkeypatch.setattr("fatigue_desktop.io.fields.rst.results._RUN", 10)
    monkeypatch.setattr("fatigue_desktop.io.fields.rst.results.CHUNK", 4)
    write_rst(tmp_path / "cube.rst", cube := Cube.of(64), 2)
    np.testing.assert_array_equal(read_rst(tmp_path / "cube.rst").stress, [cube.stress(0), cube.stress(1)])


def test_an_rst_is_read_and_refused_through_a_child(tmp_path):
    assert read(load, tmp_path, rst()).stress[0, 0].tolist() == [1, 2, 3, 4, 5, 6]
    with pytest.raises(InputError, match="1 of type 188"):
        read(load, tmp_path, rst(188))


def test_a_child_that_dies_is_a_refusal(tmp_path, monkeypatch):
    def crash(child, *_):
        child.kill()
        return child.wait()

    monkeypatch.setattr("fatigue_desktop.io.fields.common.child._watch", crash)
    with pytest.raises(InputError, match="its reader stopped"):
        read(load, tmp_path, rst())


@pytest.mark.parametrize("order", "<>")
def test_gauss_points_are_not_taken_for_grids(tmp_path, order):
    with pytest.raises(InputError, match="1 of solid with stress at Gauss points"):
        read(read_op2, tmp_path, op2(order, gauss=True))


def test_a_deck_beside_an_op2_is_recorded_and_a_broken_one_does_not_stop_it(tmp_path):
    (path := tmp_path / "a.op2").write_bytes(op2())
    (tmp_path / "a.bdf").write_text("BEGIN BULK\nINCLUDE 'C:\\old\\grids.inc'\n", "utf-16")
    source = StressSource(files=(path,))
    assert any("grids.inc' is missing" in text for text in load_field(source).warnings)
    (tmp_path / "grids.inc").write_bytes(DECK)
    assert load_cases(source).linked == (tmp_path / "a.bdf", tmp_path / "grids.inc")
    assert any("2 grids with stress, such as 3" in text for text in load_field(source).warnings)


def test_an_op2_is_refused_for_the_memory_of_its_stress_tables_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "free_bytes", lambda: 4000)
    assert read(read_op2, tmp_path, op2()[:-12] + op2().replace(b"OES1", b"OUG1")).cases == ("Subcase 1",)
    monkeypatch.setattr(memory, "free_bytes", lambda: 2000)
    with pytest.raises(InputError, match="GB of memory"):
        read(read_op2, tmp_path, op2())


def test_deck_fields_and_systems(tmp_path):
    np.testing.assert_allclose(read(read_bdf, tmp_path, DECK).xyz, [[1, 2, 10], [1.5, 2, 0.3]])


@pytest.mark.parametrize(
    "data", [VTK[:-8], VTK.replace(b"POINTS 1", b"POINTS 900000000")], ids=["cut", "huge"]
)
def test_damaged_vtk_is_refused(tmp_path, data):
    with pytest.raises(InputError, match="damaged"):
        read(read_vtk, tmp_path, data)


@pytest.mark.parametrize(
    ("reader", "data"), [(read_rst, rst()), (read_op2, op2()), (read_bdf, DECK)], ids=["rst", "op2", "bdf"]
)
def test_damage_gives_data_or_our_error(tmp_path, reader, data):
    random = np.random.default_rng(6)
    for trial in range(200):
        damaged = np.frombuffer(data, np.uint8).copy()
        damaged[random.integers(len(data), size=3)] = random.integers(256, size=3)
        with contextlib.suppress(InputError):
            found = read(
                reader, tmp_path, damaged.tobytes() if trial % 4 else data[: random.integers(len(data))]
            )
            assert np.isfinite(found.xyz if reader is read_bdf else found.stress).all()


@pytest.mark.parametrize(("twin", "xx"), [("alive", 0.5), ("flagged", 1), ("listed", 1), ("in a range", 1)])
def test_a_killed_element_does_not_dilute_the_average(tmp_path, twin, xx):
    field = read(read_rst, tmp_path, rst(twin=twin))
    assert (field.stress[0, :, 0].tolist(), field.warnings) == ([xx] * 4, ())


def test_spectrum_results_are_reserved(tmp_path):
    assert "spectrum" in read(read_rst, tmp_path, rst(analysis=8)).warnings[0]


def test_a_record_with_both_sparse_flags_is_refused(tmp_path):
    words = np.frombuffer(rst(), "<i4").copy()
    words[781] = 3 << 27
    with pytest.raises(InputError, match="packed in two ways"):
        read(read_rst, tmp_path, words.tobytes())


def test_only_a_solver_that_writes_an_end_mark_is_missed_for_it(tmp_path):
    file = Op2()
    for label, warnings in ((b"NE  0824", 0), (b"XXXXXXXX", 1)):
        field = read(load, tmp_path, file.header(label) + file.table(b"OES1", *file.tetra()))
        assert len(field.warnings) == warnings


@pytest.mark.parametrize("code", [2, 6, 8, 10, 11, 14])
def test_strains_are_no_case_and_no_reservation(tmp_path, code):
    file = Op2(version=b"20200   0       XXXXXXXX")
    tables = file.table(b"OES1", *file.tetra()) + file.table(b"OES1A", *file.tetra(subcase=2, code=code))
    field = read(load, tmp_path, tables + file.keys(0))
    assert (field.cases, field.warnings) == (("Subcase 1",), ())


@pytest.mark.parametrize("order", "<>")
def test_double_precision_geometry_turns_a_solid_to_the_basic_system(tmp_path, order):
    def doubles(*values):
        return np.array(values, f"{order}f8").tobytes()

    file = Op2(order)
    system = [2101, 21, 8, 5, 1, 2, 0, doubles(0.1, 0, 0, 0.1, 0, 1, 0.1, 1, 0)]  # Its x is the basic y.
    grids = [v for i in range(4) for v in (i + 1, 5, doubles(*np.eye(4)[i, :3] * 0.3), 0, 0, 0)]
    data = file.table(b"GEOM1", system, [4501, 45, 1120001, *grids]) + file.table(b"OES1", *file.tetra(5))
    field = read(load, tmp_path, data + file.keys(0))
    np.testing.assert_allclose(
        field.xyz, [[0.1, 0.3, 0], [-0.2, 0, 0], [0.1, 0, 0.3], [0.1, 0, 0]], atol=1e-15
    )
    np.testing.assert_allclose(field.stress[0, 0], [2, 1, 3, -4, 6, -5], atol=1e-6)
    assert field.local_axes is None


def test_subcases_and_files_in_different_systems_are_refused(tmp_path):
    file = Op2()
    first, second = (file.table(b"OES1", *file.tetra(system, subcase=system)) for system in (5, 6))
    with pytest.raises(InputError, match="axes of element 7 differ"):
        read(load, tmp_path, first + second)
    other = read(lambda path: path, tmp_path, second)
    with pytest.raises(InputError, match=r"coordinate system 5.*coordinate system 6"):
        read(load, tmp_path, first, other)


@pytest.mark.parametrize("name", ["mixed.inp", "turned.inp", "composite.inp", "sets.inp", "sets.fem"])
def test_a_damaged_deck_gives_data_or_our_error(tmp_path, name):
    solvers, random = Path(__file__).parents[1] / "fixtures" / "solvers", np.random.default_rng(2)
    deck, result = solvers / name, (solvers / name).with_suffix(".csv" if "sets" in name else ".frd")
    for _ in range(40):
        damaged = np.frombuffer(deck.read_bytes(), np.uint8).copy()
        damaged[random.integers(len(damaged), size=2)] = random.choice(list(b"0129,.-*\n A"), 2)
        with contextlib.suppress(InputError):
            assert np.isfinite(read(load, tmp_path, damaged.tobytes(), result).stress).all()
