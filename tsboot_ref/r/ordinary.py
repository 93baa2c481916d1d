"""R's `boot`, which resamples independent observations."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice, flag
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, describe, warn
from tsboot_ref.base.limits import require_memory
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.r import draws
from tsboot_ref.r.evaluation import evaluate, table_from_rows
from tsboot_ref.r.resampling import replicate_count
from tsboot_ref.r.result import Boot, frequencies
from tsboot_ref.r.values import Array, Frame, List
from tsboot_ref.r.workers import Workers


def boot(
    data: Any,
    statistic: Callable[..., Any],
    R: int,
    sim: str = "ordinary",
    stype: str = "i",
    strata: Any = None,
    L: Any = None,
    m: int = 0,
    weights: Any = None,
    ran_gen: Callable[..., Any] | None = None,
    mle: Any = None,
    simple: bool = False,
    *args: Any,
    parallel: str = "no",
    ncpus: int = 1,
    cl: Any = None,
    **kwargs: Any,
) -> Boot:
    """R's `boot::boot`, which gives R's replicates after the same `set_seed`.

    It treats observations as independent, so for a time series it suits a model's residuals.

    Parameters
    ----------
    data : array_like, Series or DataFrame
        The observations, one in each row. A Series is renumbered from 0, so that `v[i]` works.
    statistic : callable
        `statistic(data, i)`, where `i` holds one resample's positions, counting from 0. With
        `sim="parametric"` it gets only the generated data.
    R : int
        The number of replicates.
    sim : {"ordinary", "balanced", "permutation", "parametric"}
        Draws with replacement; draws that use every observation R times in all; shuffles; or data
        made by `ran_gen`.
    stype : {"i", "f", "w"}
        Whether the statistic gets positions, frequencies, or weights that sum to 1.
    strata : array_like, optional
        A label for each observation. Resampling stays within each stratum.
    L, m, weights : optional
        R's arguments for antithetic, prediction and importance resampling, which are refused.
    ran_gen : callable, optional
        `ran_gen(data, mle)` makes each parametric data set.
    mle : object, optional
        The last argument of `ran_gen`.
    simple : bool
        Draw each replicate's positions in turn, not all at once. As in R, the numbers change.
    *args, **kwargs
        Further arguments of the statistic.
    parallel, ncpus, cl : optional
        As in `tsboot`.

    Returns
    -------
    Boot
        `t0` is the original statistic and `t` has a row for each replicate. It also has `bias`,
        `std_error` and `plot()`.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.set_seed(1)
    >>> r.boot(datasets.load("nile"), lambda v, i: v[i].mean(), R=20).t[:3, 0]
    array([950.54, 928.03, 911.54])
    """
    if sim == "antithetic" or L is not None or np.any(m) or weights is not None:
        raise InputError(
            "r.boot has no antithetic, prediction or importance resampling. Leave out "
            'sim="antithetic", L, m and weights.'
        )
    if not callable(statistic):
        raise InputError(
            "statistic must be a function of the data and the positions, such as "
            f"lambda v, i: v[i].mean(); got {statistic!r:.60}."
        )
    choice("sim", sim, ("ordinary", "balanced", "permutation", "parametric"))
    choice("stype", stype, ("i", "f", "w"))
    reps, workers = replicate_count("R", R), Workers(parallel, ncpus, cl)
    data = _observations(data)
    groups = _numbered(strata, data.shape[0] if isinstance(data, Frame) else len(data))
    seed, drawn = draws.random_seed(), None

    def value(number: int, observations: Any, *selection: Any) -> Floats:
        # A copy, since an R function can never change its caller's data.
        return evaluate(statistic, (copy.copy(observations), *selection, *args), kwargs, number)

    if sim == "parametric":
        generate = _generator(ran_gen, data, mle)
        t0 = value(0, data)
        rows = workers.run(lambda row: value(row + 1, generate(row + 1)), reps)
    elif flag("simple", simple) and (sim, stype) == ("ordinary", "i"):
        t0 = value(0, data, np.arange(len(groups)))
        rows = workers.run(lambda row: value(row + 1, data, _positions(sim, groups, 1)[0]), reps)
    else:
        drawn = _positions(sim, groups, reps)
        t0 = value(0, data, whole_sample(stype, groups))
        selections = _selections(stype, drawn, groups)
        rows = workers.run(lambda row: value(row + 1, data, selections[row].copy()), reps)
    t, name = table_from_rows(rows, reps), as_statistic(statistic).name
    return Boot(t0, t, data, seed, statistic, name, sim, stype, groups, drawn, args, kwargs)


def _observations(data: Any) -> Any:
    if isinstance(data, Array | List):
        return data
    if hasattr(data, "iloc"):
        data = data.reset_index(drop=True) if data.ndim == 1 else data.copy()
    else:
        data = np.array(data)
    if not (data.ndim and len(data)):
        raise InputError(f"data must hold observations, one in each row; got {data!r:.60}.")
    return data


def _numbered(strata: Any, n: int) -> Ints:
    """Each observation's stratum, numbered in the order of R's factor levels."""
    if strata is None:
        return np.zeros(n, np.int64)
    if np.shape(strata) != (n,):
        raise InputError(
            f"strata must have one label for each of {n} observations; got shape "
            f"{np.shape(strata)}."
        )
    import pandas as pd

    groups = pd.factorize(pd.Series(strata), sort=True)[0]
    if groups.min() < 0:
        raise InputError("strata has a missing label. Give every observation a stratum.")
    return np.asarray(groups)


def _generator(ran_gen: Any, data: Any, mle: Any) -> Callable[[int], Any]:
    if ran_gen is None:
        warn('sim="parametric" has no ran_gen, so every replicate is the original data. Give one.')
        return lambda number: data

    def generate(number: int) -> Any:
        try:
            generated = ran_gen(copy.copy(data), mle)
        except Exception as error:
            raise InputError(f"ran_gen failed on replicate {number}: {describe(error)}") from error
        if generated is None:
            raise InputError("ran_gen returned None. It must return the generated data.")
        return generated

    return generate


def _positions(sim: str, groups: Ints, reps: int) -> Ints:
    """A row of positions for each replicate. R draws one stratum after another."""
    require_memory(
        24 * reps * len(groups),
        "boot, which draws all replicates' positions at once,",
        "Lower R, or pass simple=True.",
    )
    stream, positions = draws.stream(), np.empty((reps, len(groups)), np.int64)
    for group in range(groups.max() + 1):
        members = np.flatnonzero(groups == group)
        size = len(members)
        if size == 1 and (groups.any() or sim != "ordinary"):
            chosen = np.zeros((reps, 1), np.int64)
        elif sim == "ordinary":
            chosen = stream.integers(size, size * reps).reshape(size, reps).T
        elif sim == "balanced":
            chosen = stream.without_replacement(size * reps, size * reps).reshape(reps, size) % size
        else:
            chosen = np.array([stream.without_replacement(size, size) for _ in range(reps)])
        positions[:, members] = members[chosen]
    return positions


def whole_sample(stype: str, groups: Ints) -> Any:
    """The positions, frequencies or weights that stand for the data as they are."""
    if stype == "w":
        return 1 / np.bincount(groups)[groups]
    return np.arange(len(groups)) if stype == "i" else np.ones_like(groups)


def _selections(stype: str, positions: Ints, groups: Ints) -> Any:
    if stype == "i":
        return positions
    if stype == "f":
        return frequencies(positions)
    sizes = np.bincount(groups)[groups]
    if np.ptp(sizes):
        warn(
            "with strata of unequal sizes, R divides frequencies by the wrong stratum's size, and "
            'so does this. Use stype="f", in R too, and divide inside the statistic.'
        )
    return frequencies(positions) / np.resize(sizes, positions.shape[::-1]).T
