"""Replay the steps of a proof about one question."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sensorproof.checker.fields import Rejected, TooLarge, entry, require, sequence
from sensorproof.checker.findings import Findings, Replay
from sensorproof.checker.rules import (
    algebra,
    box,
    cores,
    generic,
    plain,
    propagation,
    rank,
    splitting,
    symmetry,
    twins,
)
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
    "splitting": splitting.splitting,
}
NESTED: dict[str, Callable[[Findings, Step, Replay], None]] = {
    "core": cores.core,
    "component": cores.component,
}


Replayed = dict[tuple[Question, str], Findings]


def apply(found: Findings, step: Step, depth: int = 0, seen: Replayed | None = None) -> None:
    """Check one step, and add what it shows to `found`."""
    name = entry(step, "rule")
    require(isinstance(name, str) and (name in RULES or name in NESTED), "the rule is unknown")
    if name in NESTED:
        NESTED[name](found, step, partial(_once, {} if seen is None else seen, depth + 1))
    else:
        RULES[name](found, step)


def _once(seen: Replayed, depth: int, question: Question, steps: object) -> Findings:
    """Feeders repeat a few cores, each with one proof."""
    if (key := (question, repr(steps))) not in seen:
        seen[key] = replay(question, steps, depth)
    return seen[key]


def replay(question: Question, steps: Any, depth: int = 0) -> Findings:
    if depth > MAX_NESTING:
        raise TooLarge(f"cores are nested more than {MAX_NESTING} deep")
    found, seen = Findings(question), Replayed()
    for number, step in enumerate(sequence(steps, "the steps")):
        try:
            apply(found, step, depth, seen)
        except Rejected as cause:
            name = step.get("rule", "?") if isinstance(step, dict) else "?"
            raise Rejected(f"step {number} ({str(name)[:20]}): {cause}") from None
    clash = found.refuted.keys() & found.settled.keys()
    require(not clash, f"edge {min(clash, default=0)} is both proved and refuted")
    return found
