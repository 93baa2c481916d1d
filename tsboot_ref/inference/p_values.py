"""P-values from replicates: by inverting an interval, or by the estimate's rank."""

import numpy as np
from scipy.special import ndtr

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.intervals import CONVENTIONS, FROM_STD_ERROR, KINDS, Distributions, Extras

ALTERNATIVES = ("two-sided", "less", "greater")
_NORMAL_SCORES = np.linspace(-7, 7, 561)


def by_rank(table: Distributions, alternative: str) -> Floats:
    """The share of the replicates, and of the estimate itself, that are as extreme as it is."""
    deviations = table.replicates - table.estimates
    return _for_alternative(
        alternative,
        less=(1 + (deviations <= table.rounding).sum(axis=1)) / (1 + table.counts),
        greater=(1 + (deviations >= -table.rounding).sum(axis=1)) / (1 + table.counts),
        defined=(table.counts > 0) & np.isfinite(table.estimates[:, 0]),
    )


def by_inversion(
    table: Distributions, null: Floats, alternative: str, kind: str, extras: Extras
) -> Floats:
    """The least chance of a miss at which this kind of interval leaves out `null`, of shape (k, 1).

    With R replicates the limits are found at 1/(R + 1) to R/(R + 1), where those of the
    percentile interval are the replicates themselves. A limit that equals `null` does not leave
    it out.
    """
    count = max(table.counts.max(), 1)
    is_smooth = kind in FROM_STD_ERROR
    chances = ndtr(_NORMAL_SCORES) if is_smooth else np.arange(1, count + 1) / (count + 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        limits = KINDS[kind](table, chances, CONVENTIONS["r"], extras)
    defined = np.isfinite(limits).any(axis=1)
    if is_smooth:
        scores = np.array(
            [np.interp(at, row, _NORMAL_SCORES) for at, row in zip(null[:, 0], limits, strict=True)]
        )
        tied = (np.abs(limits - null) <= table.rounding).all(axis=1)
        less, greater = (np.where(tied, 1.0, ndtr(side * scores)) for side in (-1, 1))
        return _for_alternative(alternative, less, greater, defined)
    # Far enough into a tail, bca has no limit: it leaves nothing out on that side.
    beyond = np.where(np.isnan(limits), np.where(chances < 0.5, -np.inf, np.inf), limits) - null
    return _for_alternative(
        alternative,
        less=(1 + (beyond >= -table.rounding).sum(axis=1)) / (1 + count),
        greater=(1 + (beyond <= table.rounding).sum(axis=1)) / (1 + count),
        defined=defined,
    )


def _for_alternative(
    alternative: str, less: Floats, greater: Floats, defined: np.ndarray
) -> Floats:
    both = np.minimum(2 * np.minimum(less, greater), 1.0)
    chosen = {"two-sided": both, "less": less, "greater": greater}[alternative]
    return np.where(defined, chosen, np.nan)
