"""Damaged and oversized files end in a network or a clear error, and never run anything."""

import gzip
import pickle
import random
import re

import numpy
import pytest
import scipy.io

from readers.networks import SAMPLES, TREE, frame, pandapower, saved, weights, workbook
from sensorproof.model.errors import InputError
from sensorproof.readers import FORMATS
from sensorproof.readers.common import limits
from sensorproof.readers.power import powsybl_files

DAMAGED = SAMPLES | {"a.g6": b"E?bo\n", "a.s6": b":Fa@x^\n", "a.adjlist": b"1 2 3\n2 4\n"}
SCRAPS = [
    *(bytes([byte]) for byte in b"\"'[](){}<>,;:=#%*~/\\\n\t -.0\x00\xff"),
    *(b"null", b"[]", b"{}", b"-1", b"1e999", b"9" * 5000, b"nan", "²".encode(), "٣".encode()),
]


def damage(data, rng):
    """Cut, flip, repeat, insert or replace, one to three times."""
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        end = at + rng.choice([0, 1, 1, 3, 30, len(data)])
        if rng.random() < 0.3 and (words := list(re.finditer(rb'"[^"\n]*"|[\w.]+', data))):
            at, end = rng.choice(words).span()
        scraps = [b"", rng.choice(SCRAPS), rng.randbytes(min(end - at, 3)), data[at:end] * 2]
        data = data[:at] + rng.choice(scraps) + data[end:]
    return data


def ends_well(load, data, name, format=None):
    try:
        network = load(data, name, format)
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 600
        return
    pairs = {frozenset(edge) for edge in network.edges}
    assert len(pairs) == len(network.edges) and all(len(pair) == 2 for pair in pairs)
    assert len(set(network.nodes)) == len(network.nodes) > max(map(max, pairs), default=0)
    for column in (network.weights, *network.columns.values()):
        assert column is None or len(column) == len(network.edges)


@pytest.mark.parametrize("name", DAMAGED)
def test_damaged_files(name, load):
    rng = random.Random(name)
    for _ in range(100):
        ends_well(load, damage(DAMAGED[name], rng), name)


@pytest.mark.parametrize("format", [f for f in FORMATS if f not in powsybl_files.FORMATS])
def test_files_of_another_format(format, load):
    for name, data in DAMAGED.items():
        ends_well(load, data, name, format)


class Marker:
    """Leaves a file behind if it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(refusal, tmp_path):
    marker = Marker(tmp_path / "marker")
    assert "pickled" in refusal(saved(numpy.save, numpy.array([[marker]])), "a.npy")
    assert "pickled" in refusal(saved(numpy.savez, numpy.array([[marker]])), "a.npz")
    assert "pickle" in refusal(pickle.dumps(marker), "a.gpickle")
    assert not marker.path.exists()


def test_nothing_is_built_or_evaluated(load, tmp_path):
    marker = tmp_path / "marker"
    call = f"open({str(marker)!r}, 'w')"
    named = {"_module": "builtins", "_class": "exec", "_object": call}
    assert load(pandapower(bus=frame("vn_kv", [1]), name=named, sn_mva=named)).nodes == ("0",)
    assert weights(load(f"a b {{'weight': {call}}}")) == {"a-b": None}
    assert not marker.exists()


def test_entities_are_refused_and_a_dtd_is_not_read(load, refusal, tmp_path):
    (tmp_path / "other").write_text("not a DTD")
    uri = (tmp_path / "other").as_uri()
    body = SAMPLES["tree.graphml"].decode().partition("?>")[2]
    for entity in (f'SYSTEM "{uri}"', '"text"'):
        assert "entities" in refusal(f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>{body}")
    assert weights(load(f'<!DOCTYPE graphml SYSTEM "{uri}">{body}')) == TREE


@pytest.mark.parametrize(
    "data",
    [
        b"1 2\n" * 30_000,
        gzip.compress(b"1 2\n" * 30_000),
        saved(numpy.savez_compressed, numpy.zeros((200, 200))),
        saved(scipy.io.savemat, {"A": numpy.zeros((200, 200))}, do_compression=True),
        workbook(A=[["a" * 30_000 + str(row)] for row in range(5)]),
    ],
    ids=["plain", "gzip", "npz", "mat", "xlsx"],
)
def test_the_size_limit_holds_after_decompression(data, refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    assert "than the limit" in refusal(data)


HUGE = 10**12
TOO_MUCH = {
    "a.net": f"*Vertices {HUGE}",
    "a.mtx": f"%%MatrixMarket matrix coordinate real general\n{HUGE} {HUGE} 0",
    "a.s6": ":~~~~~~~~",
    "a.npy": saved(numpy.save, numpy.eye(2)).replace(b"(2, 2), }    ", b"(9999, 9999)}"),
    "a.gml": "graph [" + "a [" * 5000,
    "a.dot": "graph " + "{" * 5000,
    "wide.dot": "graph { {%s} -- {%s} }" % ((" ".join(map(str, range(5000))),) * 2),
    "a.graphml": "<graphml>" + "<graph>" * 5000,
    "a.json": '{"nodes":' + "[" * 100_000,
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_sizes_and_depths_are_refused_before_they_are_built(name, refusal):
    assert "too many" in refusal(TOO_MUCH[name], name)


def test_redirects_cannot_multiply(refusal, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILES", 50)
    for level in range(30):
        (tmp_path / f"{level}.dss").write_text(f"Redirect {level + 1}.dss\n" * 2 * (level < 29))
    assert "too many redirects" in refusal("Redirect 0.dss")
