"""At a tree's given weights, ratios of known responses give the responses of other nodes."""

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.products import KnownProducts
from sensorproof.checker.steps import Step


class RatiosStep(Step):
    """Where nothing cancels in a ratio of known responses, a twin shares its top and its bottom.

    Let `P` be the monic characteristic polynomial of the tree, and `D_c` that of the branch at `c`,
    grounded above it. The response of a node `v` to `input` is a constant times `N_v / P`, where
    `N_v` is the product of the `D_c` that hang off the path to `v`, or at `v`.

    Suppose that twins share the ratio of two products. Cancel the factors that both name. If the
    rest is coprime at the given weights, the twin has the same function with the same degrees, so
    it shares the top and the bottom. If it shares the two products themselves, it then shares their
    common part as well. This cuts them into *atoms*, disjoint products that are known; a branch
    whose weights are known is one too. Coprimality is tested modulo a prime that divides no mass
    and no denominator: the degrees survive, and so would a common factor.

    Where `N_v` differs by whole atoms from `P`, or from the `N_j` of a known response, the response
    of `v` is known up to a constant. Its residue at 0, one over the total mass, gives the constant.
    """

    rule = "ratios"

    input: int

    def check(self, found: Findings) -> None:
        products = KnownProducts(found, self.input)
        known, remainder = found.experiment(self.input).responses, products.remainder
        remainders = {remainder(products.numerators[node]) for node in known}
        remainders.add(remainder(1 << self.input))
        gained = {v for v, top in products.numerators.items() if remainder(top) in remainders}
        require(gained - known, "no further response is shown to be known")
        known.update(gained)
