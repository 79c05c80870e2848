from itertools import islice

import numpy as np
import pytest

from sensorproof.measurement.twins.starts import _path, _terms, pole_exchanges, starts
from sensorproof.questions.build import ask


def test_a_path_is_rebuilt_from_its_poles():
    weights, masses = np.array([1, 3, 0.5, 2]), np.array([1, 2, 1, 0.5])
    terms = _terms(weights, masses)
    assert terms[:, 0].sum() == pytest.approx(masses.sum())
    assert _path(terms) == pytest.approx(weights)


def test_a_pole_exchange_keeps_the_sum_of_the_top_weights():
    weights = np.array([1, 2, 3, 4, 5.0])
    found = list(pole_exchanges(ask("spider:2,3", [1]), weights))
    assert len(found) == 3
    for start in found:
        assert start[:2].sum() == pytest.approx(3) and not np.allclose(start, weights)


def test_exact_twins_come_first_and_all_starts_keep_the_priors():
    weights = np.array([1, 2, 3, 4, 4.0])
    assert list(next(starts(ask("star:4", [1, 2]), weights[:3]))) == [1, 3, 2]
    question = ask("star:6", [1], known={"1-2": 1}, bounds={"1-3": (1, 2.5)}, equal=["1-5,1-6"])
    for start in islice(starts(question, weights), 40):
        assert start[0] == 1 and 1 <= start[1] <= 2.5 and start[3] == start[4]
