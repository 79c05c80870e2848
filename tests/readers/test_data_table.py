"""The one reader of side tables, on records as loggers and spreadsheets save them."""

import gzip

import numpy
import pytest

from readers.networks import workbook
from sensorproof.model.errors import InputError
from sensorproof.readers.data_table import read_table, text_table
from sensorproof.readers.tables import blocks

HEADER = ["time", "u", "18", "33"]
VALUES = [[k / 8, (-1) ** k, k * 1.125, 1e-7 * k] for k in range(60)]
ROWS = "".join(",".join(map(str, row)) + "\n" for row in VALUES)
CLEAN = "time,u,18,33\n" + ROWS
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SAME = {
    "clean": CLEAN,
    "semicolons": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "quoted decimal commas": "".join('"' + r.replace(";", '","') + '"\n' for r in GERMAN.split()),
    "settings above": "Logger 7\nRate,8\nSite,North,Bay,4\n\n" + CLEAN,
    "units": CLEAN.replace("\n", "\ns,pu,rad,rad\n", 1),
    "commented header": "# made today\n# " + CLEAN,
    "commented header with commas": "# time,u,18,33\n" + ROWS.replace(",", " "),
    "joined": CLEAN.replace("\n2.0,", "\ntime,u,18,33\n2.0,"),
    "delimiter at the end": CLEAN.replace("\n", ",\r\n"),
    "a total": CLEAN + "Total,0,1,2\n",
    "old line ends": CLEAN.replace("\n", "\r"),
    "UTF-16": GERMAN.encode("utf-16"),
    "Windows-1252": ("Zürich\n" + GERMAN).encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "workbook": workbook(About=[["Run 7"]], Data=[["Run 7"], [], HEADER, *VALUES]),
}


@pytest.mark.parametrize("block", [2**20, 400])
@pytest.mark.parametrize("form", SAME)
def test_saved_forms_give_the_same_numbers(form, block, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block)
    content = SAME[form]
    (path := tmp_path / "log").write_bytes(content.encode() if type(content) is str else content)
    table = read_table(path)
    assert table.header == HEADER
    assert numpy.allclose(table.floats(range(4)), VALUES, rtol=1e-15, atol=0)


def test_timestamps_gaps_and_lines():
    table = text_table(
        "Rate;10\nStamp;u;a\n01.02.2026 10:00:00,1;;1.250,5\n\n01.02.2026 10:00:00,2;1;n/a\n"
    )
    assert (table.header, list(table.lines)) == (["Stamp", "u", "a"], [3, 5])
    assert table.column(0)[1] == "01.02.2026 10:00:00,2"
    assert numpy.array_equal(table.floats([2, 1]), [[1250.5, numpy.nan], [numpy.nan, 1]], True)


def test_a_caller_can_name_the_header():
    table = text_table("1,2,3\nt,u,a\nx,y,z\n0,1,2\n", is_header=lambda row: "t" in row)
    assert (table.header, table.units, table.rows()) == ([*"tua"], [*"xyz"], [[*"012"]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "9,1,ERR,0\n", "line 62: 'ERR' is no number"),
        (CLEAN + "9,1,1_0,0\n", "line 62: '1_0' is no number"),
        (CLEAN + "9,1,0,5,0\n", "line 62 has 5 cells under 4 titles"),
        ("a\tb\tc\n1\t2\t1,234\n", "line 2: '1,234' could have decimals or thousands"),
    ],
)
def test_errors_name_the_line_in_any_block(text, message, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 400)
    with pytest.raises(InputError, match=message):
        text_table(text).floats([2])


def test_a_formula_that_was_never_computed_is_no_gap(tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(workbook(A=[["t", "u"], [0, 1], [1, "=B2*2"]]))
    assert read_table(path).floats([0]).tolist() == [[0], [1]]
    with pytest.raises(InputError, match="row 3: a formula has no saved value"):
        read_table(path).floats([1])
