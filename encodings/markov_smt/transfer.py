"""Transfer functions as quotients of polynomials, by sums over paths.

Let `det(U)` be the determinant of `sM + L` on the nodes `U`. The response at `j` to an input at `i`
is `N_ij / det(all)`, where `N_ij` adds up, over the paths `P` from `i` to `j`, the product of the
weights on `P` times `det(all - P)`. Expanding along row `i` gives `det` from the same sums. Every
coefficient has degree at most 1 in each edge's weight, where Markov parameters reach `2n - 3`.
"""

from collections.abc import Iterator

from flint import fmpq_mpoly

from markov_smt.system import System, Weight, exact

Signal = tuple[int, int] | None
"""(input, node) for a response; `None` for the input signal itself, whose numerator is `det`."""


class Transfer:
    """The numerators for one weight vector. Sets of nodes are bit masks."""

    def __init__(self, system: System, weights: tuple[Weight, ...]) -> None:
        self._one = system.ring.constant(1)
        s = system.ring.gens()[-1]
        self._diagonal = [s * exact(mass) for mass in system.masses]
        self._adjacent: list[list[tuple[int, fmpq_mpoly]]] = [[] for _ in system.masses]
        for ends, weight in zip(system.edges, system.polynomials(weights), strict=True):
            for a, b in (ends, ends[::-1]):
                self._diagonal[a] += weight
                self._adjacent[a].append((b, weight))
        self._all = (1 << len(system.masses)) - 1
        self._determinants = {0: self._one}
        self._numerators: dict[Signal, fmpq_mpoly] = {}

    def numerator(self, signal: Signal) -> fmpq_mpoly:
        if signal not in self._numerators:
            self._numerators[signal] = (
                self._det(self._all) if signal is None else self._cofactor(self._all, *signal)
            )
        return self._numerators[signal]

    def _paths(self, nodes: int, start: int) -> Iterator[tuple[int, fmpq_mpoly, int]]:
        """Each path from `start`: its end, its weight, and the nodes that it leaves."""
        stack = [(start, self._one, nodes & ~(1 << start))]
        while stack:
            path = end, product, rest = stack.pop()
            yield path
            for other, weight in self._adjacent[end]:
                if rest >> other & 1:
                    stack.append((other, product * weight, rest & ~(1 << other)))

    def _cofactor(self, nodes: int, i: int, j: int) -> fmpq_mpoly:
        terms = (p * self._det(rest) for end, p, rest in self._paths(nodes, i) if end == j)
        return sum(terms, 0 * self._one)

    def _det(self, nodes: int) -> fmpq_mpoly:
        if nodes not in self._determinants:
            i = (nodes & -nodes).bit_length() - 1
            part = self._component(nodes, i)
            if part != nodes:
                value = self._det(part) * self._det(nodes & ~part)
            else:
                value = self._diagonal[i] * self._det(nodes & ~(1 << i))
                closing = dict(self._adjacent[i])
                for end, product, rest in self._paths(nodes, i):
                    if end in closing:
                        value -= closing[end] * product * self._det(rest)
            self._determinants[nodes] = value
        return self._determinants[nodes]

    def _component(self, nodes: int, start: int) -> int:
        found, queue = 1 << start, [start]
        for node in queue:
            for other, _ in self._adjacent[node]:
                if (nodes & ~found) >> other & 1:
                    found |= 1 << other
                    queue.append(other)
        return found


def in_s(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
    """The coefficients of the powers of `s`, lowest first."""
    s = polynomial.context().gens()[-1]
    coefficients = []
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, s)
        coefficients.append(remainder)
    return coefficients
