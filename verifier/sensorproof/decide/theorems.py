"""Apply the theorems about almost all weights where their conditions hold."""

from sensorproof.checker import (
    CountingStep,
    Findings,
    ForcingStep,
    RankStep,
    RatiosStep,
    Rejected,
    RemoteStep,
    SpectrumStep,
    SplittingStep,
    StemStep,
    Step,
    TreeStep,
)
from sensorproof.decide.proof import Proof
from sensorproof.decide.propagation import propagate
from sensorproof.decide.quotients import quotient_twins
from sensorproof.model.effort import Effort
from sensorproof.model.question import Scope


def attempt(proof: Proof, step: Step) -> bool:
    """Add a step if its conditions hold. These rules test them before they conclude anything."""
    try:
        step.check(proof.found)
    except Rejected:
        return False
    proof.steps.append(step)
    return True


def _sensed_inputs(proof: Proof) -> list[int]:
    if proof.question.truncation is not None:
        return []
    return [i for i in proof.question.inputs if i in proof.found.experiment(i).responses]


def _remote_inputs(proof: Proof) -> list[int]:
    if proof.question.truncation is not None:
        return []
    return [i for i in proof.question.inputs if i not in proof.found.experiment(i).responses]


def apply_tree_theorems(proof: Proof) -> None:
    if proof.question.scope in (Scope.ALMOST_ALL, Scope.LOCAL) and proof.question.network.is_tree:
        steps: list[Step] = [TreeStep(i) for i in _sensed_inputs(proof)]
        steps += [RemoteStep(i) for i in proof.question.inputs[:1]]
        any(attempt(proof, step) for step in [SpectrumStep(), *steps])


def apply_forcing(proof: Proof, effort: Effort) -> None:
    """Alternate zero forcing with propagation. For special weights this computes a rank."""
    progress = proof.question.scope is not Scope.ALL
    while progress and not proof.decided and not effort.expired:
        progress = False
        for source in _sensed_inputs(proof):
            attempt(proof, ForcingStep(source))
            before = len(proof.found.experiment(source).responses)
            propagate(proof, effort)
            progress |= len(proof.found.experiment(source).responses) > before


def apply_splitting(proof: Proof, effort: Effort) -> None:
    """Split the poles of a tree at its given weights. This factors polynomials, so use a worker."""
    if proof.question.scope is Scope.GIVEN and proof.question.network.is_tree:
        for source in _remote_inputs(proof):
            while proof.open_edges and attempt(proof, RatiosStep(source)):
                propagate(proof, effort)
        for source in _remote_inputs(proof):
            if proof.open_edges and attempt(proof, StemStep(source)):
                propagate(proof, effort)
        for source in _sensed_inputs(proof):
            if proof.open_edges and attempt(proof, SplittingStep(source)):
                propagate(proof, effort)


def apply_quotient(proof: Proof) -> None:
    """Refute a mesh in which simple weights, or the given ones, make some nodes move together."""
    question, network = proof.question, proof.question.network
    meshed = len(network.edges) > len(network.nodes) - network.component_count
    pairs = question.scope in (Scope.ALL, Scope.GIVEN) and not question.has_zero_mass
    if meshed and pairs and question.inputs and not proof.decided:
        any(attempt(proof, step) for step in quotient_twins(question, proof.wanted))


def apply_counting(proof: Proof) -> None:
    if proof.question.priors.targets is None:
        attempt(proof, CountingStep())


def apply_rank(proof: Proof) -> None:
    """Add the rank test. Under `all` and `almost-all` it is kept only if it refutes."""
    step = RankStep()
    if proof.question.scope is Scope.LOCAL:
        attempt(proof, step)
    elif proof.question.scope is not Scope.GIVEN:
        step.check(trial := Findings(proof.question))
        if trial.refutations:
            proof.add(step)
