"""Tables that are easily taken for something else: each is read rightly, noted or refused."""

import re
import zipfile
from fractions import Fraction
from io import BytesIO

import numpy
import pytest
import scipy.sparse

from readers.networks import weights, workbook
from sensorproof.model.errors import InputError
from sensorproof.readers import read


def edges(network):
    return " ".join(sorted(weights(network)))


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("from,to\nS,H\nH,#1 Fan\n#2 Fan,H", "#1 Fan-H #2 Fan-H H-S", "read 1 line as data"),
        ("S;H;1\n#7;H;2", "#7-H H-S", "line 2: #7;H;2"),
        ("from,to\n%load,H\nS,H", "%load-H H-S", "as data"),
        ("from\tto\nS\tH\n//nas\tH", "//nas-H H-S", "as data"),
        ("S,# 4\n# 4,H", "# 4-H # 4-S", "as data"),
        ("a,b\nb,c\n#c,a", "a-b b-c", "skipped 1 line as a comment (line 3"),
        ("1 2\n2 3\n# 3 4", "1-2 2-3", "as a comment"),
        ("1,2\n2,3\n#4,3", "1-2 2-3", "as a comment"),
        ("# north, as built\na,b\n# new, 2024\nb,c", "a-b b-c", None),
        ("#from,to\na,b\nb,c", "a-b b-c", None),
        (",0,1\n0,7,8\n1,8,9", "7-8 8-9", "data frame"),
        (",0,1,2\n0,0,1,2.5\n1,1,2,1\n2,1,3,1\n3,3,4,1", "0-1 1-2 1-3 3-4", "data frame"),
        (",left,right\n0,a,b\n4,b,c", "a-b b-c", "data frame"),
        ("0,1\n7,8\n8,9", "0-1 7-8 8-9", "if it is a header"),
        ("a,b,cable\nb,c,cable", "a-b b-c", "column 3 holds no weights"),
        ("Hub,a\nhub,b", "Hub-a b-hub", "differ only in letter case are different nodes (Hub and"),
        ("from,to,weight,tie\na,b,1,yes", "a-b", "ignored 1 column (tie)"),
        ("from,to,state\na,b,OH\nb,c,IN", "a-b b-c", "ignored the column state"),
        ("from,to,switch\na,b,yes\nb,c,no", "a-b b-c", "ignored the column switch"),
        ("from,to,switch\na,b,closed\nb,c,open", "a-b", "left out 1 edge"),
        ("from,to,normally open\na,b,\nb,c,x\nc,d,0", "a-b c-d", "left out 1 edge"),
        ("from,to,active\na,b,True\nb,c,False", "a-b", "left out 1 edge"),
        ("from,to,status\na,b,N.C.\nb,c,Not in service\nc,d,N/O\nd,e,0.00", "a-b", "out 3 edges"),
        ("c a remark\np edge 3 2\ne 1 2\ne 2 3", "1-2 2-3", None),
        ("p sp 3 2\na 1 2 5\na 2 3 4", "1-2 2-3", "directed"),
        ("name,to,w\nb,a,1\nc,a,1", "a-b a-c", "as the header"),
        ("graph { a -- b [status=open] }", "a-b", "kept 1 edge that an attribute calls out"),
        ("from,to\nS,H\n#2 Fan,T", "#2 Fan-T H-S", "read 1 line as data"),
        ("from,to\nS,H\n#Fan,T", "H-S", "skipped 1 line as a comment"),
        ("Unnamed: 0,0,1\n0,7,8\n1,8,9", "7-8 8-9", "data frame"),
        ("   0  1\n0  7  8\n1  8  9", "7-8 8-9", "data frame"),
        ("3 2\n0 1\n1 2", "0-1 1-2 2-3", "if it counts the nodes and edges"),
        ("from,to,x,type\na,b,1,line\nb,c,1,open tie", "a-b b-c", "may call 1 edge open (line 3)"),
        ("a b {'status': 'open'}\nb c {'status': 'closed'}", "b-c", "left out 1 edge"),
        ("Bus 1,a\nBus1,a", "Bus 1-a Bus1-a", "differ only in spaces"),
        ("from,to\na,b\n\nchecked,Monday", "Monday-checked a-b", "line 4 (checked, Monday)"),
        ("name,x,y\na,0,1\nb,1,0", "a-b", "columns (x, y) stand for its rows (a, b)"),
        ("id,boss\n2,1\n3,1\n4,2", "1-2 1-3 2-4", "as the header"),
        ('from,to\nElm,"Elm, north"', "Elm-Elm, north", None),
        ("graph { a -- b [open=true]; b -- c [open=false] }", "a-b b-c", "kept 1 edge"),
        ('{"edges": [["a", "b"]], "ties": [{"from": "b", "to": "c"}]}', "a-b", "the list ties"),
        ("1 2\n3 4\n5 6", "1-2 3-4 5-6", None),
        ("a 0\nb 0\nc 0", "0-a 0-b 0-c", None),
    ],
)
def test_read_and_noted(text, expected, note, load):
    network = load(text)
    assert edges(network) == expected
    assert any(note in each for each in network.notes) if note else not network.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A;B\nB;C;D\nD;E", "--format adjlist"),
        ("a,b,c\nc,d,e", "--format adjlist"),
        ("1,2,3\n2,4\n3,5", "--format adjlist"),
        ("x y\ny z w\nz\nw", "--format adjlist"),
        ("a: b\nb: c", "--format adjlist"),
        ("L1,a,b,0.5\nL2,b,c,0.5", "add a header"),
        ("a pp b\na pp c", "add a header"),
        ("name,kv,lon,lat\np,11,1,2\nq,11,2,3\nr,11,4,5", "table of nodes"),
        ("name,kv\np,11\nq,11\nr,11\ns,11", "table of nodes"),
        ("Id,Label\n1,North\n2,South\n3,West", "table of nodes"),
        ("id,x,y,z\n1,0.5,2,3\n2,1.5,2,3\n3,2.5,7,1\n4,3.5,1,1", "unlike an adjacency matrix"),
        ("t,y\n0,0.5\n1,0.25\n2,0.125", "table of nodes or of values"),
        ("0.1 2.35\n0.2 2.41\n0.3 2.47\n0.4 2.5", "table of nodes or of values"),
        ("0,10,11\n1,11,12\n2,11,13\n3,13,14", "table of nodes"),
        ("R1 1 2 10\nR2 2 3 10\nR3 3 4 5", "table of nodes"),
        (",0,1,2\n0,1,2,0.5\n1,2,3,1\n2,2,4,1", "could be 3 edges or a matrix"),
        ("to,x,status\na,0.5,closed\na,2,open", "the column x holds no nodes"),
        ("node,cost\n1,2\n2,3\n3,1", "table of nodes"),
        ("bus,a,b\n1,10,5\n2,20,6\n3,15,2\n4,1,1", "table of nodes"),
        ("1,1,2\n2,2,3\n3,2,4\n4,4,5", "table of nodes"),
        ("node,neighbours\na,b c\nb,d e", "several nodes"),
        ("source,target\na,b;c\nb,d", "several nodes"),
        ("source,target\na,\"['b', 'c']\"\nb,['d']", "several nodes"),
        ("from,to,weight\na,b,1\n\nnode,mass\na,1", "line 4 (node, mass) seems to start a second"),
        ("a,b\nb,c\n\nSource: survey, 2020", "a footnote"),
        ("src,20,40\n65,20,35\n64,0,25\n63,10,25", "table of nodes"),
        ("e 1 2\ne 2 3\ne 2 4", "DIMACS without"),
        ("(1, 2)\n(2, 3)", "code or settings"),
        (",e1,e2\na,1,0\nb,-1,1\nc,0,-1", "incidence matrix"),
        ("size = 3\ncolour = 4", "code or settings"),
        ("1 North\n2 South\n#\n1 2", "TGF"),
        ("LEDA.GRAPH\nstring\nint\n-2", "LEDA"),
        ("p cnf 3 1\n1 -3 0", "a formula"),
        ("p edge 3 5\ne 1 2", "announces 5 edges"),
        ("from,to,status\na,b,closed\nb,c,planned", "'planned' under status says neither"),
    ],
)
def test_refused(text, message, refusal):
    assert message in refusal(text)


def test_the_user_may_insist_on_edges(load):
    assert edges(load("a 1\nb 2\nc 2", format="edgelist")) == "1-a 2-b 2-c"


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("name,bus0,bus1,x\nA,p,q,0.25\nB,q,p,0.25", 8),
        ("from,to,x\np,q,0.25\nq,p,0.25\nq,r,1", 8),
        ("from,to,x\np,q,0.25\nq,p,0.25\nq,r,1\nr,q,1", 4),
        ("line,from,to,weight\nA,p,q,4\nB,q,p,4", 8),
        ("from,to,circuit,weight\np,q,1,4\nq,p,2,4\nq,r,1,1", 8),
        ("from,to,circuit,weight\np,q,1,4\nq,p,1,4\nq,r,1,1", 4),
        ("from,to,x (ohm/km),length (km)\np,q,0.25,2", 2),
        ("from_bus,to_bus,length_km,x_ohm_per_km\np,q,2,0.25", 2),
        ("from,to,x (ohm/km),length (m)\np,q,0.25,2", None),
    ],
)
def test_circuits_and_their_reactances(text, weight, load):
    assert weights(load(text))["p-q"] == weight


def with_saved_values(book, value):
    changed = BytesIO()
    with zipfile.ZipFile(BytesIO(book)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, old.read(name)))
    return changed.getvalue()


@pytest.mark.parametrize("column", range(4))
def test_a_formula_needs_its_saved_value(column, load, refusal):
    row = [1, 2, 1, 1]
    row[column] = "=2-1" if column != 1 else "=1+1"
    book = workbook(A=[["from", "to", "weight", "status"], row])
    assert "a formula has no saved value" in refusal(book, "a.xlsx")
    assert "a formula has no saved value" in refusal(with_saved_values(book, 0), "a.xlsx")
    assert weights(load(with_saved_values(book, 1 + (column == 1)), "a.xlsx")) == {"1-2": 1}


def test_a_formula_in_an_unused_column_does_no_harm(load):
    book = workbook(A=[["from", "to", "weight", "length"], [1, 2, 3, "=C2"]])
    assert weights(load(book, "a.xlsx")) == {"1-2": 3}


ADJACENCY = numpy.array([[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]])


@pytest.mark.parametrize(
    "value",
    [
        ADJACENCY,
        numpy.diag(ADJACENCY.sum(axis=0)) - ADJACENCY,
        numpy.triu(ADJACENCY),
        numpy.array([[0, 2, 0], [2, 0, Fraction(1, 2)], [0, Fraction(1, 2), 0]]),
        numpy.array([[1, 2, 2], [2, 3, 0.5]]),
        scipy.sparse.csr_array(ADJACENCY),
        scipy.sparse.lil_matrix(ADJACENCY),
        scipy.sparse.csr_matrix(ADJACENCY).todense(),
    ],
)
def test_a_matrix_in_memory(value):
    assert weights(read(value)) == {"1-2": 2, "2-3": Fraction(1, 2)}


def test_small_matrices_of_whole_numbers_and_bad_ones():
    assert edges(read(ADJACENCY > 0)) == edges(read(numpy.sign(ADJACENCY))) == "1-2 2-3"
    for bad in (numpy.zeros(3), numpy.zeros((0, 0)), 1j * ADJACENCY, [[0, 1], [1, 0]]):
        with pytest.raises(InputError):
            read(bad)
    with pytest.raises(InputError, match="must be square"):
        read(scipy.sparse.csr_array(numpy.ones((2, 3))))
