"""Replays certificates in exact or interval arithmetic, with no solver.

This package is all that a `checked` verdict asks you to trust, with `model` and python-flint. It
derives the equations from the question itself. Other packages import from here and from
`checker.arithmetic`, and from nowhere deeper. Importing a rule's type here registers the rule.
"""

# ruff: noqa: F401
# mypy: implicit-reexport

from sensorproof.checker.claims import Established, claim_of
from sensorproof.checker.comparison import Comparison
from sensorproof.checker.fields import Rejected, TooLarge, exact
from sensorproof.checker.findings import Findings
from sensorproof.checker.kinds import establish
from sensorproof.checker.loading import MAX_BYTES, load
from sensorproof.checker.noise.bench import Bench, Multisine
from sensorproof.checker.noise.bounds import Bound, Charges, Region
from sensorproof.checker.noise.claims import GoalMinimumProof, GoalProof, lower_bound
from sensorproof.checker.noise.reach import information, seen_unknowns, variances
from sensorproof.checker.noise.witnesses import (
    WHOLE,
    Cut,
    Demand,
    Direction,
    NearTwin,
    Swap,
    Witness,
)
from sensorproof.checker.pairs import Enclosed, Pair, Value
from sensorproof.checker.placements.claims import BlockProof, ComparisonProof, MinimumProof
from sensorproof.checker.placements.hitting import Block, BranchTree, Decided, Leaf, Split, whole
from sensorproof.checker.placements.obstructions import (
    Auditor,
    BlindSpot,
    LikeBranches,
    MovedNodes,
    Obstruction,
    ObstructionRule,
    UnsensedCore,
)
from sensorproof.checker.placements.pairwise import Pairwise
from sensorproof.checker.placements.removals import InCore, RemovalProof, Siblings
from sensorproof.checker.records import written
from sensorproof.checker.rules import forks
from sensorproof.checker.rules.algebra import AlgebraStep, Line, obligation, solver
from sensorproof.checker.rules.box import FORMS, BoxStep, premises_sharing
from sensorproof.checker.rules.box_equations import samples
from sensorproof.checker.rules.component import ComponentStep
from sensorproof.checker.rules.core import CoreStep
from sensorproof.checker.rules.counting import CountingStep
from sensorproof.checker.rules.exchange import Branch, ExchangeStep, Side, exchange_equations
from sensorproof.checker.rules.forcing import ForcingStep
from sensorproof.checker.rules.graded import GradedStep, broom_leaves
from sensorproof.checker.rules.invisible import InvisibleStep
from sensorproof.checker.rules.isospectral import IsospectralStep, View, view_of
from sensorproof.checker.rules.lockstep import LockstepStep, drop_equations, samples_needed
from sensorproof.checker.rules.pieces import Piece, Pieces, Statement
from sensorproof.checker.rules.plain import PlainStep
from sensorproof.checker.rules.premises import Premises
from sensorproof.checker.rules.propagation import Move, PropagateStep
from sensorproof.checker.rules.quotient import QuotientStep
from sensorproof.checker.rules.rank import Jacobian, RankStep
from sensorproof.checker.rules.ratios import RatiosStep
from sensorproof.checker.rules.remote import RemoteStep
from sensorproof.checker.rules.spectrum import SpectrumStep
from sensorproof.checker.rules.splitting import SplittingStep
from sensorproof.checker.rules.stem import StemStep
from sensorproof.checker.rules.symmetry import SymmetryStep
from sensorproof.checker.rules.tree import TreeStep
from sensorproof.checker.rules.twins import RATIONALS, NumberField, TwinsStep, separating_orders
from sensorproof.checker.rules.upstream import UpstreamStep
from sensorproof.checker.steps import NestedStep, SetProof, Step, Steps, replay
