"""The tests that both studies and validation use."""

from collections.abc import Sequence

import numpy as np

from tsboot_ref.base.arrays import Floats


def holm(p_values: Sequence[float] | Floats, tests: int | None = None) -> Floats:
    """Holm's (1979) adjusted p-values, as some of `tests` in all."""
    order = np.argsort(p_values)
    stepped = np.asarray(p_values)[order] * ((tests or len(order)) - np.arange(len(order)))
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(np.maximum.accumulate(stepped), 1)
    return adjusted


def mcnemar(runs: Floats, other: Floats) -> float:
    """The exact two-sided p-value that `other` hits as often as each column of `runs`.

    If so, it is as likely as any of a series' runs to be among that series' hits. With one column,
    this is McNemar's test.
    """
    from scipy.stats import binom

    chances = (runs.sum(axis=1) + other) / (runs.shape[1] + 1)
    doubtful = (chances > 0) & (chances < 1)
    law = np.ones(1)
    for chance, count in zip(*np.unique(chances[doubtful], return_counts=True), strict=True):
        law = np.convolve(law, binom.pmf(np.arange(count + 1), count, chance))
    hits = int(other[doubtful].sum())
    return min(1.0, 2 * float(min(law[: hits + 1].sum(), law[hits:].sum())))
