"""The products of branch polynomials that twins of a tree's given weights share (see `ratios`)."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import nmod_poly

from sensorproof.checker.arithmetic.admittance import Tree
from sensorproof.checker.fields import index, require
from sensorproof.checker.findings import Findings
from sensorproof.model.question import Question, Scope

_PRIME = 2**61 - 1

Product = int
"""A product of branch polynomials, with a bit for each top node. The input's bit stands for `P`."""


def tops(product: Product) -> Iterator[int]:
    while product:
        yield (node := product.bit_length() - 1)
        product -= 1 << node


def branch_polynomials(
    question: Question, tree: Tree, monomial: Callable[[Fraction, int], Any]
) -> dict[int, Any]:
    """`D_c` for each branch and `P` for the input, each times the product of its masses.

    `monomial(c, k)` is `c s^k`. A branch has the admittance `flow / D_c`, and its top node carries
    the load `load / below`.
    """
    found, flow = dict[int, Any](), dict[int, Any]()
    for node in reversed(tree.order):
        load, below = monomial(question.mass(node), 1), monomial(Fraction(1), 0)
        for child in tree.children[node]:
            load, below = load * found[child] + flow[child] * below, below * found[child]
        weight = monomial(question.nominal(tree.edge[node]), 0) if node in tree.edge else 0
        found[node], flow[node] = load + below * weight, load * weight
    return found


def _modular(value: Fraction, power: int) -> nmod_poly:
    require(value.numerator % _PRIME and value.denominator % _PRIME, "the prime divides a number")
    return nmod_poly([0] * power + [value.numerator * pow(value.denominator, -1, _PRIME)], _PRIME)


class KnownProducts:
    """`atoms` are disjoint known products. `numerators` has each node's `N_v`, depth first."""

    def __init__(self, found: Findings, source: int) -> None:
        question, network = found.question, found.question.network
        require(question.scope is Scope.GIVEN, "it holds only for the given weights")
        require(network.is_tree, "the network is no tree")
        require(not question.has_zero_mass, "the rule needs positive masses")
        known = found.experiment(index(source, len(network.nodes), "node")).responses
        self.tree = tree = Tree(question, source)
        self._polynomials = branch_polynomials(question, tree, _modular)
        self.numerators, stack = dict[int, Product](), [(source, 0)]
        while stack:
            node, above = stack.pop()
            self.numerators[node] = own = above + sum(1 << c for c in tree.children[node])
            stack += [(child, own - (1 << child)) for child in tree.children[node]]
        settled: set[int] = set()
        for node in reversed(tree.order[1:]):
            if tree.edge[node] in found.known and settled.issuperset(tree.children[node]):
                settled.add(node)
        self.atoms: list[Product] = [1 << node for node in sorted(settled)]
        sensed = [top for node, top in self.numerators.items() if node in known]
        for first, second in [*pairwise(sensed), *((1 << source, top) for top in sensed)]:
            if self._coprime(first, second):
                self._learn(first & ~second)
                self._learn(second & ~first)

    def remainder(self, product: Product) -> Product:
        """What is left when the whole atoms are taken out."""
        return product - sum(atom for atom in self.atoms if not atom & ~product)

    def _value(self, product: Product) -> nmod_poly:
        value = nmod_poly([1], _PRIME)
        for node in tops(product):
            value *= self._polynomials[node]
        return value

    def _coprime(self, first: Product, second: Product) -> bool:
        """Whether nothing more cancels in their ratio than the factors that both name."""
        top, bottom = first & ~second, second & ~first
        return not (top and bottom) or self._value(top).gcd(self._value(bottom)).degree() == 0

    def _learn(self, product: Product) -> None:
        """Cut the atoms by a known product. What it adds to them becomes a new atom."""
        product = self.remainder(product)
        for atom in [atom for atom in self.atoms if atom & product]:
            if self._coprime(atom, product):
                self.atoms.remove(atom)
                self.atoms += [atom & product, atom & ~product]
                product &= ~atom
        if product and not any(atom & product for atom in self.atoms):
            self.atoms.append(product)
