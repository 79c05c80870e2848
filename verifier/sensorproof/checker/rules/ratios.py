"""At a tree's given weights, ratios of known responses give the responses of other nodes."""

from fractions import Fraction
from itertools import pairwise

from flint import nmod_poly

from sensorproof.checker.arithmetic.admittance import Tree
from sensorproof.checker.fields import index, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope

_PRIME = 2**61 - 1

Product = int
"""A product of branch polynomials, with a bit for each top node. The input's bit stands for `P`."""


class RatiosStep(Step):
    """Where nothing cancels in a ratio of known responses, a twin shares its top and its bottom.

    Let `P` be the monic characteristic polynomial of the tree, and `D_c` that of the branch at `c`,
    grounded above it. The response of a node `v` to `input` is a constant times `N_v / P`, where
    `N_v` is the product of the `D_c` that hang off the path to `v`, or at `v`.

    Suppose that twins share the ratio of two products. Cancel the factors that both name. If the
    rest is coprime at the given weights, the twin has the same function with the same degrees, so
    it shares the top and the bottom. If it shares the two products themselves, it then shares their
    common part as well. This cuts them into *atoms*, disjoint products that are known; a branch
    whose weights are known is one too. Coprimality is tested modulo a prime, which is enough.

    Where `N_v` differs by whole atoms from `P`, or from the `N_j` of a known response, the response
    of `v` is known up to a constant. Its residue at 0, one over the total mass, gives the constant.
    """

    rule = "ratios"

    input: int

    def check(self, found: Findings) -> None:
        question, network = found.question, found.question.network
        require(question.scope is Scope.GIVEN, "it holds only for the given weights")
        require(network.is_tree, "the network is no tree")
        require(not question.has_zero_mass, "the rule needs positive masses")
        known = found.experiment(index(self.input, len(network.nodes), "node"))
        tree = Tree(question, self.input)
        atoms, numerators = _Atoms(_polynomials(question, tree)), _numerators(tree)
        for branch in _known_branches(found, tree):
            atoms.learn(1 << branch)
        whole, tops = 1 << self.input, [n for v, n in numerators.items() if v in known.responses]
        for first, second in [*pairwise(tops), *((whole, top) for top in tops)]:
            if atoms.coprime(first, second):
                atoms.learn(first & ~second)
                atoms.learn(second & ~first)
        remainders = set(map(atoms.remainder, [whole, *tops]))
        gained = {v for v, n in numerators.items() if atoms.remainder(n) in remainders}
        require(gained - known.responses, "no further response is shown to be known")
        known.responses.update(gained)


def _numerators(tree: Tree) -> dict[int, Product]:
    """Each node's `N_v`, depth first, so that neighbours in this order have much in common."""
    found, stack = {}, [(tree.order[0], 0)]
    while stack:
        node, above = stack.pop()
        found[node] = above + sum(1 << child for child in tree.children[node])
        stack += [(child, found[node] - (1 << child)) for child in tree.children[node]]
    return found


def _known_branches(found: Findings, tree: Tree) -> set[int]:
    tops: set[int] = set()
    for node in reversed(tree.order[1:]):
        if tree.edge[node] in found.known and tops.issuperset(tree.children[node]):
            tops.add(node)
    return tops


def _residue(value: Fraction) -> int:
    require(value.numerator % _PRIME and value.denominator % _PRIME, "the prime divides a number")
    return value.numerator * pow(value.denominator, -1, _PRIME) % _PRIME


def _polynomials(question: Question, tree: Tree) -> dict[int, nmod_poly]:
    """`D_c` for each branch and `P` for the input, modulo the prime, up to nonzero constants.

    A branch has the admittance `flow / D_c`, and its top node carries the load `load / below`.
    """
    found, flow = dict[int, nmod_poly](), dict[int, nmod_poly]()
    for node in reversed(tree.order):
        load, below = nmod_poly([0, _residue(question.mass(node))], _PRIME), nmod_poly([1], _PRIME)
        for child in tree.children[node]:
            load, below = load * found[child] + flow[child] * below, below * found[child]
        weight = _residue(question.nominal(tree.edge[node])) if node in tree.edge else 0
        found[node], flow[node] = load + below * weight, load * weight
    return found


class _Atoms:
    def __init__(self, polynomials: dict[int, nmod_poly]) -> None:
        self.polynomials = polynomials
        self.atoms: list[Product] = []

    def _value(self, product: Product) -> nmod_poly:
        value = nmod_poly([1], _PRIME)
        while product:
            node = product.bit_length() - 1
            value, product = value * self.polynomials[node], product - (1 << node)
        return value

    def coprime(self, first: Product, second: Product) -> bool:
        """Whether nothing more cancels in their ratio than the factors that both name."""
        top, bottom = first & ~second, second & ~first
        return not (top and bottom) or self._value(top).gcd(self._value(bottom)).degree() == 0

    def learn(self, product: Product) -> None:
        """Cut the atoms by a known product. What it adds to them becomes a new atom."""
        for atom in [atom for atom in self.atoms if not atom & ~product]:
            product -= atom
        for atom in [atom for atom in self.atoms if atom & product]:
            if self.coprime(atom, product):
                self.atoms.remove(atom)
                self.atoms += [atom & product, atom & ~product]
                product &= ~atom
        if product and not any(atom & product for atom in self.atoms):
            self.atoms.append(product)

    def remainder(self, product: Product) -> Product:
        """What is left when the whole atoms are taken out."""
        return product - sum(atom for atom in self.atoms if not atom & ~product)
