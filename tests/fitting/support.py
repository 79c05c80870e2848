"""Records from an integrator that shares nothing with the product: matrix exponentials."""

import networkx as nx
import numpy as np
from scipy.linalg import expm

import sensorproof


def weighted(graph, weights):
    graph = graph.copy()
    for edge, weight in zip(list(graph.edges), weights, strict=True):
        graph.edges[edge]["weight"] = float(weight)
    return graph


def integrate(graph, times, inputs, start, masses=None):
    """The states, a column a node. `inputs` maps nodes to values that are held."""
    nodes = list(graph)
    laplacian = nx.laplacian_matrix(graph, nodes).toarray().astype(float)
    mass = np.array([(masses or {}).get(node, 1.0) for node in nodes], float)
    heavy, light = mass > 0, mass == 0
    inflows = np.zeros((len(times), len(nodes)))
    for node, values in inputs.items():
        inflows[:, nodes.index(node)] = values
    solve = np.linalg.inv(laplacian[np.ix_(light, light)])
    link = laplacian[np.ix_(light, heavy)]
    reduced = laplacian[np.ix_(heavy, heavy)] - link.T @ solve @ link
    drives = (inflows[:, heavy] - inflows[:, light] @ solve @ link) / mass[heavy]
    n = heavy.sum()
    system = np.block([[-reduced / mass[heavy, None], np.eye(n)], [np.zeros((n, 2 * n))]])
    steps, kinds = np.unique(np.diff(times).round(12), return_inverse=True)
    moves = [expm(system * step)[:n] for step in steps]
    states = [np.asarray(start, float)[heavy]]
    for kind, drive in zip(kinds, drives, strict=False):
        states.append(moves[kind] @ np.concatenate([states[-1], drive]))
    whole = np.zeros_like(inflows)
    whole[:, heavy] = states
    whole[:, light] = (inflows[:, light] - whole[:, heavy] @ link.T) @ solve
    return whole


def record(graph, sensors, seed=0, noise=1e-3, samples=800, step=0.1, **given):
    """Columns by title, from a random state and a random input at node 1 unless `given` others."""
    rng = np.random.default_rng(seed)
    times = given.get("times", step * np.arange(samples))
    signals = {
        node: np.repeat(rng.normal(size=len(times)), 4)[: len(times)] + rng.normal(size=len(times))
        for node in given.get("driven", [1])
    }
    inputs = given.get("inputs", signals)
    start = given.get("start", rng.normal(size=len(graph)))
    states = integrate(graph, times, inputs, start, given.get("masses"))
    values = states[:, [list(graph).index(node) for node in sensors]]
    values += np.asarray(noise) * rng.normal(size=values.shape)
    columns = {"time": times} | {f"u_{node}": signal for node, signal in inputs.items()}
    return columns | {str(node): values[:, k] for k, node in enumerate(sensors)}


def random_case(seed):
    """A tree or a mesh of 4 to 15 nodes, as it is and as a file has it, up to 40% off; a record."""
    rng = np.random.default_rng([seed, 1])
    size = 4 + seed % 12
    graph = nx.relabel_nodes(nx.random_labeled_tree(size, seed=seed), lambda node: node + 1)
    if seed // 12 % 2:
        graph.add_edges_from(rng.permutation(list(nx.non_edges(graph)))[: 1 + size // 5].tolist())
    weights = np.exp(rng.uniform(-0.7, 1.1, len(graph.edges)))
    leaves = [node for node in graph if graph.degree[node] == 1]
    sensors = sorted({1, *leaves, *rng.choice(list(graph), size // 3, replace=False).tolist()})
    noise = 10 ** rng.uniform(-5, -4, len(sensors))
    truth = weighted(graph, weights)
    nominal = weighted(graph, weights * rng.uniform(0.6, 1.4, len(weights)))
    return truth, nominal, record(truth, sensors, seed, noise, samples=1500)


def deviations(result, truth):
    """Each fitted weight's distance from the truth, in units of its error; NaN if it has none."""
    true = (truth.edges[tuple(map(int, edge.nodes))]["weight"] for edge in result.edges)
    pairs = zip(result.edges, true, strict=True)
    return np.array([np.log(edge.weight / w) / (edge.error or np.nan) for edge, w in pairs])


TREE = weighted(nx.Graph([(1, 2), (2, 3), (2, 5), (5, 4), (5, 6)]), [1, 2, 3, 1.5, 0.8])
SENSORS = [1, 3, 4]


def fit(network, data=None, **options):
    return sensorproof.fit(network, data, **{"timeout": 100_000} | options)


def recovers(result, truth=TREE):
    return result.adequate and (np.abs(deviations(result, truth)) < 4).all()
