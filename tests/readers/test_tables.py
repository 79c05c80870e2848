"""Edge lists and matrices as people save them."""

from fractions import Fraction

import pytest

from readers.networks import weights, workbook
from sensorproof.model.errors import InputError

CLEAN = "source,target,weight\n1,2,0.5\n2,3,1250.25\n2,4,2\n4,5,3\n"
ROWS = CLEAN.partition("\n")[2]
EXPECTED = {"1-2": Fraction(1, 2), "2-3": Fraction(5001, 4), "2-4": 2, "4-5": 3}

SAME = {
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": ROWS.replace(",", " ").replace(".", ","),
    "quoted decimal commas": 'from,to,weight\n1,2,"0,5"\n2,3,"1.250,25"\n2,4,2\n4,5,3',
    "grouped thousands": CLEAN.replace("1250.25", '"1,250.25"'),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "padding tabs": "1\t\t2\t0.5\n2\t3\t\t1250.25\n2\t4\t2\n4\t5\t3",
    "tabs and spaces": "1 2\t0.5\n2\t3 1250.25\n  2   4 2\n4\t5\t3",
    "padded cells": CLEAN.replace(",", " ,\t"),
    "header in any case": "FROM Bus,To_Bus,Weight [S]\n" + ROWS,
    "unknown header": "left,right,stiffness\n" + ROWS,
    "header in a comment": "# to from weight\n" + ROWS.replace(",", " "),
    "columns in any order": "Weight,Id,Target,Source\n0.5,a,2,1\n1250.25,b,3,2\n2,c,4,2\n3,d,5,4",
    "title": "Feeder 7, as built\n\n" + CLEAN,
    "padded title": "Feeder 7,,\n,,\n" + CLEAN,
    "title and no header": "Feeder 7\n" + ROWS,
    "title above spaces": "The lines of my feeder\n" + ROWS.replace(",", " "),
    "counts above the rows": "5 4\n" + ROWS.replace(",", " "),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "blank margins": "".join(f",{line},,\n" for line in CLEAN.split()),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
    "1.0 for node 1": "1.0,2.0,0.5\n2,3.00,1250.25\n2.0,4,2\n4E+00,5,3",
    "comments": "% a\n1 2 0.5 # b\n// c\n2 3 1250.25\n2 4 2\n4 5 3\n# d",
    "joined files": CLEAN.replace("2,4", "source,target,weight\n2,4"),
    "units and totals": "from,to,weight\n-,-,[S]\n" + ROWS + "Total,,1255.75",
    "pandas index": ",source,target,weight\n0,1,2,0.5\n1,2,3,1250.25\n2,2,4,2\n3,4,5,3",
    "R row names": '"from" "to" "w"\n"1" 1 2 0.5\n"2" 2 3 1250.25\n"3" 2 4 2\n"4" 4 5 3',
    "Markdown": "|u|v|w|\n|--|--|--|\n|1|2|0.5|\n|2|3|1250.25|\n|2|4|2|\n|4|5|3|",
    "arrows": "1 -- 2 0.5\n2 -- 3 1250.25\n2 -- 4 2\n4 -- 5 3",
    "reactances": "fbus,tbus,r,x,status\n1,2,9,2,1\n2,3,9,4/5001,1\n2,4,9,.5,1\n"
    "4,5,9,1/3,1\n1,5,9,1,0",
}  # fmt: skip


@pytest.mark.parametrize("form", SAME)
def test_saved_forms_give_the_clean_result(form, load):
    network = load(SAME[form], "net.csv")
    assert weights(network) == EXPECTED
    assert sorted(network.nodes) == list("12345")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'from,to\nGenève,"Zürich, Nord"\n"Zürich, Nord",St. Gallen\n',
        "Genève;Zürich, Nord\r\nZürich,\xa0Nord;St. Gallen\r\n",
        'Genève "Zürich, Nord"\r"Zürich, Nord" "St. Gallen"',
    ],
)
def test_names_stay_as_written(text, encoding, load):
    network = load(text.encode(encoding))
    assert network.nodes == ("Genève", "Zürich, Nord", "St. Gallen")
    assert any("Windows-1252" in note for note in network.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("u v\nv w", "u v w"),
        ("node1,node2\nnode3,node4", "node1 node2 node3 node4"),
        ("source,target\nsource,a\na,target", "source a target"),
        ("sub,1\n1,2\n2,3", "sub 1 2 3"),
        ("1.0 1.1\n1.1 1.10", "1.0 1.1 1.10"),
        ("007,7\n7,1e3", "007 7 1e3"),
        ("1 2\n2 3", "1 2 3"),
        ("#1,#2\n#2,#3", "#1 #2 #3"),
        ("a,NA\nNA,b", "a NA b"),
    ],
)
def test_edges_that_look_like_something_else(text, nodes, load):
    assert load(text).nodes == tuple(nodes.split())


def test_order_and_orientation_are_those_of_the_first_appearance(load):
    network = load("c b\na b\nb c\nd d")
    assert (network.nodes, network.edges) == (("c", "b", "a", "d"), ((0, 1), (2, 1)))
    assert network.notes == (
        "dropped 1 self-loop (d-d)",
        "merged the two directions of 1 edge, counting the weight once (c-b)",
    )


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("a b 0.1\na b 0.2", Fraction(3, 10)),
        ("a b 2\nb a 2.0", 2),
        ("a b 2\nb a 3", 5),
        ("a b 2\nb a 3\nb c 1\nc b 1", None),
        ("a b 2\na b\nb c 1", None),
    ],
)
def test_repeated_edges(text, weight, load):
    assert weights(load(text))["a-b"] == weight


@pytest.mark.parametrize("cell", ["0", "-1", "inf", "", "n/a", "#DIV/0!", '"1,234"'])
def test_a_bad_weight_matters_only_when_used(cell, load):
    network = load(f"from,to,weight\na,b,2\nb,c,{cell}\n")
    assert network.weight(0) == 2
    with pytest.raises(InputError, match="edge b-c"):
        network.weight(1)


def test_priors_masses_and_input(load):
    network = load(
        "# input: b\nFrom,To,KNOWN,Lower,Upper,Equal,Target,source_mass,target_mass\n"
        "a,b,Yes,1,2,cable,,0,5/2\nb,c,2.5,,,cable,TRUE,2.5,\nc,d,no,,,,0,,3\n"
    )
    assert (network.inputs, network.weights) == ((1,), None)
    assert network.masses == ("0", "2.5", None, "3")
    assert network.columns == {
        "known": ("yes", "2.5", None),
        "lower": ("1", None, None),
        "upper": ("2", None, None),
        "equal": ("cable", "cable", None),
        "identify": (None, "yes", None),
    }


def test_a_comment_about_some_other_input_is_only_noted(load):
    network = load("# Input: survey.csv\na b")
    assert network.inputs == () and "names no node" in network.notes[0]


def test_ones_and_zeros_under_known_are_flags(load):
    assert load("from,to,known\na,b,1\nb,c,0").columns == {"known": ("yes", None)}
    assert load("from,to,known\na,b,1\nb,c,").columns == {"known": ("1", None)}


def test_parallel_edges_keep_only_what_follows_for_their_sum(load):
    network = load("from,to,known,lower,upper\na,b,1,1,2\na,b,2,1,\nb,c,yes,,\nb,c,,,")
    assert network.columns == {"known": ("3", None), "lower": ("2", None)}


MATRICES = [
    ",a,b,c\na,0,1.5,0\nb,1.5,0,2\nc,0,2,0",
    "Couplings\nfrom/to;c;a;b\na;;;1,5\nb;2;1,5\nc;;;2",
    '"a" "b" "c"\n"a" 1.5 -1.5 0\n"b" -1.5 3.5 -2\n"c" 0 -2 2',
    ",a,b,c\na,1.5,(1.5),0\nb,1.5-,3.5,(2)\nc,0,−2,2",
    "a,b,c\n0,1.5,0\n1.5,0,2\n0,2,0",
    "a,0,1.5,0\nb,1.5,0,2\nc,0,2,0",
    '"","V1","V2","V3"\n"a",0,1.5,0\n"b",1.5,0,2\n"c",0,2,0',
    ",a,b,c\na\nb,1.5\nc,0,2",
]


@pytest.mark.parametrize("text", MATRICES)
def test_matrices_with_names(text, load):
    assert weights(load(text)) == {"a-b": Fraction(3, 2), "b-c": 2}


def test_a_header_of_column_numbers_names_the_nodes(load):
    assert weights(load("0,1,2,3\n0,1,0,0\n1,0,2,0\n0,2,0,3\n0,0,3,0")) == {
        "0-1": 1,
        "1-2": 2,
        "2-3": 3,
    }


def test_three_by_three(load, refusal):
    both = "0 1 2\n1 0 3\n2 3 0"
    assert "--format edgelist or --format matrix" in refusal(both)
    assert weights(load(both, format="matrix")) == {"1-2": 1, "1-3": 2, "2-3": 3}
    assert weights(load(both, format="edgelist")) == {"0-1": 5, "2-3": 0}
    assert weights(load("1 2 1\n2 3 1\n3 4 2")) == {"1-2": 1, "2-3": 1, "3-4": 2}
    assert weights(load("1 -1 0\n-1 3 -2\n0 -2 2")) == {"1-2": 1, "2-3": 2}


def test_the_header_can_be_stated(load):
    assert "--format edgelist-header" in load("left,right\na,b").notes[0]
    assert load("left,right\na,b", format="edgelist-header").nodes == ("a", "b")
    assert load("from,to\nto,b", format="edgelist-noheader").nodes == ("from", "to", "b")


def test_lists_of_neighbours(load):
    assert weights(load("a b c d\nb a\ne", "net.adjlist")).keys() == {"a-b", "a-c", "a-d"}


def test_a_workbook_with_masses(load):
    book = workbook(nodes=[["id", "Mass"], [2, 2.5]], lines=[["from", "to"], [1.0, 2]])
    network = load(book, "net.xlsx")
    assert (network.nodes, network.masses) == (("1", "2"), (None, "2.5"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ufeff \n", "the input is empty"),
        ("# nothing\n", "empty but for comments"),
        ("source,target\n", "a header but no edges"),
        ("1 2\n3\n4 5", "line 2: an edge needs two nodes"),
        (",2\n2,3\n2,4", "line 1: an edge needs two nodes"),
        ("1,2\n#N/A,3", "line 2: an edge needs two nodes"),
        ("from,to,weight\n1,2,0,5", "line 2 has 4 cells under 3 titles"),
        ("Bus 1 Bus 2\nBus 2 Bus 3", "put names that have spaces in double quotes"),
        ("1 2 3 4\n2 5\n3 6", "--format adjlist"),
        ('a,"b,1\nb,c,2\nc,d,3', "line 1: a quote is never closed"),
        ("0 1 0 0 0\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 1", "4 rows and 5 columns is no square matrix"),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n0 0 0 1", "5 rows and 4 columns is no square matrix"),
        (",a,b,c\na,0,1,0\nb,1,0,oops\nc,0,2,0", "line 3: 'oops' is no entry"),
        ("from,to,source_mass\na,b,1\na,c,2", "node a has two masses"),
    ],
)
def test_refusals_name_the_cause(text, message, refusal):
    assert message in refusal(text)
