"""How much noisier each record is than the others, as on another day or with another logger.

A record's leftover is what no network can explain, so it measures the noise before any fit.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from sensorproof.fitting.condensing import Condensed
from sensorproof.maths.modes import Array

_LEAST_FREEDOM = 30
_CHANCE = 1e-3


def loudness(records: Sequence[Condensed], floor: float) -> Array:
    """A row a record: each sensor's noise over its noise in all of them, which is at least `floor`.

    The pieces of one record share a figure. It is 1 where a record is too short to tell, and for a
    sensor whose records may all have the same noise, by Bartlett's test.
    """
    group = np.unique([record.number for record in records], return_inverse=True)[1]
    freedom, squares = np.zeros((2, group.max() + 1, len(records[0].counts)))
    np.add.at(freedom, group, [record.counts - record.ranks for record in records])
    np.add.at(squares, group, [record.leftover for record in records])
    told = freedom >= _LEAST_FREEDOM
    freedom *= told
    own = squares / np.maximum(freedom, 1) + floor**2
    pooled = (own * freedom).sum(axis=0) / np.maximum(freedom.sum(axis=0), 1)
    ratios = np.divide(own, pooled, out=np.ones_like(own), where=told)
    statistic = np.maximum(0, -(freedom * np.log(ratios)).sum(axis=0))
    differ = special.chdtrc(np.maximum(told.sum(axis=0) - 1, 1), statistic) < _CHANCE
    return np.asarray(np.sqrt(np.where(differ, ratios, 1))[group])
