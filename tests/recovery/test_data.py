import numpy as np
import pytest
from flint import fmpq, fmpq_poly

from readers.networks import workbook
from sensorproof import InputError
from sensorproof.checker.arithmetic.admittance import Ratio
from sensorproof.questions.build import ask
from sensorproof.recovery.markov_file import read_markov
from sensorproof.recovery.transfer_parser import read_transfer

PATH = ask("path:3", [1, 3])
COLUMNS = [["1", "-1/2", "1/2"], ["0", "0", "1"]]


def columns(question, given):
    return [list(map(str, series.parameters)) for series in read_markov(question, given).values()]


@pytest.mark.parametrize(
    "text",
    [
        "1.5/(s^2+2*s)",
        "3 / (2s (s + 2))",
        "15e-1/s/(s+2)",
        ".75/s − 0.75/(s+2)",
        "--1.5/((s+1)**2 - 1)",
        "1.5/(-s^2*-1+2s)",
    ],
)
def test_spellings_of_one_function(text):
    assert read_transfer(text) == Ratio(fmpq_poly([fmpq(3, 2)]), fmpq_poly([0, 2, 1]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "at the end"),
        ("__import__('os')", "character 1"),
        ("1/(s", "expected '\\)'"),
        ("1/s)", "expected an operator"),
        ("1/2s", "ambiguous"),
        ("1/(s 2)", "expected '\\)'"),
        ("1/(s-s)", "divides by zero"),
        ("s^-1", "whole exponent"),
        ("1/s^2^2", "expected an operator"),
        ("1/s^999999999", "degree above"),
        ("((9^999)^999)^999", "bits"),
        ("(" * 99 + "1" + ")" * 99, "nested"),
        ("s^2/(s+1)", "higher degree"),
        ("1,5/s", "character 2"),
    ],
)
def test_bad_expressions(text, cause):
    with pytest.raises(InputError, match=cause):
        read_transfer(text)


@pytest.mark.parametrize(
    "text",
    [
        "1 0\n-1/2 0\n0.5 1\n",
        "1,0\n-0.5,0\n5e-1,1\n",
        "0,1,0\n1,-0.5,0\n2,0.5,1\n",
        "order,3,1\n0,0,1\n1,0,-0.5\n2,1,0.5\n",
        ",y1,y2,y3\n0,1,0,0\n1,-0.5,0.5,0\n2,0.5,-1.5,1\n",
        "Measured\n\nk;sensor 1;sensor 3\r\n0;1;0\r\n1;-0,5;0\r\n2;0,5;1\r\n",
        "y3,note,order,y1\n0,start,0,1\n0,,1,-0.5\n1,end,2,0.5\n",
        "# a comment\n1>3\t1>1\n0\t1\n0\t-0.5\n1\t0.5\n",
        "# y3,y1\n0,1\n0,-0.5\n1,0.5\n",
        "# sensors: 3, 1\n0 0 1\n1 0 -0.5\n2 1 0.5\n",
        "order;y1;y3\n[-];[1/s];[1/s]\n0;1;0\n1;-0,5;0\n2;0,5;1\n",
        '{"3": [0, 0, 1], "1": [1, "-1/2", 0.5]}',
        "[[1, 0], [-0.5, 0], [0.5, 1]]",
        "[[[1], [0]], [[-0.5], [0]], [[0.5], [1]]]",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_spellings_of_one_file(tmp_path, text, encoding):
    (tmp_path / "h").write_bytes(text.encode(encoding))
    assert columns(PATH, tmp_path / "h") == COLUMNS


def test_a_workbook(tmp_path):
    rows = [["Measured"], ["order", 3, 1], [0, 0, 1], [1, 0, -0.5], [2, 1, 0.5]]
    (tmp_path / "h").write_bytes(workbook(About=[["Run 7"]], H=rows))
    assert columns(PATH, tmp_path / "h") == COLUMNS


def test_arrays_lines_and_long_numbers(tmp_path):
    assert columns(PATH, np.array([[1, 0], [-0.5, 0], [0.5, 1]])) == COLUMNS
    (tmp_path / "h").write_text(f"1 -1 {'7' * 9000}\n")
    assert columns(ask("path:3", [1]), tmp_path / "h") == [["1", "-1", "7" * 9000]]


def test_a_matrix_has_a_column_for_each_input():
    question = ask("path:3", [1, 3], inputs=[1, 2])
    assert columns(question, [[[11, 21], [13, 23]]]) == [["11"], ["13"], ["21"], ["23"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("words only\n", "no row of numbers"),
        ("1,0\n-1,x\n", "order 1 of sensor 3 must be a decimal"),
        ("1,x\n-1,0\n", "order 0 of sensor 3 must be a decimal"),
        ("1,0\n-1,\n2,1\n", "order 1 of sensor 3"),
        ("1\n-1\n", "1 value, but the inputs and sensors call for 2"),
        ("order,1,3\n0,1,0\n2,2,1\n", "line 3 must be of order 1"),
        ("order,1,2\n0,1,0\n", "no data for sensor 3"),
        ("1,3\n1,0\n-1,0\n", "line 1 looks like the sensors' names"),
        ("t,y1,y3\n0,1,0\n1,0.5,0.1\n", "the column 't' makes this a time series"),
        ("# Time (s),a,b\n0,1,0\n1,0.5,0.1\n", "makes this a time series"),
        ("0,1,0\n0.1,0.9,0.01\n", "line 2 starts with a time"),
        ("y1,y3\n1,0\n0.7,0.1\n0.5,0.2\n0.4,0.3\n", "no value is negative"),
        ("left,right\n1,0\n", "'left' names no response"),
        ('{"1": [1], "1": [2]}', "repeated"),
        ('{"1": [1], "3": []}', "needs a list"),
        ("[[1, NaN]]", "must be a decimal"),
        ("[[1, 0", "damaged"),
    ],
)
def test_bad_files(tmp_path, text, cause):
    (tmp_path / "h").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_markov(PATH, tmp_path / "h")
