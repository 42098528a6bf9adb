"""Counting the hot spots or a part of the model alone."""

from dataclasses import replace

import numpy as np
import pytest

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Mesh
from fatigue_desktop.report.service.tables import group_table, verdict
from fatigue_desktop.studies.diagram import Diagram
from fatigue_desktop.studies.service.run import prepare
from fatigue_desktop.studies.sn_curve import SnCurve
from fatigue_desktop.studies.structure.study import Group
from tests.service_reference import request_and_field, write_inputs

DIAGRAM = Diagram(fatigue_limit=150, tensile_strength=900)


def inputs(seed=0, nodes=300):
    random = np.random.default_rng(seed)
    stress = random.normal(size=(3, nodes, 6)) * random.uniform(0.2, 4, (nodes, 1)) ** 2
    return stress, random.normal(size=(80, 3))


def run(request, field, **changes):
    return prepare(replace(request, service=request.service.replace(**changes)), field).run()


@pytest.mark.parametrize("design_life", [None, 1.0, 3e4, 1e7])
@pytest.mark.parametrize("kind", ["plain", "mean", "faces", "crowded"])
def test_hot_spots_alone_give_the_verdict_of_the_whole_count(tmp_path, kind, design_life):
    curve = SnCurve(mean_correction=kind == "mean")
    request, field = request_and_field(tmp_path, *inputs(), reduction="critical-plane", curve=curve)
    sections = (request.service.sections[0].replace(length=1.0),)
    service = request.service.replace(sections=sections, design_life=design_life)
    request = replace(request, service=service, diagram=DIAGRAM)
    if kind == "faces":
        field = replace(field, node=field.node // 2, element=field.node)
    if kind == "crowded":  # The worst nodes hide each other, so the hot spots reach far down.
        xyz = np.column_stack([1 / np.abs(field.stress).max(axis=(0, 2)), np.zeros((300, 2))])
        field = replace(field, mesh=Mesh(field.node, xyz))
    whole, quick = run(request, field), run(request, field, hot_spots_only=True)
    exact = ~quick.bounded
    assert kind == "crowded" or quick.bounded.sum() > 10
    assert np.array_equal(quick.hot_spots, whole.hot_spots) and exact[whole.hot_spots].all()
    assert np.array_equal(quick.damage[exact], whole.damage[exact]) and (quick.damage >= whole.damage).all()
    assert np.array_equal(quick.usage > 1, whole.usage > 1)
    assert np.array_equal(quick.missed.rows, whole.missed.rows) and exact[whole.missed.rows].all()
    assert (verdict(quick).status, quick.warnings) == (verdict(whole).status, whole.warnings)
    assert ("Not counted in full" in verdict(quick).text) == quick.bounded.any()
    assert ("estimated" in verdict(quick).text) == (kind == "mean")
    assert np.array_equal(quick.columns()["upper_bound"], quick.bounded)


def test_a_part_of_the_model_gives_no_pass(tmp_path):
    stress, channels = inputs(nodes=20)
    request, field = request_and_field(tmp_path, stress[:1], channels[:, :1])
    sections = (request.service.sections[0].replace(length=1.0),)
    group = Group(name="Weld", ids="1-5", diagram=DIAGRAM, sn_curve=SnCurve())
    request = replace(
        request, service=request.service.replace(sections=sections, design_life=1), groups=(group,)
    )
    field = replace(field, mesh=Mesh(field.node, np.eye(20, 3), node_sets={"Toe": np.arange(5)}))
    whole = run(request, field)
    assert not verdict(whole).reservations
    assert verdict(whole).status == verdict(run(request, field, only="1-20")).status == "pass"
    for only in ("Weld", "Toe", "1-5"):
        part = run(request, field, only=only)
        assert np.array_equal(part.damage[:5], whole.damage[:5]) and np.isnan(part.damage[5:]).all()
        assert verdict(part).status == "info" and "leaves 15 nodes unchecked" in part.warnings[0]
        accepted = replace(verdict(part), reasons=dict.fromkeys(part.warnings, "Agreed"))
        assert accepted.status == "info" and accepted.text.startswith("No verdict on the whole model")
        assert "Not assessed: 15 not counted." in accepted.text
        assert list(group_table(part).columns["Nodes"]) == [0, 5]
    for only, words in (("Welds", "Other nodes, Weld, Toe"), ("99", "no node")):
        with pytest.raises(InputError, match=words):
            run(request, field, only=only)


def test_the_command_counts_every_node_for_a_file_alone(cli, tmp_path):
    model, history = write_inputs(tmp_path, *inputs())
    words = ("damage", model, "--history", history, "--detail-category", 71, "--json")
    planes, out = (*words, "--reduction", "critical-plane"), ("--out", tmp_path / "nodes.npz")
    quick, whole = cli(*planes), cli(*planes, *out).json
    assert "Not counted in full" in quick.err and quick.json["bounded"] > 100
    assert quick.json | {"bounded": 0} == whole
    assert (
        cli(*planes, *out, "--hot-spots-only").json["bounded"] == np.load(out[1])["upper_bound"].sum() > 100
    )
    assert "no effect" in cli(*words, "--hot-spots-only").err
    assert "297 nodes unchecked" in " ".join(cli(*words, "--only", "1-3").json["reservations"])


@pytest.mark.parametrize("suffix", [".npz", ".csv"])
def test_a_comparison_does_not_take_bounds_for_damage(cli, tmp_path, suffix):
    model, history = write_inputs(tmp_path, *inputs())
    words = ("damage", model, "--history", history, "--detail-category", 71, "--reduction", "critical-plane")
    whole, quick = tmp_path / f"whole{suffix}", tmp_path / f"quick{suffix}"
    cli(*words, "--out", whole)
    bounded = cli(*words, "--out", quick, "--hot-spots-only", "--json").json["bounded"]
    texts = [text for text in cli("compare", whole, quick, "--json").json["reservations"] if "bound" in text]
    assert len(texts) == 1 and f"after has only an upper bound of the damage at {bounded} nodes" in texts[0]
