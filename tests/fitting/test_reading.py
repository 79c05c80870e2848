"""A record is the same however it is saved; what is wrong with one is named."""

from datetime import datetime, timedelta

import networkx as nx
import numpy as np
import openpyxl
import pytest

from fitting.support import SENSORS, TREE, fit, record
from sensorproof import InputError, read
from sensorproof.fitting.reading import clock
from sensorproof.fitting.reading.columns import Titles
from sensorproof.fitting.reading.logs import read_logs

pytestmark = pytest.mark.usefixtures("first_descent")

DATA = record(TREE, SENSORS, samples=120, step=1 / 6)
ROWS = np.column_stack(list(DATA.values())).tolist()
START = datetime(2024, 2, 29, 23, 59, 50)


def text(header="time,u,1,3,4", time=repr, rows=ROWS, mark=","):
    lines = (mark.join([time(row[0]), *map(repr, row[1:])]) for row in rows)
    return "\n".join([header, *lines, ""])


def stamp(form, cut=None):
    return lambda t: (START + timedelta(milliseconds=round(1000 * t))).strftime(form)[:cut]


def records(tmp_path, content, columns=None):
    (tmp_path / "a.csv").write_text(content)
    (log,), notes = read_logs([("a.csv", tmp_path / "a.csv")], Titles(read(TREE), columns))
    return log.records, " ".join(notes)


@pytest.mark.parametrize(
    "content",
    [
        text("t,U_1,y1,Sensor 3,4.0"),
        text("time,u,1E+00,3.00E+00,4"),
        text("Logger 7\n\nZeit;u;1;3;4\ns;A;V;V;V", mark=";").replace(".", ","),
        text("time (s)\tinput [A]\tx1 (V)\tx3 (V)\tx4 (V)", mark="\t"),
        text("# time u 1 3 4", mark=" "),
        text("time_ms,u,1,3,4", lambda t: str(round(1000 * t))),
        text("time,u,1,3,4\nmin,A,V,V,V", lambda t: f"{t / 60:.8f}"),
        text(time=lambda t: f"{t:.3f}"),
        text(time=lambda t: f"{t:.5g}"),
        text(time=lambda t: f"{1.7e9 + t:.6f}"),
        text("timestamp,u,1,3,4", lambda t: str(round(1.7e12 + 1000 * t))),
        text("timestamp,u,1,3,4", stamp("%Y-%m-%dT%H:%M:%S.%f+02:00")),
        text("Date Time,u,1,3,4", stamp("%m/%d/%Y %I:%M:%S.%f %p")),
        text("Datum;Zeit;u;1;3;4", stamp("%d.%m.%Y;%H:%M:%S,%f", -3), mark=";"),
        text(time=stamp("%H:%M:%S.%f")),
        text(time=stamp("%M:%S.%f")),
        text(time=lambda t: f"0 days 00:00:{t:09.6f}"),
        text(",time,u,1,3,4", lambda t: f"{round(6 * t)},{t}"),
        text("RECORD,time,u,1,3,4", lambda t: f"{round(6 * t)},{t}"),
        text(rows=ROWS[::-1]),
        text(rows=ROWS[:50] + ROWS[49:]),
    ],
    ids=lambda content: content[:45],
)
def test_every_spelling_gives_the_same_record(content, tmp_path):
    (found,), _ = records(tmp_path, content)
    assert found.times == pytest.approx(DATA["time"], rel=1e-5)
    assert np.c_[found.inputs, found.values].tolist() == [row[1:] for row in ROWS]


@pytest.mark.parametrize(
    ("header", "columns", "noted"),
    [
        ("time,u,Sensor 1,Sensor 2,Sensor 3", None, True),
        ("time,u,y1 (V),y2 (V),y3 (V)", None, True),
        ("time,u,Sensor 1,Sensor 3,Sensor 4", None, False),
        ("time,u,bus 1,bus 2,bus 3", None, False),
        ("time,u,Sensor 1,Sensor 2,Sensor 3", "Sensor 2=3,Sensor 3=4", False),
    ],
)
def test_titles_that_may_count_channels_get_a_note(header, columns, noted, tmp_path):
    assert ("logger's channels" in records(tmp_path, text(header), columns)[1]) == noted


def test_a_prefix_of_a_unit_gets_a_note(tmp_path):
    assert "in mA as they stand" in records(tmp_path, text("time,u [mA],1 [V],3,4"))[1]


class Frame:
    """As much of a data frame as `fit` uses, with the time as its index."""

    columns = ("u_1", 1, 3, 4)
    index = np.datetime64("2024-01-01") + (DATA["time"] * 1e9).round().astype("m8[ns]")

    def __getitem__(self, title):
        return DATA[str(title)]


def test_files_workbooks_frames_and_arrays_give_the_same_weights(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Run 7"], ["Volts", "when", 1, "u", 3]):
        book.active.append(row)
    for t, u, a, b, c in ROWS:
        book.active.append([c, START + timedelta(seconds=t), a, u, b])
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "a.csv").write_text(text())
    table = np.array(ROWS)
    others = [
        fit(TREE, tmp_path / "a.xlsx", columns="Volts=4,time=when", inputs=[1]),
        fit(TREE, str(tmp_path / "a.csv"), inputs=[1]),
        fit(TREE, np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True), inputs=[1]),
        fit(TREE, Frame()),
        fit(
            TREE, time=table[:, 0], u=table[:, 1], y=table[:, :1:-1], sensors=[4, 3, 1], inputs=[1]
        ),
    ]
    expected = fit(TREE, DATA).weights
    assert [x.weights for x in others] == [pytest.approx(expected, rel=1e-4)] * len(others)


def test_records_are_told_apart_by_a_label_or_a_restart(tmp_path):
    labelled = text("run,time,u,1,3,4", lambda t: f"{'ab'[t > 9.9]},{t}")
    assert [len(x.times) for x in records(tmp_path, labelled)[0]] == [60, 60]
    found, notes = records(tmp_path, text() + text())
    assert len(found) == 2 and "time starts again at line 123" in notes


def test_a_spreadsheets_days_are_recognised():
    assert clock.from_numbers(45000.5 + np.arange(99) * 0.1 / 86400, "", []) == 86400
    assert clock.from_numbers(45000.5 + np.arange(99) / 60, "", []) == 1


def test_true_jitter_is_kept():
    times = (np.arange(500) / 10 + np.random.default_rng(0).normal(0, 0.002, 500)).round(3)
    assert clock.unrounded(times) == pytest.approx(times - times[0], abs=1e-12)


def test_a_column_that_is_no_node_is_noted(tmp_path):
    assert "columns that are no node: 44" in records(tmp_path, text("time,u,1,3,44"))[1]
    assert not records(tmp_path, text("time,u,1,3,44"), "44=")[1]


def test_nodes_may_be_named_like_the_other_columns():
    titles = Titles(read(nx.path_graph(["t", "u", "run"])))
    places = titles.layout(["t", "u", "u", "run", "time"]).places
    assert {place: role for role, place in places.items()} == {
        0: ("sensor", 0),
        1: ("input", -1),
        2: ("sensor", 1),
        3: ("sensor", 2),
        4: ("time", None),
    }


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (text(rows=ROWS[:50] + ROWS[40:]), {}, "a.csv: time runs backwards at line 52"),
        (text(time=lambda t: str(int(t))), {}, "line 3 has the same time as line 2"),
        (text("when,u,1,3,4"), {}, "no column holds the time.*when"),
        (text("time,amps,1,3,4"), {}, "no column holds the input"),
        (text("time,u,a,b,c"), {}, "no column is named for a node"),
        (text("time,u,1,3,y3"), {}, "'3' and 'y3' both hold"),
        (text("time,u,1 (V),3 (mV),4"), {}, "different units"),
        (text("time,u_2,1,3,4"), {}, "an input at 2, which --input leaves out"),
        (text(), {"inputs": [1, 2]}, "several inputs"),
        (text(), {"sensors": [1, 5]}, "no values for sensor 5"),
        (text(), {"columns": "V=4"}, "no column has that title"),
        (text(), {"columns": "V=9"}, "'9' is not time"),
        (text(time=stamp("31.31.2024 %H:%M:%S.%f")), {}, "line 2: cannot read the time"),
        (text().replace(repr(ROWS[5][2]), "oops"), {}, "line 7: 'oops' is no number"),
        (text(rows=ROWS[:3]), {}, "9 values are too few"),
        (text(rows=[[t, 0, 1, 1, 1] for t in range(30)]), {}, "input is zero throughout"),
        ("time,u,1\n", {}, "at least two rows"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_the_cause_is_named(content, options, cause, tmp_path):
    (tmp_path / "a.csv").write_text(content)
    with pytest.raises(InputError, match=cause):
        fit(TREE, tmp_path / "a.csv", **{"inputs": [1]} | options)
