"""Replay the steps of a proof about one question."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sensorproof.checker import (
    algebra,
    box,
    cores,
    generic,
    plain,
    propagation,
    rank,
    symmetry,
    twins,
)
from sensorproof.checker.data import Rejected, TooLarge, entry, require, sequence
from sensorproof.checker.findings import Findings, Replay
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question

MAX_NESTING = 8

RULES: dict[str, Callable[[Findings, Step], None]] = {
    "propagate": propagation.propagate,
    "symmetry": symmetry.symmetry,
    "invisible": symmetry.invisible,
    "twins": twins.twins,
    "box": box.box,
    "algebra": algebra.algebra,
    "plain": plain.plain,
    "tree": generic.tree,
    "spectrum": generic.spectrum,
    "forcing": generic.forcing,
    "counting": generic.counting,
    "rank": rank.rank,
}
NESTED: dict[str, Callable[[Findings, Step, Replay], None]] = {
    "core": cores.core,
    "component": cores.component,
}


def apply(found: Findings, step: Step, depth: int = 0) -> None:
    """Check one step, and add what it shows to `found`."""
    name = entry(step, "rule")
    require(isinstance(name, str) and (name in RULES or name in NESTED), "the rule is unknown")
    if name in NESTED:
        NESTED[name](found, step, partial(replay, depth=depth + 1))
    else:
        RULES[name](found, step)


def replay(question: Question, steps: Any, depth: int = 0) -> Findings:
    if depth > MAX_NESTING:
        raise TooLarge(f"cores are nested more than {MAX_NESTING} deep")
    found = Findings(question)
    for number, step in enumerate(sequence(steps, "the steps")):
        try:
            apply(found, step, depth)
        except Rejected as cause:
            name = step.get("rule", "?") if isinstance(step, dict) else "?"
            raise Rejected(f"step {number} ({str(name)[:20]}): {cause}") from None
    clash = found.refuted.keys() & found.settled.keys()
    require(not clash, f"edge {min(clash, default=0)} is both proved and refuted")
    return found
