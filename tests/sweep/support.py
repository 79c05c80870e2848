"""Small batch files, and ways to read what a sweep wrote."""

import json
from pathlib import Path

import pytest

from sensorproof.sweep.enumeration import rooted_graphs, sensor_sets

ANSWERS = Path(__file__).resolve().parents[3] / "shared" / "answers"

STAR = {"edges": [[1, 2], [1, 3], [1, 4]], "inputs": [1]}
FORK = {"edges": [[1, 2], [2, 3], [2, 4]], "inputs": [1]}

NO_TIME = 1e-9


def write(path, *entries):
    texts = (entry if isinstance(entry, str) else json.dumps(entry) for entry in entries)
    path.write_text("".join(f"{text}\n" for text in texts))
    return path


def lines(path):
    return sorted(map(json.loads, path.read_text().splitlines()), key=lambda line: line["number"])


def verdicts(path):
    """Every line, so that a question answered twice shows."""
    return [(line["id"], line.get("verdict", "error")) for line in lines(path)]


def small_trees(copies=1):
    """The 63 questions on trees of up to four nodes."""
    return [
        {
            "id": f"{copy}/{tree.name}/{sensors}",
            "edges": tree.edges,
            "inputs": [0],
            "sensors": sensors,
        }
        for copy in range(copies)
        for tree in rooted_graphs(4)
        for sensors in sensor_sets(tree)
    ]


def known_answers(name):
    if not (ANSWERS / name).is_file():
        pytest.skip("../shared/answers is not beside this checkout")
    return [json.loads(line) for line in (ANSWERS / name).read_text().splitlines()]
