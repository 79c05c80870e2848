import json
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy

from sensorproof.cli import main
from sensorproof.model.errors import InputError
from sensorproof.symbolic import derivation, markov
from sensorproof.symbolic.result import Formula

TABLE_I = [
    ("table-1-1", 2, 1, "a"),
    ("table-1-1", 3, 1, "b"),
    ("table-1-1", 1, 1, "-(a+b+c)"),
    ("table-1-1", 2, 2, "-a*(2*a+b+c) - a*d"),
    ("table-1-1", 3, 2, "-a*b - b*c - b*e - 2*b^2"),
    (
        "table-1-1",
        1,
        3,
        "-4*a^3 - 5*a^2*b - 5*a^2*c - d*a^2 - 5*a*b^2 - 6*a*b*c - 5*a*c^2 - 4*b^3 - 5*b^2*c"
        " - e*b^2 - 5*b*c^2 - 4*c^3 - f*c^2",
    ),
    ("table-1-2", 1, 1, "-a"),  # The table prints a.
    ("table-1-2", 1, 3, "-4*a^3 - b*a^2"),
    ("table-1-2", 1, 5, "-16*a^5 - 12*a^4*b - 9*a^3*b^2 - 4*a^2*b^3 - c*a^2*b^2"),
    (
        "table-1-2",
        1,
        7,
        "-64*a^7 - 80*a^6*b - 73*a^4*b^3 - 12*a^4*b^2*c - 44*a^3*b^4 - 8*a^3*b^2*c^2 - 16*a^2*b^5"
        " - 12*a^2*b^4*c - 4*a^2*b^2*c^3 - d*a^2*b^2*c^2 - 88*a^5*b^2 - 18*a^3*b^3*c"
        " - 9*a^2*b^3*c^2",
    ),
    ("table-1-3", 2, 1, "a"),
    ("table-1-3", 3, 1, "b"),
    ("table-1-3", 1, 1, "-a-b-c"),
    ("table-1-3", 2, 2, "-2*a^2 - a*b - a*c"),
]


def combinations(network, sensors, **given):
    found = markov(network, sensors=sensors, **given).combinations
    return [(str(each.formula), each.holds) for each in found]


@pytest.mark.parametrize(("case", "sensor", "order", "printed"), TABLE_I)
def test_table_one(case, sensor, order, printed):
    found = markov(case, sensors=[sensor], order=order).responses[0].parameters[order]
    assert found.to_sympy() == sympy.sympify(printed).expand()


def test_the_introductions_transfer_function():
    transfer = markov("path:4", sensors=[4]).responses[0].transfer.to_sympy()
    root = sympy.sqrt(3)
    weights = {"a": (3 + root) / 2, "b": 3, "c": (3 - root) / 2}
    top, bottom = (part.subs(weights).expand() for part in sympy.fraction(transfer))
    assert top == sympy.Rational(9, 2)
    assert bottom == sympy.sympify("s^4 + 12*s^3 + 33*s^2 + 18*s")


def value(formula, point):
    return formula.to_sympy().xreplace(point)


def laurent(function, s, count):
    """The coefficients of 1, 1/s, 1/s^2, ... by long division."""
    top, bottom = sympy.fraction(sympy.cancel(function))
    quotient = sympy.Poly(top * s ** (count - 1), s).quo(sympy.Poly(bottom, s, domain="QQ"))
    return [quotient.nth(power) for power in reversed(range(count))]


@pytest.mark.parametrize("seed", range(8))
def test_random_networks_agree_with_the_inverse_matrix(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(5, rng.randint(3, 6), seed=seed)
    masses = {node: rng.choice([0, 1, 1, Fraction(5, 2)]) for node in graph}
    masses |= {rng.choice(sorted(part)): 2 for part in nx.connected_components(graph)}
    inputs, sensors, order = rng.sample(range(5), 2), rng.sample(range(5), 2), seed % 4
    known = {next(iter(graph.edges)): "3/2"}
    result = markov(graph, inputs=inputs, sensors=sensors, masses=masses, known=known, order=order)

    s = sympy.Symbol("s")
    matrix = s * sympy.diag(*(sympy.Rational(masses[node]) for node in range(5)))
    point = {}
    for edge in result.edges:
        weight = sympy.Rational(edge.value or rng.randint(1, 9))
        point[sympy.Symbol(str(edge))] = weight
        ends = sympy.eye(5)[:, int(edge.nodes[0])] - sympy.eye(5)[:, int(edge.nodes[1])]
        matrix += weight * ends * ends.T
    inverse = matrix.to_DM().to_field().inv().to_Matrix()
    assert len(result.responses) == 4
    for response in result.responses:
        expected = inverse[int(response.sensor), int(response.input)]
        assert sympy.cancel(value(response.transfer, point) - expected) == 0
        series = [value(each, point) for each in (response.feedthrough, *response.parameters)]
        assert series == laurent(expected, s, order + 2)


def test_a_massless_node_joins_its_edges_in_series():
    far, middle = markov("path:3", sensors=[3, 2], masses={2: 0}).responses
    assert str(far.parameters[1]) == "a*b/(a + b)"
    assert str(middle.parameters[0]) == "a/(a + b)"


def test_a_massless_input_feeds_through():
    response = markov("path:2", sensors=[1], masses={1: 0}).responses[0]
    assert str(response.feedthrough) == "1/a"
    assert response.transfer == Formula("s + a", "a*s")


def test_ties_share_a_symbol_and_cancel_a_pole():
    result = markov("star:4", sensors=[1], equal=["1-3,1-4"], known={"1-2": 2})
    assert list(map(str, result.edges)) == ["2", "b", "b"]
    assert result.responses[0].transfer.denominator == "s^3 + (3*b + 4)*s^2 + 8*b*s"


def test_weights_are_substituted():
    transfer = markov("path:3", sensors=[3], weights=[1, "1/2"]).responses[0].transfer
    assert str(transfer) == "(1/2)/(s^3 + 3*s^2 + 3/2*s)"


def test_the_sum_is_not_always_determined_on_the_fork():
    first, second = (markov("fork", sensors=[3, 4], weights=w) for w in ([6, 2, 2], [3, 4, 4]))
    assert first.responses == second.responses
    assert combinations("fork", [3, 4]) == [
        ("a*b", "always"),
        ("a*c", "always"),
        ("a + b + c", "almost-always"),
    ]


@pytest.mark.parametrize(
    ("network", "sensors", "given", "expected"),
    [
        ("path:4", [4], {}, ("a + b + c", "always")),
        ("path:4", [2], {}, ("a + b + c", "almost-always")),
        ("star:4", [1], {}, ("a + b + c", "always")),
        ("star:3", [1], {"masses": {3: 2}, "inputs": [1]}, ("a + 3/4*b", "almost-always")),
        ("cycle:3", [1], {}, ("a + b + c", "almost-always")),
        ("fork", [3], {"equal": ["2-3,2-4"]}, ("a + 2*b", "conditionally")),
        ("fork", [3], {"known": {"2-3": 2}}, ("a + c + 2", "almost-always")),
    ],
)
def test_when_the_sum_holds(network, sensors, given, expected):
    assert combinations(network, sensors, **given)[-1] == expected


def test_shortest_paths_add_up_to_the_first_parameter():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3))
    result = markov(graph, inputs=[0], sensors=[8], order=4, masses={1: 2, 4: 3})
    first = result.responses[0].parameters[4].to_sympy()
    assert len(first.args) == 6
    assert result.combinations[0].formula.to_sympy() == first


def test_nothing_is_claimed_with_zero_masses_or_across_components():
    assert combinations("path:3", [3], masses={2: 0}) == []
    graph = nx.Graph([(1, 2), (3, 4)])
    assert combinations(graph, [2, 4], inputs=[1]) == [("a", "always"), ("a", "always")]


def test_low_orders_of_a_large_network():
    result = markov("path:500", sensors=[3], order=3)
    assert str(result.responses[0].parameters[2]) == "w1*w2"
    assert result.responses[0].transfer is None
    assert result.combinations[-1].formula.to_sympy() == sympy.Add(*sympy.symbols("w1:500"))


def test_too_large_names_the_order(monkeypatch):
    with pytest.raises(InputError, match="--order"):
        markov("baran-wu-33", sensors=[18], timeout=1e-9)
    small = markov("path:4", sensors=[1])
    monkeypatch.setattr(derivation, "MOST_TERMS", 10)
    with pytest.raises(InputError, match="--order K, at most 2"):
        derivation.derive(small.question, small.edges, 5, True)


def test_latex_keeps_names_as_text():
    graph = nx.Graph([("bus_1", "50%&x^2")])
    latex = markov(graph, inputs=["bus_1"], sensors=["50%&x^2"]).to_latex()
    assert r"$a$ on edge bus\_1--50\%\&x\textasciicircum{}2" in latex
    assert r"H(s) &= \frac{a}{s^{2} + 2 a s}" in latex


def test_command_line(capsys):
    arguments = ["markov", "path:3", "--sensors", "3", "--timeout", "1e6"]
    assert main(arguments) == 0
    assert "h[3] = -2*a^2*b - 2*a*b^2" in capsys.readouterr().out
    assert main([*arguments, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["format"] == 1
    assert data["responses"][0]["markov"] == ["0", "0", "a*b", "-2*a^2*b - 2*a*b^2"]
    assert main([*arguments, "--json", "--latex"]) == 2
    assert main(arguments[:2]) == 2
