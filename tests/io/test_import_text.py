"""Listings, reports and decks in the layouts that the solvers print."""

from pathlib import Path

import numpy as np
import pytest

from fatigue_desktop.core.errors import CancelledError, InputError
from fatigue_desktop.core.progress import SILENT, Progress
from fatigue_desktop.io.fields.common import scanner
from fatigue_desktop.studies.structure.source import StressSource, load_field

FIXTURES = Path(__file__).parents[1] / "fixtures" / "import"
S = "S.S11 S.S22 S.S33 S.S12 S.S13 S.S23"
PRNSOL = " PRINT S    NODAL SOLUTION PER NODE\n  LOAD STEP=     1  SUBSTEP=     1\n"
HEADER = "    NODE    SX          SY          SZ          SXY         SYZ         SXZ\n"


@pytest.fixture
def load(tmp_path):
    def read(*texts, progress=SILENT):
        paths = [tmp_path / f"{index}.txt" for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        return load_field(StressSource(files=tuple(paths)), progress)

    return read


def table(names, *rows, region="part: A-1", locations=None):
    names = [name.replace("_", " ") for name in names.split()]
    lines = [["Node Label", *names], ["", *(f"@Loc {i}" for i in locations or [1] * len(names))]]
    text = ["".join(f"{cell:>16}" for cell in line) for line in (*lines, *rows)]
    return "\n".join(
        [f"Field Output reported at nodes for {region}\n", *text[:2], "-" * 99, *text[2:], "\n\n"]
    )


def source(step, number=1):
    return f"Source {number}\n---------\n\n   ODB: C:/a.odb\n   Step: {step}\n   Frame: Increment 1\n\n"


@pytest.mark.parametrize("compiled", [False, True])
def test_the_scanner_agrees_with_float(monkeypatch, compiled):
    monkeypatch.setattr(scanner, "COMPILED_FROM", 0 if compiled else 1 << 30)
    scanner._compiled.cache_clear()
    random = np.random.default_rng(3)
    values = random.normal(size=200) * 10.0 ** random.integers(-40, 40, 200)
    words = [format(value, form) for value in values for form in (".5E", ".9e", ".17g")]
    lines = [
        " ".join(words),
        "7-0.1E+007-2.5D-01 0.1-100 1.00000E+0002.00000E+001 -0. .5",
        "",
        "1 2 x",
        "1.2.3",
        "1E",
    ]
    found = scanner.scan("\r\n".join(lines).encode(), SILENT, "")
    assert (found.counts.tolist(), found.words) == ([600, 8, 0, -1, -1, -1], b"1 2 x\n1.2.3\n1E\n")
    expected = [*map(float, words), 7, -1e6, -0.25, 1e-101, 1, 20, 0, 0.5]
    np.testing.assert_allclose(found.values, expected, rtol=5e-16)


def test_a_long_listing_reports_progress_and_stops(load, monkeypatch):
    monkeypatch.setattr(scanner, "_PIECE", 500)
    text, seen = PRNSOL + HEADER + "".join(f"{i:8} {i}.5 2. 3. 4. 5. 6.\n" for i in range(1, 301)), []
    field = load(text, progress=Progress(lambda done, _: seen.append(done)))
    assert field.stress[0, :, 0].tolist() == [i + 0.5 for i in range(1, 301)]
    assert len(set(seen)) > 15 and np.all(np.diff(seen) > -1e-9)
    seen.clear()
    with pytest.raises(CancelledError):
        load(text, progress=Progress(lambda done, _: seen.append(done), lambda: len(seen) > 8))


def test_numbers_after_the_footer_are_not_stresses(load):
    text = "       1 1. 2. 3. 4. 5. 6.\n MAXIMUM VALUES\n NODE 1 1 1 1 1 1\n SET TIME\n 2 9. 9. 9. 9. 9. 9.\n"
    assert load(PRNSOL + HEADER + text).node.tolist() == [1]


def test_a_listing_cut_down_to_its_column_headings(load):
    assert load(HEADER + "  7 -0.1E+002-0.2E+002 3. 4. 5. 6.\n").stress.tolist() == [[[-10, -20, 3, 4, 5, 6]]]


def test_faces_listed_in_separate_files_are_one_case(load):
    text = PRNSOL + "  SHELL NODAL RESULTS ARE AT {}\n" + HEADER + "       1 {} 2. 3. 4. 5. 6.\n\n"
    top, bottom = text.format("TOP", 9.0), text.format("BOTTOM", -9.0)
    field = load(top, bottom)
    assert (field.stress[:, :, 0].tolist(), field.face[1], field.warnings) == ([[9, -9]], "bottom", ())
    assert "Only one shell face" in load(top).warnings[0]


def test_a_triangular_shell_in_presol_has_named_faces(load):
    rows = "".join(f"{node:8} {side}. 0. 0. 0. 0. 0.\n" for side in (1, -1) for node in (1, 2, 3, 3))
    field = load("  ELEMENT=       5        SHELL181\n" + HEADER + rows)
    assert [field.face[row] for row in range(8)] == ["top"] * 4 + ["bottom"] * 4


def test_elist_with_bricks_shells_beams_and_contact_targets(load):
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    nlist = " LIST ALL SELECTED NODES.   DSYS=      0\n  NODE  X  Y  Z  THXY  THYZ  THZX\n"
    nlist += "".join(f"{i:8} {x}. {y}. {z}.  0.00-180.00   0.00\n" for i, (x, y, z) in enumerate(corners, 1))
    elist = """ LIST ALL SELECTED ELEMENTS.  (LIST NODES)
    ELEM MAT TYP REL ESY SEC TSHA        NODES
       1   1   1   1   0   1      1     2     3     4     5     6     7     8
                                 11     0    13    14    15    16    17    18
                                 19    20    21    22
       2   1   2   1   0   1      1     2     3     4     5     6     7     8
       3   2   3   4   5   6      1     2
       4   1   4   1   0   1      1     2     3     3
       5   1   5   1   0   1 QUAD      5     6     7     8
"""
    cells = load(PRNSOL + HEADER + "       1 1. 2. 3. 4. 5. 6.\n\n", nlist, elist).mesh.cells
    assert {kind: rows.tolist() for kind, rows in cells.items()} == {12: [[*range(8)]] * 2, 5: [[0, 1, 2]]}


def test_a_report_with_other_variables_and_coordinates(load):
    names = f"COORD.COOR1 COORD.COOR2 NT11 S.Max._In-Plane {S}"
    field = load(
        table(names, (7, 1.5, 2.5, 20.0, 9.0, 1.0, 2.0, 3.0, 4.0, 6.0, 5.0), region="region: A-1.S355.2")
    )
    assert field.stress.tolist() == [[[1, 2, 3, 4, 5, 6]]]
    assert (field.xyz.tolist(), field.instance[0]) == ([[1.5, 2.5, 0]], "A-1")


def test_a_frame_that_is_appended_again_or_is_a_second_source_is_a_case(load):
    again = [source("Up") + table(S, (7, value, 0, 0, 0, 0, 0)) for value in (5.0, -3.0)]
    assert load("".join(again)).stress[:, 0, 0].tolist() == [5, -3]
    text = (
        source("Up")
        + source("Down", 2)
        + "Loc 1 : Nodal values from source 1\nLoc 2 : Nodal values from source 2\n"
    )
    field = load(text + table("S.S11 S.S22 S.S12 " * 2, (7, 5.0, 0, 0, -3.0, 0, 0), locations="111222"))
    assert (field.cases, field.stress[:, 0, 0].tolist()) == (("Up", "Down"), [5, -3])


def test_beams_beside_solids_are_counted_and_alone_are_refused(load):
    beams = table("S.S11", (8, 1.0), (9, 1.0), region="part: ROD-1")
    assert "2 of beams or trusses" in load(table(S, (7, 1.0, 2, 3, 4, 6, 5)) + beams).warnings[0]
    with pytest.raises(InputError, match="missing stress components"):
        load(beams)


def test_a_chinese_report_and_one_without_its_ruler(load):
    text = table(S, (7, 1.0, 2, 3, 4, 6, 5)).partition("\n\n")[2]
    for variant in (text.replace("Node Label", "节点编号").replace("Loc", "位置"), text.replace("-", "")):
        assert load(variant).stress.tolist() == [[[1, 2, 3, 4, 5, 6]]]


def test_an_appended_csv_report_with_solids_and_shells_joins_its_assembly():
    field = load_field(StressSource(files=(FIXTURES / "two_parts.csv", FIXTURES / "two_parts.inp")))
    assert (field.cases, len(field.nodes)) == (("Up", "Down"), 4)
    assert ["not assessed: 2, such as node 3" in text for text in field.warnings] == [True]
    assert field.stress[0, 0].tolist() == [1100.5, -22.25, 0.375, 12.5, 23.125, -13.75]
    assert (field.instance[5], field.face[5]) == ("BAR-2", "SPOS")
    assert field.stress[1, 5].tolist() == [4402, -89, 0, 50, 0, 0]


def test_sets_of_a_deck_from_ranges_sets_and_elements(load):
    deck = """*NODE, NSET=All, SYSTEM=C
1, 2., 90.
2, 1.,, 3.
** a comment between rows
3, 1., 180., 0.
4,0.,0.,1.D0
*ELEMENT, TYPE=S3R,
 ELSET=Web
1, 1, 2,
3
*ELSET, ELSET=hidden, INTERNAL, GENERATE
1, 1
*NSET, NSET=Odd, GENERATE
1, 4, 2
*NSET, NSET="Weld, left"
Odd, 4
*NSET, NSET=Plate, ELSET=Web
*NSET, NSET=Again, ELSET
hidden
"""
    mesh = load("node,sxx,syy,sxy\n1,1,2,3\n", deck).mesh
    np.testing.assert_allclose(mesh.xyz, [[0, 2, 0], [1, 0, 3], [-1, 0, 0], [0, 0, 1]], atol=1e-12)
    assert {name: mesh.node[rows].tolist() for name, rows in mesh.node_sets.items()} == {
        "All": [1, 2, 3, 4],
        "Odd": [1, 3],
        "Weld, left": [1, 3, 4],
        "Plate": [1, 2, 3],
        "Again": [1, 2, 3],
    }


@pytest.mark.parametrize(
    ("form", "row"),
    [
        (1, " -1 123456789 1.00000E+00-2.00000E+00 3.00000E+00 4.00000E+00 5.00000E+00 6.00000E+00"),
        (1, " -1 1234567891.00000E+000-2.00000E+0003.00000E+0004.00000E+0005.00000E+0006.00000E+000"),
        (0, " -156789 1.00000E+00-2.00000E+00 3.00000E+00 4.00000E+00 5.00000E+00 6.00000E+00"),
    ],
)
def test_frd_fields_that_run_together(load, form, row):
    names = "".join(
        f" -5  {name}         1    4    1    1\n" for name in ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX")
    )
    head = f"    1C\n  100CL  101 1.000000000{1:12}                     0    1           {form}\n"
    head += " -4  STRESS      6    1\n"
    field = load(f"{head}{names}{row}\n -3\n 9999\n")
    assert (field.node[0] % 100_000, field.stress.tolist()) == (56789, [[[1, -2, 3, 4, 5, 6]]])


@pytest.mark.parametrize(
    ("heading", "value", "reserved"),
    [
        *(
            (name, 1.5, True)
            for name in ("scale", "LoadFactor", "SCF", "K_t", "Lastfaktor", "sigma_residual")
        ),
        *((name, 1.5, False) for name in ("von Mises", "Safety factor", "Temperature", "Thickness")),
        *((name, 1.5, False) for name in ("gamma_xy", "Scaled Jacobian", "Auslastungsfaktor")),
        ("Zuschlag", 1.5, True),
        ("scale", "x1.5", True),
        ("scale", "", False),
        ("scale", 1, False),
        ("offset", 0, False),
        ("offset", 1, True),
    ],
)
def test_a_column_that_would_change_the_stresses_is_a_reservation(tmp_path, heading, value, reserved):
    path, names = tmp_path / "a.csv", ("node", "sxx", "syy", "szz", "sxy", "syz", "sxz")
    path.write_text(f"{','.join(names)},{heading}\n1,50,0,0,0,0,0,{value}\n2,60,0,0,0,0,0,{value}\n")
    field = load_field(StressSource(files=(path,)))
    assert field.stress[0, :, 0].tolist() == [50, 60]
    assert [f"'{heading}' is not applied" in text for text in field.warnings] == [True] * reserved
    assert not load_field(StressSource(files=(path,), columns=(*names, "-"))).warnings


@pytest.mark.parametrize("case", ["Weight", "Bolt_preload", "SelfWeight", "load factor 2"])
@pytest.mark.parametrize(("spare", "reserved"), [("mises", 0), ("SEQV", 0), ("ux", 0), ("scale", 1)])
def test_the_name_of_a_case_makes_no_factor_of_its_other_results(tmp_path, case, spare, reserved):
    names = [f"{name}_{own}" for own in (case, "Up") for name in ("sxx", "syy", "szz", "sxy", "syz", "sxz")]
    (path := tmp_path / "a.csv").write_text(f"node,{','.join(names)},{spare}_{case}\n1{',50' * 13}\n")
    field = load_field(StressSource(files=(path,)))
    assert len(field.cases) == 2 and len(field.warnings) == reserved
