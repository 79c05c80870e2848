"""A file of costs as people and spreadsheets save it."""

import gzip
from fractions import Fraction

import networkx
import pytest

from readers.networks import workbook
from sensorproof import InputError, read
from sensorproof.placement.costs import read_costs

CLEAN = "node,cost\n1,1.5\n2,1200\n4,2.25\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "remarks": "node;cost;remark\n1;1,5;pole 3\n2;1200;\n4;2,25;\n",
    "remarks and no header": "1;1,5;pole\n2;1200;\n4;2,25;\n",
    "any order": "Id,Price (EUR),Bus\n7,1.5,1\n8,1200,2\n9,2.25,4\n",
    "other titles": CLEAN.replace("node,cost", "where,outlay"),
    "pandas": ",node,cost\n0,1.0,1.5\n1,2.0,1200\n2,4.0,2.25\n",
    "pandas series": CLEAN.replace("node", ""),
    "title, units and total": "Budget;2026\n\n" + GERMAN.replace("t\n", "t\n-;EUR\n") + "Total;9",
    "currency": 'node,cost\n1,$1.50\n2,"$1,200.00"\n4,$2.25\n',
    "German currency": "1;1,50 €\n2;1.200,00 €\n4;2,25 €\n".encode("cp1252"),
    "commented header": "# cost node\n1.5 1\n1200 2\n2.25 4\n",
    "margins": "".join(f",{line},,\r\n" for line in CLEAN.split()),
    "declared": "sep=;\n" + GERMAN,
    "UTF-16": GERMAN.replace(";", "\t").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "workbook": workbook(A=[["x", "y"]] * 9, B=[["Node", "Cost"], [1, 1.5], [2, 1200], [4, 2.25]]),
}


@pytest.fixture
def costs(tmp_path):
    def costs(content, network="star:4"):
        (path := tmp_path / "c").write_bytes(content.encode() if type(content) is str else content)
        return read_costs(read(network), path)

    return costs


@pytest.mark.parametrize("form", SAME)
def test_saved_forms_give_the_same_costs(form, costs):
    assert costs(SAME[form]) == (Fraction(3, 2), 1200, 1, Fraction(9, 4))


@pytest.mark.parametrize("text", ["#2 Fan,3\nBus 1,4\n", "node cost\nBus 1 4\n#2 Fan 3\n"])
def test_names_with_spaces_and_hashes(text, costs):
    assert costs(text, networkx.Graph([("#2 Fan", "Bus 1")])) == (3, 4)


def test_what_is_skipped_is_said(costs, caplog):
    costs("Budget\n" + CLEAN + "Total,9\n")
    assert "title: Budget" in caplog.text and "skipped line 6: Total" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("node,cost\n1,1,5\n", "line 2 has 3 cells under 2 titles"),
        ("node,cost\n1,\n2,3\n", "line 2: expected a node and its cost"),
        ('1,"1,200"\n2,3\n', "could have decimals or thousands"),
        ("1,$2\n2,€3\n", "several currencies"),
        ("node,old cost,new cost\n1,2,3\n", "unclear which column"),
        ("node,cost\nnine,cheap\n1,2\n", "nine"),
        ("node,cost\n", "holds no costs"),
    ],
)
def test_refusals(text, cause, costs):
    with pytest.raises(InputError, match=cause):
        costs(text)
