"""Power networks: weights 1/x, the slack as input, and only what is in service."""

from fractions import Fraction

import pytest

from readers.networks import BRANCHES, BUSES, TREE, frame, matpower, pandapower, weights
from sensorproof.model.errors import InputError
from sensorproof.readers.power.formulas import infix


def branch(tail, head, x, status=1):
    return [tail, head, 0, x, 0, 0, 0, 0, 0, 0, status]


def test_matpower_branches(load):
    buses = [[10, 1], [20, 3], [30, 2], [40, 4], [50, 1]]
    branches = [
        branch(10, 20, 0.1), branch(20, 10, 0.1), branch(20, 30, "0.3 / (1 + 2)"),
        branch(10, 30, 1, status=0), branch(30, 40, 1), branch(30, 50, 0),
        branch(10, 50, "sqrt(2)"),
    ]  # fmt: skip
    network = load(matpower(buses, branches))
    assert weights(network) == {"10-20": 20, "20-30": 10, "30-50": None, "10-50": None}
    assert (network.nodes, network.inputs) == (("10", "20", "30", "50"), (1,))
    with pytest.raises(InputError, match="edge 30-50 divides by zero"):
        network.weight(2)


def test_matlab_syntax_and_code(load):
    text = matpower().replace("];", "% 9 9 ];\n];").replace("\t2\t3\t", "2, ... on\n 3,", 1)
    network = load(
        f"{text}mpc.bus_name = {{'a]%'; 'it''s'}};\n%{{\nmpc.branch = [];\n%}}\n"
        "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD])' / 1e3;\nmpc.branch(2, BR_X) = f(2);\n"
        "if meshed\n mpc.branch = [1 2 0 1];\nend"
    )
    assert weights(network) == TREE
    ignored = [note.partition("not applied: ")[2] for note in network.notes]
    assert ignored == ["mpc.branch(2, BR_X) = f(2)", "mpc.branch = [1 2 0 1]"]


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("mpc.branch(2, BR_STATUS) = 0", {"2-3": None}),
        ("mpc.branch([1, 4:end], 11) = 0", {"1-2": None, "4-5": None, "4-6": None}),
        ("ties = [2 5]; mpc.branch(ties, :) = []", {"2-3": None, "4-6": None}),
        ("mpc.branch(mpc.branch(:, F_BUS) == 4, BR_STATUS) = 0", {"4-5": None, "4-6": None}),
        ("k = find(mpc.branch(:,1) == 2 & mpc.branch(:,2) ~= 3); mpc.branch(k, 4) = 1/3",
         {"2-4": 3}),
        ("mpc.branch((mpc.branch(:,2) < 3) | (mpc.branch(:,2) >= 6), :) = []",
         {"1-2": None, "4-6": None}),
        ("mpc.bus(6, BUS_TYPE) = NONE", {"4-6": None}),
        ("mpc.branch(end + 1, :) = [1 6 0 0.5 0 0 0 0 0 0 1]", {"1-6": 2}),
        ("mpc.branch = [mpc.branch; 1 6 0 0.5 0 0 0 0 0 0 1]", {"1-6": 2}),
        ("return\nmpc.branch(2, 11) = 0", {}),
        ("end\nfunction out = helper(mpc)\nmpc.branch(2, 11) = 0", {}),
        ("define_constants; [PQ, PV] = idx_bus; if a == 1, disp('b'); end; mpc.if.map = [1 2]", {}),
        ("mpc.branch(rand(3) > 0.5, RATE_A) = f(1)", {}),
    ],
)  # fmt: skip
def test_simple_edits_of_a_case_are_applied(code, changes, load):
    network = load(f"{matpower()}{code};\n")
    assert weights(network) == {edge: w for edge, w in (TREE | changes).items() if w}
    assert not any("not applied" in note for note in network.notes)


@pytest.mark.parametrize(
    "code",
    [
        "open_ties",
        "eval('mpc.branch(2, 11) = 0')",
        "mpc.branch(2, 11) -= 1",
        "[mpc.branch(2, 11), a] = deal(0, 1)",
        "for k = 2 mpc.branch(k, 11) = 0; end",
        "if meshed, return, end, mpc.branch(2, 11) = 0",
        "old.branch = [1 2 0 1]",
        "copy = mpc; copy.branch(2, 11) = 0",
        "mpc.trafo = [1 6 0.1]",
    ],
)
def test_any_other_statement_is_noted(code, load):
    network = load(f"{matpower()}{code};\n")
    assert weights(network) == TREE
    assert ["not applied" in note for note in network.notes] == [True]


def test_tables_that_are_not_read_are_named(load, refusal):
    extra = "mpc.bus3p = [1 1; 2 1];\nmpc.line3p = [1 1 2 1 1 2];\nmpc.buslink = [1 6 1 1];"
    assert [note[:30] for note in load(matpower() + extra).notes] == [
        "left out 2 three-phase buses (",
        "left out 1 three-phase line (t",
        "left out 1 three-phase link (t",
    ]
    assert "only three-phase buses" in refusal(matpower([], []) + extra)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (matpower()[:-20], "cut short"),
        (matpower(BUSES[:-1]), "row 5 of the branch matrix names bus 6"),
        (matpower(BUSES + BUSES[:1]), "row 7 of the bus matrix repeats bus 1"),
        (matpower(BUSES, [*BRANCHES, [1, 2, 0, 1]]), "row 6 of the branch matrix has 4 columns"),
        (matpower() + "mpc.branch(ties(mpc), BR_STATUS) = 0;", "this changes the network"),
        (matpower() + "k = 1; k(2) = 2; mpc.branch(k, :) = [];", "this changes the network"),
        (matpower() + "mpc.branch(:, 4) = f(1); mpc.branch(mpc.branch(:, 4) > 1, 11) = 0", "> 1"),
        ("function mpc = mine\nmpc = loadcase('case9');", "savecase"),
    ],
)
def test_matpower_refusals(text, message, refusal):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [("1-2-3", -4), ("-2^2", -4), ("2*-3", -6), ("8/4/2", 1), ("(1", None), ("1)", None),
     ("1/0", None), ("9^9^9^9^9", None), ("2^.5", None), ("pi", None)],
)  # fmt: skip
def test_formulas(text, value):
    assert infix(text) == value


def test_pandapower(load):
    line = "from_bus to_bus length_km x_ohm_per_km parallel in_service"
    network = load(
        pandapower(
            sn_mva=1,
            bus=frame(
                "name vn_kv in_service",
                ["Grid", 110, True],
                *[[None, 20, True]] * 3,
                [None, 20, False],
            ),
            ext_grid=frame("bus in_service", [0, True], [3, False]),
            trafo=frame(
                "hv_bus lv_bus sn_mva vn_lv_kv vk_percent vkr_percent", [0, 1, 40, 20, 5, 3]
            ),
            line=frame(
                line,
                [1, 2, 2, 0.4, 2, True],
                [1, 3, 1, 1, 1, True],
                [0, 3, 1, 1, 1, False],
                [3, 4, 1, 1, 1, True],
            ),
            switch=frame(
                "bus element et closed z_ohm",
                [3, 1, "l", False, 0],
                [2, 3, "b", True, 0],
                [0, 2, "b", False, 0],
            ),
        )
    )
    assert weights(network) == {"1-2": 1000, "0-1": 1000, "2-3": None}
    assert (len(network.nodes), network.inputs, network.position["Grid"]) == (4, (0,), 0)
    assert "left out 3 lines (open or out of service)" in network.notes


def test_pandapower_switches_and_what_is_left_out(load):
    network = load(
        pandapower(
            bus=frame("vn_kv", [20], [20], [20]),
            switch=frame("bus element et closed z_ohm in_service", [0, 1, "b", True, 2, False]),
            tcsc=frame("from_bus to_bus", [1, 2]),
            vsc=frame("bus bus_dc", [0, 0], [2, 1]),
            line_dc=frame("from_bus_dc to_bus_dc", [0, 1]),
        )
    )
    assert weights(network) == {"0-1": pytest.approx(5**0.5 / 2, rel=1e-14), "1-2": None}
    for name in ("1 DC line", "2 VSC converters", "TCSC"):
        assert name in " ".join(network.notes)


def test_three_windings_become_the_equivalent_triangle(load):
    columns = "hv_bus mv_bus lv_bus vn_hv_kv " + " ".join(
        f"sn_{side}_mva vk_{side}_percent" for side in ("hv", "mv", "lv")
    )
    tables = {
        "bus": frame("vn_kv", [110], [20], [10]),
        "trafo3w": frame(columns, [0, 1, 2, 110, 1, 30, 1, 50, 1, 40]),
    }
    star = {"0-1": Fraction(30, 11), "0-2": Fraction(20, 11), "1-2": Fraction(10, 11)}
    assert weights(load(pandapower(**tables))) == star
    switch = frame("bus element et closed", [2, 0, "t3", False])
    assert weights(load(pandapower(**tables, switch=switch))) == {"0-1": Fraction(10, 3)}
