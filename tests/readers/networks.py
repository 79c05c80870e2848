"""One small weighted tree in every format, and ways to compare what was read with it."""

import gzip
import io
import json
from fractions import Fraction

import networkx
import numpy
import openpyxl
import scipy.io
import scipy.sparse

from sensorproof.readers.common.values import number

EDGES = [(1, 2, 0.5), (2, 3, 1.25), (2, 4, 2.0), (4, 5, 4.0), (4, 6, 8.0)]
TREE = {f"{a}-{b}": Fraction(w) for a, b, w in EDGES}


def weights(network):
    """Each edge's exact weight or `None`, by its sorted ends."""
    texts = network.weights or [None] * len(network.edges)
    return {"-".join(sorted(network.edge_names(e))): number(text) for e, text in enumerate(texts)}


def graph():
    tree = networkx.Graph()
    tree.add_weighted_edges_from(EDGES)
    return tree


def saved(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


def by_networkx(write, tree=None, **options):
    return saved(lambda stream: write(graph() if tree is None else tree, stream, **options))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def frame(columns, *rows, index=None):
    """A table as pandapower saves it."""
    table = {"columns": columns.split(), "index": index or list(range(len(rows))), "data": rows}
    return {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": json.dumps(table)}


def pandapower(**tables):
    return json.dumps(
        {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": tables}
    )


BUSES = [[bus, 3 if bus == 1 else 1] for bus in range(1, 7)]
BRANCHES = [[a, b, 0, 1 / w, 0, 0, 0, 0, 0, 0, 1] for a, b, w in EDGES]


def matpower(buses=BUSES, branches=BRANCHES):
    text = "function mpc = tree\nmpc.version = '2';\n"
    for name, rows in (("bus", buses), ("branch", branches)):
        body = "".join("\t" + "\t".join(map(str, row)) + ";\n" for row in rows)
        text += f"mpc.{name} = [\n{body}];\n"
    return text


def _samples():
    adjacency = networkx.to_numpy_array(graph())
    laplacian = numpy.diag(adjacency.sum(axis=1)) - adjacency
    sparse = scipy.sparse.csr_array(adjacency)
    lines = "".join(f"New Line.L{b} bus1={a}.1.2.3 bus2={b}\n~ x1={1 / w}\n" for a, b, w in EDGES)
    return {
        "edges.csv": "source,target,weight\n" + "".join(f"{a},{b},{w}\n" for a, b, w in EDGES),
        "edges.csv.gz": gzip.compress(by_networkx(networkx.write_weighted_edgelist), mtime=0),
        "default.edgelist": by_networkx(networkx.write_edgelist),
        "commas.edgelist": by_networkx(networkx.write_edgelist, delimiter=","),
        "savetxt.txt": saved(numpy.savetxt, numpy.array(EDGES)),
        "adjacency.txt": saved(numpy.savetxt, adjacency),
        "laplacian.csv": saved(numpy.savetxt, laplacian, fmt="%g", delimiter=","),
        "negated.tsv": saved(numpy.savetxt, -laplacian, fmt="%g", delimiter="\t"),
        "triangle.txt": saved(numpy.savetxt, numpy.tril(adjacency), fmt="%g"),
        "rows.json": json.dumps(adjacency.tolist()),
        "script.m": "A = [" + "; ".join(" ".join(map(str, row)) for row in adjacency) + "];",
        "sparse.mtx": saved(scipy.io.mmwrite, sparse),
        "general.mtx": saved(scipy.io.mmwrite, sparse, symmetry="general"),
        "dense.mtx": saved(scipy.io.mmwrite, laplacian),
        "matrix.npy": saved(numpy.save, numpy.asfortranarray(laplacian, dtype="float32")),
        "edges.npy": saved(numpy.save, numpy.array(EDGES)),
        "sparse.npz": saved(scipy.sparse.save_npz, sparse),
        "coo.npz": saved(scipy.sparse.save_npz, sparse.tocoo()),
        "dense.mat": saved(scipy.io.savemat, {"n": 6, "title": "tree", "K": laplacian}),
        "sparse.mat": saved(scipy.io.savemat, {"Problem": {"A": sparse}}, do_compression=True),
        "case.mat": saved(scipy.io.savemat, {"mpc": {"bus": BUSES, "branch": BRANCHES}}),
        "edges.xlsx": workbook(
            Cover=[["Tree"]], Lines=[["Lines"], [], ["From", "To", "W"], *EDGES]
        ),
        "matrix.xlsx": workbook(
            A=[[None, *range(1, 7)], *([i, *r] for i, r in enumerate(adjacency, 1))]
        ),
        "case.m": matpower(),
        "feeder.dss": "Clear\nNew Circuit.tree bus1=1 basekv=11\n" + lines,
        "pandapower.json": pandapower(
            bus=frame("vn_kv in_service", *[[11.0, True]] * 6, index=[1, 2, 3, 4, 5, 6]),
            line=frame(
                "from_bus to_bus length_km x_ohm_per_km", *([a, b, 1 / w, 1] for a, b, w in EDGES)
            ),
        ),
        "tree.graphml": by_networkx(networkx.write_graphml_xml),
        "tree.gexf": by_networkx(networkx.write_gexf),
        "tree.gml": by_networkx(networkx.write_gml),
        "tree.net": by_networkx(networkx.write_pajek),
        "tree.dimacs": "c tree\np edge 6 5\n" + "".join(f"e {a} {b} {w}\n" for a, b, w in EDGES),
        "tree.dot": "graph {\n" + "".join(f"{a} -- {b} [weight={w}];\n" for a, b, w in EDGES) + "}",
        "nodelink.json": json.dumps(networkx.node_link_data(graph(), edges="links")),
        "adjacency.json": json.dumps(networkx.adjacency_data(graph())),
        "cytoscape.json": json.dumps(networkx.cytoscape_data(graph())),
        "case.toml": f"format = 1\nedges = {json.dumps(EDGES)}\n",
    }


SAMPLES = {name: c.encode() if isinstance(c, str) else c for name, c in _samples().items()}
TEXTS = [n for n in SAMPLES if not n.endswith((".gz", ".npy", ".npz", ".mat", ".xlsx"))]
