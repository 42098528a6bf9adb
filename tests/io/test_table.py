import pytest
import xlsxwriter

from fatigue_desktop.core.errors import CancelledError, InputError
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io.table import parse_table, pasted_cells, read_table

CLEAN = "time,load\n1,1200.5\n2,-0.25\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r").encode(),
        ("载荷时间历程\r\n\r\n" + CLEAN.replace("\n", "\r\n")).encode("gbk"),
        ("Prüfung\nRows,2\n" + CLEAN).encode("cp1252"),
        "TIME;Load [kN]\n1;1.200,5\n\n2;−0,25\n;\n".encode(),
        "time;load\n1;1\u00a0200,5\n2;-0,25\n".encode(),
        b"time,load\ns,kN\n1, 1.2005D+03 \n2,-.25\n",
        b'"time", "load"\n"1", "1,200.5"\n"2", "-0.25"\n',
        b"# time load\n  1   1200,5\n# pause\n  2 \t -0,25  \n",
        b"sep=;\ntime;load;\n1;1200.5;\ntime;load\n2;-0.25;\n",
    ],
)
def test_files_as_people_save_them(tmp_path, data):
    (tmp_path / "a.csv").write_bytes(data)
    table = read_table(tmp_path / "a.csv")
    assert table.numbers(table.find("time")).tolist() == [1, 2]
    assert table.numbers(table.find("load")).tolist() == [1200.5, -0.25]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n\n3,x\n", "line 4, column 'b': 'x'"),
        ("a,b\n1,nan\n3,4\n", "line 2, column 'b'"),
        ("a,b\n1,2\n3\n", "line 3.*empty"),
        ("a,b\n1,2\n3,4\n5,6\n7,8,9\n", "line 5: more cells"),
        ("a\tb\n1\t1,234\n", "thousands"),
        ("a;b\n0,5;1.234\n", "thousands"),
        ('a,b\n1,2\n3,"4\n', "line 3.*quotation"),
        ("a,b\n", "no data rows"),
        ("1,5\n2,5\n", "decimal comma"),
        ("1" * 1_100_000, "longer than the limit"),
    ],
    ids=range(10),
)
def test_refusals_name_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_table(text).numbers(1)


@pytest.mark.parametrize("row", ["{},0.5", "{};0,5", " {}   0.5 "])
def test_large_tables_keep_values_and_lines(tmp_path, row):
    text = row.format("a").replace("0.5", "b").replace("0,5", "b") + "\n\n"
    text += "".join(row.format(i) + "\n" for i in range(40_000))
    table = parse_table(text)
    assert (table.numbers(1).sum(), table.ids(0)[-1], table.line(39_999)) == (20_000, 39_999, 40_002)
    with pytest.raises(InputError, match="line 40003, column 'a'"):
        parse_table(text + row.format("x") + "\n").numbers(0)
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(CancelledError):
        read_table(tmp_path / "a.txt", Progress(cancelled=lambda: True))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("수직 하중", "cp949"),
        ("곡선", "cp949"),
        ("工况一", "gbk"),
        ("垂向载荷", "gbk"),
        ("上下荷重", "cp932"),
        ("Кривая", "cp1251"),
        ("Größe", "cp1252"),
        ("Déraillé “A”", "cp1252"),
    ],
)
def test_names_in_windows_code_pages(tmp_path, name, encoding):
    (tmp_path / "a.csv").write_bytes(f"case,load\n{name},1\n".encode(encoding))
    assert read_table(tmp_path / "a.csv").texts(0) == [name]


def test_a_western_byte_in_utf8_text(tmp_path):
    (tmp_path / "a.csv").write_bytes("case,load\nÜbergänge öfter größer,1\n".encode() + b"T\xfcr,2\n")
    assert read_table(tmp_path / "a.csv").texts(0) == ["Übergänge öfter größer", "Tür"]


def test_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Read me")
        sheet = book.add_worksheet("Data")
        for index, row in enumerate([["time", "load (kN)"], [1, 1.234], [2, "0,5"]], 2):
            sheet.write_row(index, 0, row)
    table = read_table(tmp_path / "a.xlsx")
    assert (table.numbers(1).tolist(), table.units[1], table.line(0)) == ([1.234, 0.5], "kN", 4)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("1,5", [["1,5"]]),
        ("1,5\r\n2,25\r\n", [["1,5"], ["2,25"]]),
        ("Case\tLoad\nLeft curve\t1,200.5\n", [["Case", "Load"], ["Left curve", "1200.5"]]),
        ("1.5,2\n3,4.5", [["1.5", "2"], ["3", "4.5"]]),
        ("0 150\n400 0", [["0", "150"], ["400", "0"]]),
        ("Left curve", [["Left curve"]]),
        ("", []),
    ],
)
def test_pasted_cells(text, cells):
    assert pasted_cells(text) == cells
