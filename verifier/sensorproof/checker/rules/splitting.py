"""The given weights of a tree are unique where the poles split in only one way."""

from contextlib import suppress

from sensorproof.checker.arithmetic.admittance import Ratio, Tree
from sensorproof.checker.arithmetic.poles import Piece, Undecided, admittance_of, pieces_of, shares
from sensorproof.checker.fields import index, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope

_MOST_TRIALS = 2_000


class SplittingStep(Step):
    """Walk down from `input`, and settle each branch whose admittance a twin must share.

    Let a node's response and the flow from its parent be known. By balance, a twin shares the sum
    of the admittances of the *open* branches there, those with an unknown flow. If one is open,
    that is its own admittance. Otherwise suppose that the sum has as many poles as these branches
    have nodes. A twin's branch then takes one of the sets of pieces that `poles.shares` lists. A
    set is ruled out if

    - the branch holds a node `k` with a known response, and the set has none of its given poles.
      For `x_k / x_v` is known and has a pole, which is a pole of that branch in both vectors;
    - or no weights give the branch that admittance. Taking off one edge after another must yield
      each node's mass, a weight that the priors allow, and at each fork a share for each branch.

    If only its given pieces are left, the branch keeps its admittance. That gives its flow, its top
    weight and the response of its top node, where the walk goes on.
    """

    rule = "splitting"

    input: int

    def check(self, found: Findings) -> None:
        question, network = found.question, found.question.network
        require(question.scope is Scope.GIVEN, "it holds only for the given weights")
        require(network.is_tree, "the network is no tree")
        require(not question.has_zero_mass, "the rule needs positive masses")
        walk = _Walk(found, index(self.input, len(network.nodes), "node"))
        before = len(walk.known.flows)
        for node in walk.tree.order:
            walk.visit(node)
        require(len(walk.known.flows) > before, "no branch is shown to keep its poles")


class _Walk:
    def __init__(self, found: Findings, source: int) -> None:
        self.found, self.known = found, found.experiment(source)
        self.tree = Tree(found.question, source)
        self.weights = found.question.weights or ()
        self.given = self.tree.admittances(self.weights)
        self.trials = 0

    def visit(self, node: int) -> None:
        tree, known = self.tree, self.known
        fed = node not in tree.edge or tree.edge[node] in known.flows
        if not fed or node not in known.responses:
            return
        branches = [child for child in tree.children[node] if tree.edge[child] not in known.flows]
        if len(branches) == 1:
            self._keep(branches[0])
        elif branches and self._poles_are_distinct(branches):
            self._split({child: pieces_of(self.given[child]) or [] for child in branches})

    def _poles_are_distinct(self, branches: list[int]) -> bool:
        bottoms = [self.given[child].bottom for child in branches]
        if [bottom.degree() for bottom in bottoms] != [self.tree.size[c] for c in branches]:
            return False
        return all(a.gcd(b).is_one() for i, a in enumerate(bottoms) for b in bottoms[:i])

    def _split(self, own: dict[int, list[Piece]]) -> None:
        """A branch that keeps its pieces takes them out of the others' reach."""
        while len(own) > 1:
            pool = [piece for pieces in own.values() for piece in pieces]
            smallest_first = sorted(own, key=self.tree.size.__getitem__)
            child = next((c for c in smallest_first if self._is_forced(c, own[c], pool)), None)
            if child is None:
                return
            self._keep(child)
            del own[child]
        self._keep(*own)

    def _is_forced(self, child: int, own: list[Piece], pool: list[Piece]) -> bool:
        sensed = not self.known.responses.isdisjoint(self.tree.below([child]))
        with suppress(Undecided):
            rivals = [x for x in self._shares(child, pool) if x != set(own)]
            rivals = [x for x in rivals if not (sensed and x.isdisjoint(own))]
            return not any(self._may_fit(child, admittance_of(x)) for x in rivals)
        return False

    def _shares(self, child: int, pool: list[Piece]) -> list[set[Piece]]:
        tree = self.tree
        return shares(pool, tree.size[child], tree.mass[child], tree.own[child])

    def _may_fit(self, node: int, admittance: Ratio) -> bool:
        """False only if no twin's branch has this admittance, which has a pole for each node."""
        self.trials += 1
        if self.trials > _MOST_TRIALS:
            raise Undecided
        while below := self.tree.descend(node, admittance):
            (weight, _, admittance), edge = below, self.tree.edge[node]
            if edge in self.found.known and weight != self.weights[edge]:
                return False
            if not self.found.question.priors.allows(edge, weight):
                return False
            if len(self.tree.children[node]) != 1:
                return self._may_fork(node, admittance)
            (node,) = self.tree.children[node]
        return False

    def _may_fork(self, node: int, admittance: Ratio) -> bool:
        pool = pieces_of(admittance) or []
        if sum(piece.degree for piece in pool) != self.tree.size[node] - 1:
            raise Undecided
        return all(
            any(self._may_fit(child, admittance_of(x)) for x in self._shares(child, pool))
            for child in self.tree.children[node]
        )

    def _keep(self, child: int) -> None:
        self.known.flows.add(self.tree.edge[child])
        self.known.responses.add(child)
        self.found.settle((self.tree.edge[child],))
