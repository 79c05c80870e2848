"""OpenDSS scripts. The values that are written out here are the engine's."""

import subprocess
import sys
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest

from readers.networks import weights

START = "New Circuit.c bus1=s basekv=10\nNew Line.a s p length=1 x1=2\n"
TIE = "New Line.t bus1=p bus2=q x1=4\n"


@pytest.mark.skipif(not find_spec("opendssdirect"), reason="the OpenDSS engine is not installed")
def test_random_scripts_against_the_engine():
    """In a process of its own, since the engine changes the folder and can crash."""
    script = Path(__file__).resolve().parents[2] / "benchmarks" / "opendss.py"
    run = subprocess.run([sys.executable, script, "36"], capture_output=True, text=True)
    assert run.stdout.startswith("36 of 36 scripts agree"), run.stdout + run.stderr


def test_syntax(load, tmp_path):
    (tmp_path / "Codes").mkdir()
    (tmp_path / "Codes" / "lines.DSS").write_text(
        "New LineCode.a nphases=2 units=km\n~ xmatrix = [0.5 | 0.1 0.7] ! ohms\0"
    )
    network = load(
        """New object=Circuit.c bus1=SRC basekv=11
        Redirect "codes\\Lines.dss"
        New Line.1 Src.1.2 A.1.2 a 500 units=m
        New Line.2 like=1 bus1=A bus2=B len=(1 2 +) // three kilometres
        New "Line.3" bus1 = B, bus2 = C, switch=yes
        /* New Line.4 bus1=C bus2=X
        */
        New Line.5 bus1=C bus2=Y enabled=no
        New Line.6 bus1=C bus2=Src
        Open Line.6 2
        New Line.7 bus1=C bus2=Z geometry=g
        Line.7.bus2=D
        Open Line.7 1 1
        var @x=4
        New Reactor.r bus1=D bus2=E x=@x
        New Capacitor.shunt bus1=E bus2=E.4.4.4
        New Line.tie1 bus1=E bus2=A
        BatchEdit Line.tie.* enabled=false"""
    )
    expected = {"a-src": 4, "a-b": Fraction(2, 3), "b-c": 1000, "c-d": None, "d-e": Fraction(1, 4)}
    assert weights(network) == expected
    assert (network.nodes, network.inputs) == (("src", "a", "b", "c", "d", "e"), (0,))
    assert network.position["SRC"] == network.position["Src"] == 0


def test_transformers_are_per_unit(load):
    network = load(
        """New Circuit.c basekv=10
        New Transformer.t xhl=5
        ~ wdg=1 bus=sourcebus kv=10 kva=800
        ~ wdg=2 bus=a kv=2 kva=500
        New Line.l bus1=a bus2=b x1=0.5
        New XfmrCode.centre windings=3 kvs=[2 .12 .12] kvas=[50 50 50] xhl=2
        New Transformer.u xfmrcode=centre buses=[b.1 c.1.0 c.0.2]"""
    )
    assert weights(network) == {"a-sourcebus": 10, "a-b": 8, "b-c": Fraction(5, 2)}


def test_a_delta_bank_is_one_three_phase_transformer(load):
    rated = "kvs=[10 2] xhl=6"
    bank = "".join(
        f"New Transformer.{a} phases=1 buses=[p.{a}.{b} q.{a}.{b}] {rated} kva=100\n"
        for a, b in ("12", "23", "31")
    )
    whole = f"New Transformer.t buses=[p q] {rated} kva=300"
    assert weights(load(START + bank)) == weights(load(START + whole))


@pytest.mark.parametrize(
    ("text", "x", "note"),
    [
        (TIE + "New SwtControl.k SwitchedObj=Line.t Normal=open", None, "1 element (open)"),
        (TIE + "New SwtControl.k SwitchedObj=Line.t Action=open Lock=y", 4, "are locked"),
        (TIE + "New Relay.k MonitoredObj=Line.t Normal=open", 4, "their state is closed"),
        (TIE + "New Fuse.k MonitoredObj=Line.t Action=open", None, "1 element (open)"),
        (TIE + "Disa Line.t", None, "1 element (disabled)"),
        (TIE + "Remove Line.t", 4, "not applied (remove line.t)"),
        (TIE + "BatchEdit Line.(t+)+ enabled=no", 4, "not applied (batchedit"),
        (TIE + "Shut Line.t", 4, "no command of OpenDSS, and were skipped (line 4)"),
        (TIE + "Open Line.tt", 4, "not defined (line.tt)"),
        (TIE + "~ lenght=3", 4, "not known (line.t.lenght)"),
        (TIE + "~ length=2,,x1=3", 8, "empty value"),
        (TIE + "~ units=km length=500 units=m", 2, ""),
        (TIE + "~ units=feet", 4, "no units to OpenDSS"),
        (TIE + "~ basefreq=50", Fraction(24, 5), ""),
        (TIE + "~ xmatrix=[3|0 3|0 0 3]", 4, "sequence values override a matrix"),
        (TIE + "New Line.t length=3", 12, "defined twice"),
        ("New Line.t p q", Fraction("0.1206"), "OpenDSS's default"),
        ("New Line.t like=a bus1=p bus2=q", Fraction("0.1206"), "only after a Solve"),
        ("Solve\nNew Line.t bus1=p bus2=q like=a", 2, ""),
        ("Solve\nNew Line.t like=a bus1=p bus2=q\n~ length=2", 2, "~ edits the model"),
        ("New Line.t bus1=p", None, "names no bus"),
        ("New XfmrCode.k kva=9\nNew Transformer.t xfmrcode=k buses=[p q]", None, "no reactance"),
        ("New Transformer.t buses=[p q] kvs=[10 10] xhl=1 taps=[1 1.1]", 1, "neutral tap"),
        ("New Line.1 p.1 q.1 ph=1 x1=1\nNew Line.2 p.2 q.2 ph=1 x1=3", 2, "different phases"),
        ("New Line.1 p.1 q.1 ph=1 x1=1\nNew Line.2 q.1 p.1 ph=1 x1=1", 0.5, "parallel"),
        (TIE + "New Line.n p.4 q.4 ph=1 x1=9", 4, "only neutrals, and were left out (line.n)"),
        ("New Line.n p.4 q.4 ph=1 x1=9", None, "only neutrals"),
        ("New Line.t p.11 q.11 ph=1 x1=9", 9, "count as phases (line.t)"),
        ("New Line.t p.1.4 q.1.0 ph=2 xmatrix=[3|1 5]", 3, ""),
    ],
)
def test_what_is_not_plain_is_noted(text, x, note, load):
    network = load(START + text)
    assert weights(network).get("p-q") == (x and 1 / Fraction(x))
    assert note in " ".join(network.notes) if note else not network.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("New Circuit.c\nRedirect MASTER.dss", "line 2: the redirect to MASTER.dss makes a loop"),
        ("Redirect gone.dss", "no file 'gone.dss'"),
        ("Redirect binary.dss", "binary.dss: this is neither text"),
        ("Solve", "no circuit"),
    ],
)
def test_refusals(text, message, refusal, tmp_path):
    (tmp_path / "binary.dss").write_bytes(bytes(range(20)) * 20)
    assert message in refusal(text, "master.dss")
