"""Time and memory of reading a logger's record, against `numpy.loadtxt` on the clean file.

Usage: python benchmarks/records.py [ROWS] [COLUMNS]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy

PROGRAM = """
import resource, sys, time, numpy
from sensorproof.readers.data_table import read_table
start = time.process_time()
{}
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""
OURS = "table = read_table(sys.argv[1]); table.floats(range(len(table.header)))"
THEIRS = "numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"
FORMS = {
    "commas": lambda line: line,
    "semicolons, decimal commas": lambda line: line.replace(",", ";").replace(".", ","),
    "a gap in each row": lambda line: line.replace("\n", ",\n") if line[0] == "t" else _gap(line),
}


def _gap(line: str) -> str:
    return line[: line.rindex(",") + 1] + "\n"


def measure(code: str, path: Path) -> list[float]:
    output = subprocess.check_output([sys.executable, "-c", PROGRAM.format(code), path], text=True)
    return [float(word) for word in output.split()]


def main(rows: int = 500_000, columns: int = 14) -> None:
    values = numpy.random.default_rng(0).normal(size=(1000, columns))
    lines = [",".join(f"{x:.9g}" for x in row) + "\n" for row in values]
    header = ",".join(["t", *(f"y{j}" for j in range(1, columns))]) + "\n"
    print("| Record | Seconds | Against `numpy.loadtxt` | Peak MB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path, base = Path(folder) / "record.csv", None
        for name, form in FORMS.items():
            with path.open("w") as file:
                file.write(form(header))
                file.writelines(["".join(map(form, lines))] * (rows // 1000))
            base = base or measure(THEIRS, path)[0]
            seconds, memory = measure(OURS, path)
            print(f"| {name} | {seconds:.1f} | {seconds / base:.1f} | {memory:.0f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
