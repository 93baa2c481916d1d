"""Each observation's influence on a statistic of `boot`, found as R's `empinf` finds it.

The three ways are those of Davison and Hinkley (1997), section 2.7.
"""

import copy
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.r.evaluation import evaluate
from tsboot_ref.r.ordinary import whole_sample
from tsboot_ref.r.result import Boot, frequencies

_WEIGHT_STEP = 0.001


def influence(result: Boot, column: int, t: Floats | None) -> Floats:
    """The influence on statistic `column` or, if they are given, on the replicates `t`."""
    if result.sim == "parametric":
        raise InputError('sim="parametric" gives no influence values. Pass L.')
    if t is not None or (result.stype != "w" and result.sim != "permutation"):
        return _by_regression(result, result.t[:, column] if t is None else t)

    def value(selection: Any) -> float:
        arguments = (copy.copy(result.data), selection, *result.args)
        return evaluate(result.statistic, arguments, result.kwargs, 0)[column]

    whole, strata = whole_sample(result.stype, result.strata), result.strata
    n, original = len(whole), result.originals[column]
    found = np.empty(n)
    for i in range(n):
        alone, together = np.arange(n) == i, strata == strata[i]
        if result.stype == "w":
            step = _WEIGHT_STEP / n
            found[i] = (value(whole * (1 - step * together) + step * alone) - original) / step
        else:
            others = whole[~alone] if result.stype == "i" else whole * ~alone
            found[i] = (together.sum() - 1) * (original - value(others))
    return found


def _by_regression(result: Boot, t: Floats) -> Floats:
    if result.drawn is None:
        raise InputError("simple=True keeps no resamples to find influence values from. Pass L.")
    strata, finite = result.strata, np.isfinite(t)
    sizes = np.bincount(strata)
    shares = frequencies(result.drawn)[finite] / sizes[strata]
    # A stratum's shares sum to 1, so its first is left out.
    free = np.delete(np.arange(len(strata)), np.unique(strata, return_index=True)[1])
    design = np.column_stack([np.ones(len(shares)), shares[:, free]])
    solution, _, rank, _ = np.linalg.lstsq(design, t[finite])
    if rank < design.shape[1]:
        raise InputError(
            f"{len(shares)} replicates cannot tell apart the influence of {len(strata)} "
            "observations. Raise R, or pass L."
        )
    found = np.zeros(len(strata))
    found[free] = solution[1:]
    return np.asarray(found - (np.bincount(strata, found) / sizes)[strata])
