"""A numbered network with two weight vectors, whose entries are unknowns or numbers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Weight = str | Fraction

SPARE = tuple(f"t{i}" for i in range(8))


def exact(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


@dataclass(frozen=True)
class System:
    """`M x' = -L x + B u`, twice. A name that occurs in several places is one unknown.

    Twins must differ on one of the edges in `targets`. `order` truncates the Markov parameters.
    """

    masses: tuple[Fraction, ...]
    edges: tuple[tuple[int, int], ...]
    inputs: tuple[int, ...]
    sensors: tuple[int, ...]
    first: tuple[Weight, ...]
    second: tuple[Weight, ...]
    targets: tuple[int, ...]
    bounds: tuple[tuple[str, Fraction, Fraction], ...] = ()
    order: int | None = None

    @cached_property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(x for x in self.first + self.second if isinstance(x, str)))

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        """Polynomials in the unknowns, a few spare variables for proofs, and `s`, in this order."""
        return fmpq_mpoly_ctx.get((*self.unknowns, *SPARE, "s"), "lex")

    @property
    def last_order(self) -> int:
        """Orders up to `2n - 3` are complete, so none beyond that is needed."""
        complete = max(0, 2 * len(self.masses) - 3)
        return complete if self.order is None else min(self.order, complete)

    def polynomials(self, weights: tuple[Weight, ...]) -> list[fmpq_mpoly]:
        ring = self.ring
        return [
            ring.gen(ring.variable_to_index(x)) if isinstance(x, str) else ring.constant(exact(x))
            for x in weights
        ]
