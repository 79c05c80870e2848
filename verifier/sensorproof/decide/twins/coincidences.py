"""Simple equations that approximate twins happen to satisfy.

Most twins that no symmetry explains cancel a pole, because two factors of the numerators share a
root. Stating that, and which factors agree, singles out their family. It makes elimination far
shorter, and works where the Jacobian is singular. They are guesses, fit only to seek twins.
"""

from itertools import combinations

import numpy as np
from flint import fmpq, fmpq_mpoly

from markov_smt.system import System
from markov_smt.transfer import Transfer, in_s

_NEAR = 1e-4
_MOST_RESULTANT_DEGREE = 12


def coincidences(system: System, point: list[float]) -> list[fmpq_mpoly]:
    ring = system.ring
    at = [fmpq(*x.as_integer_ratio()) for x in point] + [fmpq(0)] * (ring.nvars() - len(point))
    sides = [
        [(p, np.sort(np.roots([float(c(*at)) for c in in_s(p)[::-1]]).real)) for p in factors]
        for factors in (_factors(system, side) for side in (0, 1))
    ]
    found = []
    for (p, roots), (q, others) in (pair for side in sides for pair in combinations(side, 2)):
        small = len(roots) * len(others) <= _MOST_RESULTANT_DEGREE
        if small and np.isclose(roots[:, None], others, rtol=_NEAR, atol=0).any():
            found.append(p.resultant(q, ring.nvars() - 1))
    for (p, roots), (q, others) in ((a, b) for a in sides[0] for b in sides[1]):
        if len(roots) == len(others) and np.allclose(roots, others, rtol=_NEAR, atol=0):
            found += in_s(p * in_s(q)[-1] - q * in_s(p)[-1])
    return found


def _factors(system: System, side: int) -> list[fmpq_mpoly]:
    """The irreducible factors in `s` of the sensors' numerators and of the determinant."""
    transfer, found = Transfer(system, (system.first, system.second)[side]), []
    for signal in (None, *((i, j) for i in system.inputs for j in system.sensors)):
        for factor, _ in transfer.numerator(signal).factor()[1]:
            if factor.degrees()[-1] and len(factor) > 1 and factor not in found:
                found.append(factor)
    return found
