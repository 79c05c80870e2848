"""The conditions on a tree's shape that decide if Algorithm 1 is necessary (docs/atlas.md).

They only explain. The conclusion itself rests on the certificate.
"""

from fractions import Fraction

from sensorproof.checker import broom_leaves, forks
from sensorproof.model.placement import Conclusion
from sensorproof.placement.algorithm1 import Rooted
from sensorproof.placement.result import CompareResult


def shape_sentence(result: CompareResult) -> str:
    question = result.question
    special = question.truncation is not None or question.has_zero_mass
    if special or result.algorithm1 is None or result.conclusion is Conclusion.UNDECIDED:
        return ""
    if result.conclusion is Conclusion.NECESSARY:
        if len(broom_leaves(question)) > 1:
            return "On a stem that ends in leaves, no smaller set works (the broom theorem)."
        return ""
    tree, names = Rooted(question.network, question.inputs[:1]), question.network.nodes
    for node in tree.order:
        leaves = [child for child in tree.children[node] if tree.size[child] == 1]
        if len(leaves) > 1 and node in tree.roots:
            return f"A sensor at a leaf of input {names[node]} makes the input's own needless."
        heaviest = max(map(question.mass, leaves), default=Fraction(0))
        tops = ((question.mass(child), tree.size[child]) for child in tree.children[node])
        if any(forks.is_told_from_leaf(*top, heaviest) for top in tops):
            return (
                f"Node {names[node]} has a leaf beside a different branch. Such a fork never needs "
                "the sensor that Algorithm 1 gives it (the leaf rule)."
            )
    return ""
