"""What the sensors record in a multisine experiment, and how that depends on the weights.

Each input in turn is driven by `K` sines of RMS `A` in all, and each sensor is sampled `N` times in
the steady state, with independent Gaussian noise `sigma`. The sines are distinct harmonics of the
record below half the sampling rate, so their samples are orthogonal. A change `dh` of the frequency
responses therefore moves a record by `D` noise standard deviations, `D^2 = gain * sum |dh|^2`, with
`gain = A^2 N / (K sigma^2)`.

The responses to input `j` are `x = G e_j`, with `G = (s M + L)^-1`. A change `z` of the log weights
moves them by `-G L(z w) x`, to first order. `G` is symmetric, so at sensor `i` that is minus the
sum, over the edges, of `z w` times the drop of `x` times the drop of `G e_i`.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import acb, arb, ctx, fmpq

from sensorproof.checker.fields import TooLarge, exact, require
from sensorproof.checker.noise.circuit import Circuit
from sensorproof.checker.records import Positions, Record
from sensorproof.model.question import Question

PRECISIONS = 128, 256, 512, 1024, 2048, 4096
MOST_TONES = 1024

_SPARE_BITS = 70


class Multisine(Record):
    """Tone `h` of `harmonics` has the frequency `h * rate / samples`."""

    noun = "experiment"

    amplitude: Fraction
    noise: Fraction
    rate: Fraction
    samples: int
    harmonics: Positions

    def vet(self) -> None:
        tones = self.harmonics
        if len(tones) > MOST_TONES:
            raise TooLarge(f"the experiment has more than {MOST_TONES} tones")
        require(min(self.amplitude, self.noise, self.rate) > 0, "a setting is not positive")
        require(tones and len(set(tones)) == len(tones), "the tones must be distinct")
        require(min(tones) > 0 and 2 * max(tones) < self.samples, "a tone cannot be sampled")

    @property
    def gain(self) -> fmpq:
        return exact(self.amplitude**2 * self.samples / (len(self.harmonics) * self.noise**2))


class Response:
    """The network at one value of `s`. `states` has the responses to each input."""

    def __init__(self, question: Question, weights: Sequence[Any], s: Any) -> None:
        network = question.network
        grounds = [s * exact(question.mass(node)) for node in range(len(network.nodes))]
        self._edges, self._circuit = network.edges, Circuit(network, weights, grounds)
        self.states = [self._circuit.solve({source: 1}) for source in question.inputs]
        self._flows = [
            [w * (x[b] - x[a]) for w, (a, b) in zip(weights, network.edges, strict=True)]
            for x in self.states
        ]

    def moved(self, changes: Mapping[int, Any]) -> Iterator[list[Any]]:
        """For each input, the derivative of every node's response along these log weights."""
        for flows in self._flows:
            inflows: dict[int, Any] = {}
            for edge, change in changes.items():
                (a, b), flow = self._edges[edge], change * flows[edge]
                inflows[a], inflows[b] = inflows.get(a, 0) + flow, inflows.get(b, 0) - flow
            yield self._circuit.solve(inflows)

    def slopes(self, sensor: int, unknowns: Sequence[Positions]) -> Iterator[list[Any]]:
        """For each input, the sensor's derivative by the log weight of each group of edges."""
        y = self._circuit.solve({sensor: 1})
        for flows in self._flows:
            own = [flow * (y[a] - y[b]) for flow, (a, b) in zip(flows, self._edges, strict=True)]
            yield [own[g[0]] if len(g) == 1 else sum(own[e] for e in g) for g in unknowns]


class Bench:
    """The experiment on the question's weights, at the working precision."""

    def __init__(self, question: Question, experiment: Multisine) -> None:
        self.question, self.experiment = question, experiment
        self._nominal: dict[int, list[Response]] = {}

    @cached_property
    def precisions(self) -> tuple[int, ...]:
        """Those that are worth trying: a long elimination uses up the bits of the lower ones."""
        for skipped, bits in enumerate(PRECISIONS[:2]):
            with ctx.workprec(bits):
                states = (x for tone in self.nominal() for row in tone.states for x in row)
                if all(x.rel_accuracy_bits() >= _SPARE_BITS for x in states):
                    return PRECISIONS[skipped:]
        return PRECISIONS[2:]

    def nominal(self) -> list[Response]:
        if ctx.prec not in self._nominal:
            self._nominal[ctx.prec] = self.at(self.question.weights or ())
        return self._nominal[ctx.prec]

    def at(self, weights: Sequence[Fraction]) -> list[Response]:
        experiment, balls = self.experiment, [arb(exact(weight)) for weight in weights]
        first = acb(0, 2 * arb.pi() * exact(experiment.rate / experiment.samples))
        return [Response(self.question, balls, first * h) for h in experiment.harmonics]

    def distances(self, changes: Sequence[Sequence[acb]]) -> list[arb]:
        """`D^2` for each node, from a change of all responses for each tone and input."""
        columns = zip(*changes, strict=True)
        sums = (sum([x * x.conjugate() for x in column], acb(0)) for column in columns)
        return [total.real * self.experiment.gain for total in sums]
