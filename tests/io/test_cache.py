"""The cache gives what the work would, or nothing."""

import hashlib
import os
import shutil
import threading
from concurrent.futures import Future
from pathlib import Path

import numpy as np
import pytest

from fatigue_desktop.core import progress
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.core.reservations import Advice
from fatigue_desktop.io import consulted, fingerprint
from fatigue_desktop.io.cache import entry, folder, keeping, values, version
from fatigue_desktop.report.scene import surface
from fatigue_desktop.report.scene.contour import Cut
from fatigue_desktop.studies.endurance import kept as endurance
from fatigue_desktop.studies.examples import sample_of
from fatigue_desktop.studies.structure import source
from fatigue_desktop.studies.structure.study import Group
from fatigue_desktop.studies.welds import reading
from fatigue_desktop.studies.welds.study import Welds
from tests.failing_system import full_disk, posix_only
from tests.io.solver_files import load, op2
from tests.same_values import assert_same
from tests.weld_models import rib_field

FIXTURES = Path(__file__).parents[1] / "fixtures"
TABLE = "node,sxx,syy,szz,sxy,syz,sxz\n1,{},2,3,4,5,6\n"
GRIDS = "".join(f"GRID,{n},,{n}.,{n * n}.,{n**3}.\n" for n in range(1, 5))


@pytest.fixture(autouse=True)
def keep_all(monkeypatch):
    monkeypatch.setattr(keeping, "LEAST_SECONDS", 0)
    monkeypatch.setattr(folder, "_LEFT_FREE", 0)
    monkeypatch.delenv(folder.LIMIT_VARIABLE, raising=False)


def counting(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(1) or real(*given))
    return calls


@pytest.fixture
def reads(monkeypatch):
    return counting(monkeypatch, source, "load_cases")


def entries():
    keeping.finish_writing()
    return sorted(folder.entries_folder().glob("*"))


def recalled(number, size=10):
    """Whether this result came from the cache."""
    made = []
    found = keeping.kept("test", (number,), lambda: made.append(1) or np.full(size, number, float), SILENT)
    keeping.finish_writing()
    assert found.tolist() == [number] * size
    return not made


@pytest.mark.parametrize(
    "names", ["solvers/mixed.frd solvers/mixed.inp", "import/two_parts.rpt", "solvers/incs.frd"]
)
def test_a_field_comes_back_the_same_without_being_read(reads, names):
    files = [FIXTURES / name for name in names.split()]
    first = load(*files)
    assert_same(load(*files), first)
    assert len(reads) == 1
    assert load(*files, unit="kPa").stress.max() == pytest.approx(first.stress.max() / 1000)


@pytest.mark.parametrize("piece", [16, 1 << 20])
def test_every_kind_of_value_survives(monkeypatch, piece):
    monkeypatch.setattr(entry, "_PIECE", piece)
    fixed = np.arange(6.0).reshape(2, 3).T
    fixed.flags.writeable = False
    records = np.ones(2, [("damage", float), ("normal", float, 3)])
    value = (
        "a\udce9",
        Advice("b"),
        [None, True, 1, np.inf],
        {3: np.float32(0.1)},
        fixed,
        records,
        np.empty((0, 3)),
    )
    keeping.kept("test", (), lambda: value, SILENT)
    found = keeping.kept("test", (), lambda: None, SILENT)
    assert_same(found, value)
    assert (found[4].flags.writeable, found[4].flags.f_contiguous, found[5].flags.writeable) == (
        False,
        True,
        True,
    )


def test_an_entry_cannot_name_anything_but_the_products_data():
    for name in (
        "subprocess:Popen",
        "fatigue_desktop.io.own_process:start",
        "fatigue_desktop.io.atomic:Path",
    ):
        with pytest.raises(values.NotStorableError):
            values.decoded(["object", name, {}], [], values.Arguments())


def test_new_content_is_read_although_size_and_time_are_the_same(tmp_path):
    path = tmp_path / "a.csv"
    for stress in (1, 7):
        path.write_text(TABLE.format(stress))
        os.utime(path, (1e9, 1e9))
        assert load(path).stress[0, 0, 0] == stress
        assert len(entries()) == 1


def test_every_byte_of_a_file_in_pieces_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(consulted, "_BLOCK", 3)
    monkeypatch.setattr(consulted, "_PIECE", 8)
    path, states = tmp_path / "a", set()
    contents = [b"", bytes(16), bytes(21), *(bytes(at) + b"1" + bytes(20 - at) for at in range(21))]
    for content in contents * 2:
        path.write_bytes(content)
        states.add(consulted.state_of(str(path)))
    assert len(states) == len(contents)


def test_jobs_share_a_pass_over_a_file_only_while_it_lasts(monkeypatch):
    joined, passes, answers = threading.Event(), [], []
    other = threading.Thread(target=lambda: answers.append(consulted.shared_state_of("a")))

    def state_of(_):
        passes.append(1)
        if len(passes) == 1:
            other.start()
            assert joined.wait(30)
        return len(passes)

    result = Future.result
    monkeypatch.setattr(Future, "result", lambda future: joined.set() or result(future))
    monkeypatch.setattr(consulted, "state_of", state_of)
    answers.append(consulted.shared_state_of("a"))
    other.join()
    assert (*answers, consulted.shared_state_of("a")) == (1, 1, 2)


def test_a_deck_that_appears_changes_or_goes_is_noticed(tmp_path, reads):
    results, deck, grids = tmp_path / "a.op2", tmp_path / "a.bdf", tmp_path / "parts" / "grids.inc"
    results.write_bytes(op2())

    def first_x():
        keeping.finish_writing()
        mesh = load(results).mesh
        keeping.finish_writing()
        return mesh and mesh.xyz[0, 0]

    assert first_x() is None
    deck.write_text("BEGIN BULK\nINCLUDE 'parts/grids.inc'\n")
    assert first_x() is None
    assert type(load(results).warnings[0]) is Advice and len(reads) == 2
    (tmp_path / "grids.inc").write_text(GRIDS)
    assert first_x() == 1
    grids.parent.mkdir()
    grids.write_text(GRIDS.replace(",,1.,", ",,8.,"))
    assert first_x() == 8
    grids.write_text(GRIDS.replace(",,1.,", ",,9.,"))
    assert first_x() == 9
    deck.unlink()
    assert first_x() is None


def test_a_deck_that_appears_beside_an_frd_is_noticed(tmp_path):
    before = load(results := Path(shutil.copy(FIXTURES / "solvers" / "ring_local.frd", tmp_path)))
    assert entries()
    shutil.copy(FIXTURES / "solvers" / "ring_local.inp", tmp_path)
    assert not np.array_equal(load(results).stress, before.stress)


@pytest.mark.parametrize("age", [0, 1000])
def test_nothing_is_kept_of_a_file_that_changed_during_the_work(tmp_path, age, monkeypatch):
    path = tmp_path / "a.txt"
    path.write_text("1")
    os.utime(path, (path.stat().st_mtime - age,) * 2)
    if not age:
        stamp = consulted._stamp(str(path))
        monkeypatch.setattr(consulted, "_stamp", lambda _: stamp)  # As a coarse clock would have it.
    keeping.kept("test", (path,), lambda: path.write_text("2"), SILENT)
    assert not entries()


def test_nothing_is_kept_of_an_array_that_changed_or_of_unknown_files():
    array = np.zeros(3)
    keeping.kept("test", (array,), lambda: array.fill(1), SILENT)
    keeping.kept("test", (), consulted.consult_unknown_files, SILENT)
    assert not entries()


def test_any_damage_to_an_entry_has_it_computed_again():
    assert not recalled(1) and recalled(1)
    whole = (path := entries()[0]).read_bytes()
    flipped = (whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(0, len(whole), 13))
    for damaged in (b"", whole[:50], whole[:-1], whole[8:], *flipped):
        path.write_bytes(damaged)
        assert not recalled(1)
    assert recalled(1) and not recalled(2)
    shutil.copy(path, next(other for other in entries() if other != path))
    assert not recalled(2)


def test_other_code_finds_nothing(monkeypatch):
    recalled(1)
    monkeypatch.setattr(version, "_digest", lambda: "another release")
    assert not recalled(1) and recalled(1)
    monkeypatch.setattr(version, "STARTED", 0)  # The source is then newer than the process.
    assert not recalled(1)


def test_the_entry_used_longest_ago_makes_room(monkeypatch):
    monkeypatch.setenv(folder.LIMIT_VARIABLE, "0.00002")
    for number in (1, 2):
        recalled(number, 1000)
    for path in entries():
        os.utime(path, (1e9, 1e9))
    assert recalled(1, 1000) and not recalled(3, 1000) and not recalled(4, 9000)
    assert folder.used_bytes() <= 20_000
    assert recalled(1, 1000) and recalled(3, 1000) and not recalled(2, 1000)
    monkeypatch.setenv(folder.LIMIT_VARIABLE, "0")
    assert not recalled(2, 1000)


@posix_only
def test_a_cache_that_cannot_be_written_stops_nothing(user_home):
    with full_disk(20):
        assert not recalled(1)
    assert not entries()
    shutil.rmtree(user_home / "cache")
    (user_home / "cache").touch()
    assert not recalled(1) and not recalled(1)


def test_the_command_shows_and_clears_it(cli, user_home):
    recalled(1)
    shown = cli("cache", "--json").json
    assert Path(shown["folder"]).is_relative_to(user_home) and shown["bytes"] > 80
    assert cli("cache", "--clear", "--json").json["freed"] == shown["bytes"]
    assert not recalled(1)


def test_an_assessment_is_recalled_only_for_the_same_inputs(tmp_path, monkeypatch):
    runs, listed = counting(monkeypatch, endurance, "assess"), tmp_path / "ids.txt"
    listed.write_text("7381")
    study = sample_of("bogie").without_service()
    study = study.replace(groups=(*study.groups, Group(name="Left out", file=listed)))
    first, again = endurance.run(study), endurance.run(study)
    assert_same(again, first)
    assert len(runs) == 1 and again.main.method is first.main.method
    listed.write_text("7382")
    assert endurance.run(study).hot_spots[0] != first.hot_spots[0]
    endurance.run(study.replace(constant_ratio=not study.constant_ratio))
    assert len(runs) == 3


def test_recalled_seams_give_the_same_stations(monkeypatch):
    surveys, field = counting(monkeypatch, reading, "survey"), rib_field()
    first = reading.read(Welds(), field)
    again = reading.read(Welds(), field)
    assert_same((again.survey, again.stress, again.warnings), (first.survey, first.stress, first.warnings))
    assert len(surveys) == 1 and len(first.state)


def test_the_window_recalls_the_surface_of_an_uncut_model(monkeypatch):
    searches, field = counting(monkeypatch, surface, "_triangles"), rib_field()
    first, again = (Cut().surface(field, np.zeros(len(field.nodes)), SILENT) for _ in range(2))
    assert_same(again, first)
    assert len(searches) == 1


def test_a_recalled_hash_follows_the_content(tmp_path, monkeypatch):
    hashings, path = counting(monkeypatch, fingerprint, "sha256_of"), tmp_path / "a.csv"
    for content in (b"1", b"1", b"2"):
        path.write_bytes(content)
        os.utime(path, (1e9, 1e9))
        assert fingerprint.recalled_sha256_of(path) == hashlib.sha256(content).hexdigest()
        keeping.finish_writing()
    assert len(hashings) == 2


def test_a_long_step_says_how_long_it_will_take(monkeypatch):
    clock, texts = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: clock[0])
    step = Progress(lambda _, text: texts.append(text)).part(0.1, 0.2).timed().part(0, 0.5).timed()
    for clock[0], done in ((1, 0.001), (100, 0.002), (160, 0.2), (220, 0.4), (280, 0.6), (340, 0.8)):
        step(done, "Counting")
    assert (texts[0], texts[-1]) == ("Counting", "Counting · about 6 min left")
