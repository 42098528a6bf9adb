import numpy as np
import polars as pl
import pytest

from fatigue_desktop.studies.library import Library
from tests.service_reference import ASTM, eurocode_damage, field_damage, write_inputs


@pytest.fixture
def astm(tmp_path):
    """The command for 20 and 1 MPa along x times the history of ASTM E1049."""
    (tmp_path / "unit.csv").write_text("node,sxx,syy,szz,sxy,syz,sxz\n7,20,0,0,0,0,0\n9,1,0,0,0,0,0\n")
    (tmp_path / "astm.csv").write_text("time,F\n" + "".join(f"{t},{load}\n" for t, load in enumerate(ASTM)))
    return "damage", tmp_path / "unit.csv", "--history", tmp_path / "astm.csv"


def test_the_plain_command_gives_the_textbook_damage(cli, astm, tmp_path):
    assert cli(*astm, "--detail-category", 100, "--out", tmp_path / "d.csv").code == 0
    written = pl.read_csv(tmp_path / "d.csv")
    expected = eurocode_damage([60, 80, 120, 160, 180], np.array([0.5, 1.5, 0.5, 1, 0.5]), 100)
    assert written.columns[:2] == ["node", "damage"] and written["node"].to_list() == [7, 9]
    assert written["damage"].to_list() == pytest.approx([expected, 0], rel=1e-12)
    closed = cli(*astm, "--detail-category", 100, "--residue", "closed", "--json").json
    assert closed["damage"] == pytest.approx(eurocode_damage([60, 80, 140, 180], 1, 100))
    assert (closed["life_km"], closed["skipped"], closed["status"]) == (None, 1, "info")


def test_several_channels(cli, tmp_path):
    random = np.random.default_rng(2)
    stress, channels = 15 * random.normal(size=(4, 20, 6)), random.normal(size=(300, 4))
    model, history = write_inputs(tmp_path, stress, channels)
    assert (
        cli("damage", model, "--history", history, "--detail-category", 90, "--out", tmp_path / "d.npz").code
        == 0
    )
    np.testing.assert_allclose(
        np.load(tmp_path / "d.npz")["damage"], field_damage(stress, channels, 90), 1e-8
    )


def test_basquin_with_a_diagram_and_a_life_in_km(cli, astm):
    words = "--stress-range 100 --cycles 1e6 --slope 4 --fatigue-limit 150 --tensile-strength 500"
    words += " --residue closed --length 2 --repeats 50 --allowable-damage 0,5"
    words += " --design-life 1e4 --unit-load unit=2 --json"
    found = cli(*astm, *words.split()).json
    cycles = ((30, -5), (40, 10), (70, 5), (90, 5))
    each = sum((size / (1 - max(mean, 0) / 500) / 100) ** 4 / 1e6 for size, mean in cycles)
    assert (found["damage"], found["life_km"]) == pytest.approx((50 * each, 0.5 * 2 / each))
    assert found["status"] == "pass" and found["length_km"] == 100


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "Give an S-N curve"),
        ("--detail-category 0", "detail category"),
        ("--detail-category 71 --slope 4", "--slope"),
        ("--detail-category 71 --repeats 1 --repeats 2", "--repeats"),
        ("--detail-category 71 --repeats 0.5", "repeats"),
        ("--detail-category 71 --unit-load other=2", "no case 'other'"),
        ("--detail-category 71 --unit-load unit=0", "zero"),
        ("--detail-category 71 --exclude 1-9", "every node"),
        ("--detail-category 71 --history absent.csv", "absent.csv"),
        ("--sn-curve sn-parent-illustrative", "needs a diagram"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, astm, tmp_path, words, cause):
    outcome = cli(*astm, *words.split(), "--out", tmp_path / "d.csv")
    assert outcome.code == 2 and cause in outcome.err and not (tmp_path / "d.csv").exists()


def test_the_history_is_not_overwritten(cli, astm):
    assert "overwrite" in cli(*astm, "--detail-category", 71, "--out", astm[-1]).err


def test_a_fitted_curve_goes_into_the_library_and_into_a_count(cli, astm, tmp_path):
    # Two tests a level, 0.2 decades either side of N = 2e6·(100/Δσ)^4.
    rows = [
        f"{size / 2},{2e6 * (100 / size) ** 4 * 10**miss}\n" for size in (100, 200) for miss in (-0.2, 0.2)
    ]
    (tmp_path / "tests.csv").write_text("amplitude (MPa),cycles\n" + "".join(rows))
    words = ("--survival", 90, "--save", "Rig", "--out", tmp_path / "fit.svg", "--json")
    fit = cli("sn-fit", tmp_path / "tests.csv", *words).json
    design = 100 * 10 ** (-1.2815516 * 0.2 / 4)
    assert [fit[key] for key in ("slope", "scatter", "stress_range")] == pytest.approx([4, 0.2, design])
    assert Library().get("Rig", "sn-curve").values["kind"] == "basquin" and (tmp_path / "fit.svg").exists()
    found = cli(*astm, "--sn-curve", "Rig", "--residue", "closed", "--json").json
    assert found["damage"] == pytest.approx(sum((size / design) ** 4 / 2e6 for size in (60, 80, 140, 180)))
