"""`sensorproof info`."""

from typing import Annotated

from typer import Option

from sensorproof import readers
from sensorproof.cli.options import Json, Source, node_names
from sensorproof.cli.output import say, say_json
from sensorproof.model.result import FORMAT
from sensorproof.questions.names import find_nodes
from sensorproof.render.text import counted, listing, remarks


def run(
    source: Source,
    inputs: Annotated[
        list[str] | None, Option("--input", metavar="A,B", help="Replace the file's inputs.")
    ] = None,
    json: Json = False,
) -> None:
    """Describe a network as it was read."""
    network = source.read() if json else readers.read(source.network, format=source.format)
    driven = find_nodes(network, node_names(network, inputs), "input") if inputs else network.inputs
    names, components = [network.nodes[node] for node in driven], network.component_count
    weighted = sum(weight is not None for weight in network.weights or ())
    if json:
        counts = {
            "nodes": len(network.nodes),
            "edges": len(network.edges),
            "components": components,
        }
        more = {"inputs": names, "weighted_edges": weighted, "notes": list(network.notes)}
        say_json({"format": FORMAT, **counts, "tree": network.is_tree, **more})
        return
    cycles = len(network.edges) - len(network.nodes) + components
    parts, loops = counted(components, "component"), counted(cycles, "independent cycle")
    shape = "a tree" if network.is_tree else f"{parts}, {loops}"
    edges = [network.edge_label(edge) for edge in range(min(12, len(network.edges)))]
    say(f"{len(network.nodes)} nodes and {len(network.edges)} edges: {shape}.\n")
    entries = [
        ("Input", listing(names) or "None is named; choose one with --input."),
        ("Nodes", listing(network.nodes)),
        ("Edges", ", ".join(edges) + ", ..." * (len(network.edges) > len(edges))),
        ("Weights", f"The file gives {weighted} of {len(network.edges)}." if weighted else "None."),
        *(("Note", note) for note in network.notes),
        ("Next", "sensorproof minimize finds the fewest sensors; check decides a set of yours."),
    ]
    say(remarks(entries))
