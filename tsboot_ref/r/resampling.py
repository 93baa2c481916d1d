"""R's `tsboot`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice, flag, is_number, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.base.limits import MAX_REPS, require_memory
from tsboot_ref.inference.statistics.base import FromBlocks
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.r import draws
from tsboot_ref.r.evaluation import Evaluator
from tsboot_ref.r.result import TsBoot
from tsboot_ref.r.scheme import Scheme
from tsboot_ref.r.series import TimeSeries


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
    **kwargs: Any,
) -> TsBoot:
    """R's `boot::tsboot`, which gives R's replicates after the same `set_seed`.

    `sim` is "fixed" (circular blocks; moving ones with `endcorr=False`), "geom" (stationary),
    "model" or "scramble". `ran_gen(series, n_sim, ran_args)` makes each model-based series, or
    post-blackens each block resample. `statistic` is a function or a name such as "mean", and gets
    any further arguments. `parallel`, `ncpus` and `cl` are accepted, and the work stays in order.

    >>> from tsboot_ref import datasets, r
    >>> r.set_seed(1)
    >>> r.tsboot(np.log(datasets.load("lynx")), "mean", R=2, l=20, sim="fixed").t.shape
    (2, 1)
    """
    reps = whole_number("R", math.floor(R) if is_number(R) else R, high=MAX_REPS)
    choice("parallel", parallel, ("no", "multicore", "snow"))
    whole_number("ncpus", ncpus)
    scheme = Scheme(TimeSeries(tseries), sim, l, endcorr, n_sim, norm, ran_gen, ran_args)
    evaluator = Evaluator(statistic, scheme.series, args, kwargs)
    _warn_of_traps(scheme, ran_gen is not None)
    seed = draws.random_seed()
    t0 = evaluator.value(scheme.series.original(), 0) if flag("orig_t", orig_t) else None
    blocks = scheme.draw_blocks(reps)
    shortcut = None if blocks is None or ran_gen else evaluator.shortcut(scheme.n_sim)
    if blocks is not None and shortcut is not None:
        t = _from_blocks(shortcut, blocks)
    else:
        t = _one_by_one(evaluator, scheme, reps, blocks)
    return TsBoot(t0, t, tseries, seed, statistic, evaluator.name, scheme, blocks)


def _warn_of_traps(scheme: Scheme, has_generator: bool) -> None:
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


def _table(reps: int, width: int) -> Floats:
    require_memory(8 * reps * width, f"{reps:,} replicates of {width:,} values", "Lower R.")
    return np.empty((reps, width))


def _from_blocks(shortcut: FromBlocks, blocks: Blocks) -> Floats:
    t = _table(blocks.count, shortcut(blocks.rows(0, 1)).shape[1])
    batch = max(1, 2**22 // blocks.length)
    for first in range(0, blocks.count, batch):
        t[first : first + batch] = shortcut(blocks.rows(first, batch))
    return t


def _one_by_one(evaluator: Evaluator, scheme: Scheme, reps: int, blocks: Blocks | None) -> Floats:
    t = _table(reps, 1)
    only_failures = True
    for row, resample in enumerate(scheme.resamples(reps, blocks)):
        values = evaluator.value(resample, row + 1)
        # A lone NA fills its row, which is how R scripts mark a fit that failed.
        failed = len(values) == 1 and math.isnan(values[0])
        if only_failures and not failed:
            t, only_failures = _table(reps, len(values)), False
            t[:row] = np.nan
        if len(values) != t.shape[1] and not failed:
            raise InputError(
                f"the statistic changed length, from {t.shape[1]} to {len(values)}, on replicate "
                f"{row + 1}. It must return the same number of values for every resample."
            )
        t[row] = values
    return t
