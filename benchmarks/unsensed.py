"""How many random sensor sets without the input are decided on real feeders.

python benchmarks/unsensed.py               200 sets of 3 to 8 sensors, for almost-all and given
python benchmarks/unsensed.py --timeout 2   quicker: each open set takes the whole timeout
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator

import sensorproof
from feeders import radial_feeders
from sensorproof.decide.portfolio import clear_cache
from sensorproof.model.network import Network

LARGEST = 141


def random_sets(count: int, seed: int) -> Iterator[tuple[Network, list[str]]]:
    feeders = [network for _, network, _ in radial_feeders() if len(network.nodes) <= LARGEST]
    chance = random.Random(seed)
    for _ in range(count):
        network = chance.choice(feeders)
        others = [node for i, node in enumerate(network.nodes) if i not in network.inputs]
        yield network, chance.sample(others, chance.randint(3, min(8, len(others))))


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--sets", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--for", dest="scopes", nargs="+", default=["almost-all", "given"])
    options = parser.parse_args()
    sets = list(random_sets(options.sets, options.seed))
    print("| Meaning | Identifiable | Not identifiable | Unknown | Decided | Mean of the timeout |")
    print("|---|---|---|---|---|---|")
    for scope in options.scopes:
        clear_cache()
        started, verdicts = time.monotonic(), Counter[str]()
        for network, sensors in sets:
            result = sensorproof.check(
                network, sensors=sensors, scope=scope, timeout=options.timeout, jobs=1
            )
            verdicts[result.verdict] += 1
        share = (time.monotonic() - started) / len(sets) / options.timeout
        counts = [verdicts[x] for x in ("identifiable", "not-identifiable", "unknown")]
        cells = [f"`{scope}`", *counts, f"{1 - counts[2] / len(sets):.0%}", f"{share:.3f}"]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
