"""Compare the OpenDSS reader with the engine on seeded random scripts: buses, edges, reactances.

Usage: python benchmarks/opendss.py [SCRIPTS] [FIRST SEED]
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from readers.dss_engine import differences
from readers.dss_scripts import write


def main(scripts: int = 500, first: int = 0) -> int:
    agreed = 0
    for seed in range(first, first + scripts):
        with tempfile.TemporaryDirectory() as folder:
            found = differences(write(seed, Path(folder)))
        agreed += not found
        if found:
            print(f"seed {seed}: {'; '.join(found[:3])}")
    print(f"{agreed} of {scripts} scripts agree with the engine in every bus, edge and reactance.")
    return int(agreed < scripts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
