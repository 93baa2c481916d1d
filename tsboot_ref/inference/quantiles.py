"""The two rules for a quantile of replicates.

Both take rows sorted with any NaN last, the count of finite values in each row, and
probabilities that broadcast to (rows, m).
"""

import numpy as np
from scipy.special import ndtri

from tsboot_ref.base.arrays import Floats, Ints


def _at(ordered: Floats, counts: Ints, positions: Floats) -> Floats:
    inside = np.clip(np.nan_to_num(positions), 0, np.maximum(counts[:, None] - 1, 0))
    return np.take_along_axis(ordered, inside.astype(np.intp), axis=1)


def linear(ordered: Floats, counts: Ints, probabilities: Floats) -> Floats:
    """numpy's default rule, which arch uses."""
    place = (counts[:, None] - 1) * probabilities
    below = np.floor(place)
    low, high = _at(ordered, counts, below), _at(ordered, counts, below + 1)
    return np.asarray(low + (place - below) * (high - low))


def normal_scale(ordered: Floats, counts: Ints, probabilities: Floats) -> Floats:
    """R's rule: order statistic (R + 1)p, interpolated on the normal scale.

    It is equation 5.8 of Davison and Hinkley (1997). Beyond the ends it gives the extremes.
    """
    slots = counts[:, None] + 1
    rank = np.floor(slots * probabilities)
    low, high = _at(ordered, counts, rank - 1), _at(ordered, counts, rank)
    with np.errstate(invalid="ignore", divide="ignore"):
        below, above = ndtri(rank / slots), ndtri((rank + 1) / slots)
        weight = (ndtri(probabilities) - below) / (above - below)
    beyond = (rank < 1) | (rank >= slots - 1)
    return np.asarray(low + np.where(beyond, 0.0, weight) * (high - low))
