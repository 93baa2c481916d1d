"""R's `tsboot`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import flag, is_number, whole_number
from tsboot_ref.base.errors import warn
from tsboot_ref.base.limits import MAX_REPS, require_memory
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.r import draws
from tsboot_ref.r.evaluation import Evaluator, table_from_blocks, table_from_rows
from tsboot_ref.r.result import TsBoot
from tsboot_ref.r.scheme import Scheme
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.r.workers import Workers

_POSITIONS_AT_A_TIME = 2**22
_RESAMPLES_TRIED_UNSORTED = 3


def tsboot(
    tseries: Any,
    statistic: Any,
    R: int,
    l: float | None = None,
    sim: str = "model",
    endcorr: bool = True,
    n_sim: int | None = None,
    orig_t: bool = True,
    ran_gen: Callable[..., Any] | None = None,
    ran_args: Any = None,
    norm: bool = True,
    *args: Any,
    parallel: str = "no",
    ncpus: int = 1,
    cl: Any = None,
    sort_by_time: bool = False,
    **kwargs: Any,
) -> TsBoot:
    """R's `boot::tsboot`, which gives R's replicates after the same `set_seed`.

    Parameters
    ----------
    tseries : array_like, Series or DataFrame
        The series, or a table with a row for each time.
    statistic : callable or str
        A function of a resample, which is the kind of object that `tseries` is. A name such as
        "mean" runs compiled.
    R : int
        The number of replicates.
    l : float, optional
        The block length for "fixed", or the mean block length for "geom".
    sim : {"model", "fixed", "geom", "scramble"}
        Series made by `ran_gen`, blocks of one length, the stationary bootstrap, or random phases.
    endcorr : bool
        Whether fixed blocks may wrap round the end of the series.
    n_sim : int, optional
        The length of each resample. The default is that of the series.
    orig_t : bool
        Whether to compute the statistic of `tseries` itself.
    ran_gen : callable, optional
        `ran_gen(series, n_sim, ran_args)` makes each model-based series, or post-blackens each
        block resample.
    ran_args : object, optional
        The last argument of `ran_gen`.
    norm : bool
        Whether scrambled series have normal margins, rather than the data's own values.
    *args, **kwargs
        Further arguments of the statistic.
    parallel, ncpus, cl : optional
        R's arguments for parallel work. The work stays in this process. Under L'Ecuyer-CMRG and
        without `cl`, each replicate draws from the stream that its worker has in R.
    sort_by_time : bool
        Put each block resample back in time order, as R does to an xts series. That undoes the
        blocks, so there is a warning if the statistic depends on order.

    Returns
    -------
    TsBoot
        `t0` is the original statistic and `t` has a row for each replicate. It also has `bias`,
        `std_error` and `plot()`.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.set_seed(1)
    >>> b = r.tsboot(datasets.load("nile"), "mean", R=20, l=5, sim="geom")
    >>> b.t[:3, 0]
    array([885.23, 942.24, 909.87])
    """
    reps = replicate_count("R", R)
    workers = Workers(parallel, ncpus, cl)
    scheme = Scheme(TimeSeries(tseries), sim, l, endcorr, n_sim, norm, ran_gen, ran_args)
    evaluator = Evaluator(statistic, scheme.series, args, kwargs)
    _warn_of_traps(scheme, ran_gen is not None)
    seed = draws.random_seed()
    t0 = evaluator.value(scheme.series.original(), 0) if flag("orig_t", orig_t) else None
    blocks = scheme.draw_blocks(reps)
    if flag("sort_by_time", sort_by_time) and blocks is not None:
        if depends_on_order(evaluator, scheme, blocks):
            warn(
                "R sorts each resample of an xts series by date, which takes its blocks apart. "
                "This statistic depends on order, so these replicates, which are R's, are not a "
                "valid block bootstrap. In R, give tsboot coredata(x); here, drop sort_by_time."
            )
        blocks = in_time_order(blocks)
    shortcut = None if blocks is None or ran_gen else evaluator.shortcut(scheme.n_sim)
    if blocks is not None and shortcut is not None:
        size = max(1, _POSITIONS_AT_A_TIME // blocks.length)
        batches = (blocks.rows(first, size) for first in range(0, reps, size))
        t = table_from_blocks(shortcut, batches, reps)
    else:
        resamples = scheme.resamples(reps, blocks)
        rows = workers.run(lambda row: evaluator.value(next(resamples), row + 1), reps)
        t = table_from_rows(rows, reps)
    return TsBoot(t0, t, tseries, seed, statistic, evaluator.name, scheme, blocks)


def replicate_count(name: str, value: Any) -> int:
    """The number of replicates, which R rounds down."""
    return whole_number(name, math.floor(value) if is_number(value) else value, high=MAX_REPS)


def in_time_order(blocks: Blocks) -> Blocks:
    """The same observations in each resample, sorted by their place in the series."""
    require_memory(24 * blocks.count * blocks.length, "the sorted positions", "Lower R.")
    return Blocks.regular(blocks.n, blocks.length, np.sort(blocks.indices(), axis=1), 1)


def depends_on_order(evaluator: Evaluator, scheme: Scheme, blocks: Blocks) -> bool:
    """Whether sorting the first few resamples changes their statistic by more than rounding."""
    first = blocks.rows(0, _RESAMPLES_TRIED_UNSORTED)
    tables = []
    for tried in (first, in_time_order(first)):
        with draws.drawing_from(draws.stream().copy()):
            resamples = enumerate(scheme.resamples(tried.count, tried), 1)
            rows = (evaluator.value(resample, number) for number, resample in resamples)
            tables.append(table_from_rows(rows, tried.count))
    blocked, ordered = tables
    if blocked.shape != ordered.shape:
        return True
    sizes = np.where(np.isfinite(blocked), np.abs(blocked), 0).max(axis=0)
    return not np.isclose(blocked, ordered, rtol=0, atol=1e-7 * sizes, equal_nan=True).all()


def _warn_of_traps(scheme: Scheme, has_generator: bool) -> None:
    scheme.series.warn_if_misread()
    if scheme.sim == "model" and not has_generator:
        warn(
            'sim="model", which is R\'s default, has no ran_gen, so every replicate is the '
            'original series. Give a ran_gen, or use sim="fixed" or "geom" with a block length l.'
        )
    if scheme.sim == "scramble" and (has_generator or scheme.n_sim != scheme.series.n):
        warn('sim="scramble" ignores ran_gen and n_sim, as in R. Leave them out.')
    if scheme.series.missing:
        warn(
            f"the series is not finite: {scheme.series.missing} of its values are missing or "
            "infinite. They are resampled like any others, as in R, so the statistic must cope."
        )
