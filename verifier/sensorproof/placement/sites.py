"""Read where sensors may go and what they cost, or say what is wrong with that."""

from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.placement import Sites
from sensorproof.placement.costs import read_costs
from sensorproof.questions.names import find_nodes


def read_sites(network: Network, require: Any, forbid: Any, costs: Any) -> Sites:
    required, forbidden = (
        frozenset(find_nodes(network, () if names is None else names, role))
        for names, role in ((require, "required node"), (forbid, "forbidden node"))
    )
    if both := required & forbidden:
        raise InputError(f"node {network.nodes[min(both)]!r} is both required and forbidden")
    return Sites(required, forbidden, None if costs is None else read_costs(network, costs))
