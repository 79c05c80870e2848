"""PSS/E, CGMES and IIDM files, as pypowsybl exports its own networks."""

import re
import sys
from fractions import Fraction

import pytest

from readers.networks import weights
from sensorproof.readers import read

# The branches of the IEEE 14-bus test case, with x per unit.
IEEE_14 = (
    "1-2 .05917, 1-5 .22304, 2-3 .19797, 2-4 .17632, 2-5 .17388, 3-4 .17103, 4-5 .04211, "
    "4-7 .20912, 4-9 .55618, 5-6 .25202, 11-6 .1989, 12-6 .25581, 13-6 .13027, 7-8 .17615, "
    "7-9 .11001, 10-9 .0845, 14-9 .27038, 10-11 .19207, 12-13 .19988, 13-14 .34802"
)
EXPECTED = {edge: 1 / Fraction(x) for edge, x in map(str.split, IEEE_14.split(","))}


@pytest.fixture(scope="module")
def powsybl():
    return pytest.importorskip("pypowsybl", reason="the extra powsybl is not installed").network


@pytest.fixture(scope="module")
def exported(powsybl, tmp_path_factory):
    folder, network = tmp_path_factory.mktemp("ieee"), powsybl.create_ieee14()
    for format in ("PSS/E", "CGMES", "XIIDM", "JIIDM"):
        network.save(folder / "ieee", format=format)
    (folder / "model.zip").write_bytes(network.save_to_binary_buffer("CGMES").getvalue())
    (folder / "no suffix").write_bytes((folder / "ieee.raw").read_bytes())
    return folder


@pytest.mark.parametrize(
    "name", ["ieee.raw", "no suffix", "ieee_TP.xml", "model.zip", ".", "ieee.xiidm", "ieee.jiidm"]
)
def test_the_ieee_14_bus_network(name, exported):
    network = read(exported / name)
    assert {edge.replace("B", ""): w for edge, w in weights(network).items()} == EXPECTED
    assert len(network.nodes) == 14
    if name in ("ieee.raw", "ieee.xiidm"):
        assert network.inputs == (network.position["B1"],)


def test_what_is_open_or_dc_is_left_out_and_switches_join(powsybl, tmp_path):
    grid = powsybl.create_four_substations_node_breaker_network()
    grid.disconnect("LINE_S3S4")
    grid.save(tmp_path / "a", format="XIIDM")
    network = read(tmp_path / "a.xiidm")
    assert len(network.edges) == 2 and len(network.nodes) == len(grid.get_buses())
    for note in ("1 line (open", "2 DC lines", "through closed switches"):
        assert note in " ".join(network.notes)


def test_three_windings_and_tie_lines(powsybl, tmp_path):

    grid = powsybl.create_micro_grid_be_network()
    grid.merge(powsybl.create_micro_grid_nl_network())
    grid.save(tmp_path / "a", format="XIIDM")
    network = read(tmp_path / "a.xiidm")
    assert (len(network.nodes), network.component_count) == (len(grid.get_buses()), 1)
    assert all(weights(network).values())


def test_what_pypowsybl_passes_over_in_a_raw_file(exported, load):
    text = (exported / "ieee.raw").read_text().replace("'VL14_0',12.0,1", "'VL14_0',12.0,4")
    switches = "".join(f"1,{bus},'@1',0.001,{'0,' * 12}{on},1,1,2\n" for bus, on in ("31", "40"))
    for section, records in (("SWITCHING", switches), ("FACTS CONTROL", "'F',1,3,1\n")):
        text = re.sub(f"(BEGIN .*{section} DEVICE DATA\n)", lambda m, r=records: m[1] + r, text)
    network = load(text, "a.raw")
    assert weights(network) == {e: w for e, w in EXPECTED.items() if "14" not in e} | {"1-3": 1000}
    for note in ("1 bus (out of", "1 switching device (open)", "1 series FACTS"):
        assert note in " ".join(network.notes)


def test_damaged_files_and_entities(exported, refusal):
    raw = (exported / "ieee.raw").read_text()
    assert "cut short" in refusal(raw[: raw.index("END OF BRANCH") - 200], "a.raw")
    assert "first line says 30" in refusal(raw.replace(",35,", ",30,", 1), "a.raw")
    assert "cannot read this as IIDM" in refusal("<a/>", "a.xiidm")
    declared = (exported / "ieee_EQ.xml").read_text().replace("?>", "?><!DOCTYPE a []>", 1)
    assert "never expanded" in refusal(declared, "a.xml")


@pytest.mark.parametrize(
    ("text", "name", "title"),
    [
        ("0, 100.0, 33\n\n\n1,'A',11\n0 / END OF BUS DATA", "a.txt", "PSS/E"),
        ("0, 100.0, 33", "a.RAW", "PSS/E"),
        ('<rdf:RDF xmlns:cim="http://iec.ch/TC57/CIM100#"/>', "a.xml", "CIM/CGMES"),
        ("##C 2007.05.01\n##N", "a.txt", "UCTE"),
    ],
)
def test_without_the_extra_the_format_is_named(text, name, title, refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypowsybl", None)
    assert f"reading {title} needs pypowsybl" in (message := refusal(text, name))
    assert "sensorproof[powsybl]" in message
