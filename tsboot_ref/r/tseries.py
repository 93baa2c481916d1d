"""`tsbootstrap` of R's tseries package."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.base.arguments import choice, is_number, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.sample import as_sample
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.r import draws, printing
from tsboot_ref.r.evaluation import Evaluator, table_from_blocks, table_from_rows
from tsboot_ref.r.resampling import replicate_count
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.r.summaries import sd

_POSITIONS_AT_A_TIME = 2**18


@dataclass(frozen=True, eq=False, repr=False)
class TsBootstrap:
    """A result of `tsbootstrap`.

    `statistic`, `orig_statistic`, `bias` and `se` are R's fields. As in R, they have no axis of
    length 1, whereas `t0` always has shape (k,) and `t` shape (nb, k). `seed` is `.Random.seed`
    before the call.
    """

    t0: Floats
    t: Floats
    seed: Ints

    @property
    def statistic(self) -> Any:
        return _dropped(self.t)

    @property
    def orig_statistic(self) -> Any:
        return _dropped(self.t0)

    @property
    def bias(self) -> Any:
        return _dropped(self.t.mean(axis=0) - self.t0)

    @property
    def se(self) -> Any:
        return _dropped(np.array([sd(column) for column in self.t.T]))

    def __repr__(self) -> str:
        figures = {"original": self.t0, "bias": np.ravel(self.bias)}
        figures["std. error"] = np.ravel(self.se)
        names = [f"t{number}" for number in range(1, len(self.t0) + 1)]
        return "\n".join(["Resampled Statistic(s):", *printing.matrix(names, figures)])


def _dropped(values: Floats) -> Any:
    return values.squeeze()[()]


def tsbootstrap(
    x: Any,
    nb: int = 1,
    statistic: Any = None,
    m: int = 1,
    b: float | None = None,
    type: str = "stationary",
    *args: Any,
    **kwargs: Any,
) -> Any:
    """R's `tseries::tsbootstrap`, which gives R's replicates after the same `set_seed`.

    Parameters
    ----------
    x : array_like or Series
        One series, with no missing values.
    nb : int
        The number of replicates.
    statistic : callable or str, optional
        A function of a resample, which is an array. A name such as "mean" runs compiled. Without
        a statistic, the resamples themselves are returned.
    m : int
        With `m` above 1, blocks of blocks are drawn. The statistic then gets a table whose rows
        are x[t], x[t − 1], ..., x[t − m + 1], so that no lagged pair spans the join of two blocks.
    b : float, optional
        The mean block length for "stationary", or the block length for "block", which is rounded
        down. The default is 3.15 times the cube root of the series' length.
    type : {"stationary", "block"}
        The stationary bootstrap, or moving blocks.
    *args, **kwargs
        Further arguments of the statistic.

    Returns
    -------
    TsBootstrap or ndarray
        The replicates as `statistic`, with `orig_statistic`, `bias` and `se`. Without a
        statistic, an array with a column for each resample, or just the resample if `nb` is 1.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.set_seed(1)
    >>> r.tsbootstrap(datasets.load("nile"), nb=20, statistic="mean", b=5).statistic[:3]
    array([893.69, 907.79, 926.22])
    >>> r.set_seed(1)
    >>> r.tsbootstrap(range(1, 11), b=3, type="block")
    array([3., 4., 5., 3., 4., 5., 5., 6., 7., 8.])
    """
    values = as_sample(x, allow_constant=True).one_series("tsbootstrap")
    reps, m = replicate_count("nb", nb), whole_number("m", m, high=len(values) - 1)
    stationary = choice("type", type, ("stationary", "block")) == "stationary"
    rows = len(values) - m + 1
    length = _block_length(b, len(values), rows, stationary)

    def draw(count: int) -> Blocks:
        return Blocks(rows, rows, *draws.stream().tseries_blocks(rows, count, length, stationary))

    if statistic is None:
        if m > 1:
            raise InputError(f"m={m} needs a statistic: blocks of blocks do not make a series.")
        require_memory(16 * reps * rows, f"{reps:,} resamples", "Lower nb, or give a statistic.")
        return _dropped(draw(reps).gather(np.array(values)).T)
    series = TimeSeries(_dropped(sliding_window_view(values, m)[:, ::-1]))
    evaluator = Evaluator(statistic, series, args, kwargs)
    seed = draws.random_seed()
    t0 = evaluator.value(series.original(), 0)
    if shortcut := evaluator.shortcut(rows):
        size = max(1, _POSITIONS_AT_A_TIME // rows)
        batches = (draw(min(size, reps - first)) for first in range(0, reps, size))
        t = table_from_blocks(shortcut, batches, reps)
    else:  # one resample at a time, since the statistic may draw between them
        resamples = enumerate((series.rows(draw(1).indices()[0]) for _ in range(reps)), 1)
        t = table_from_rows((evaluator.value(each, number) for number, each in resamples), reps)
    if t.shape[1] not in (1, len(t0)):
        raise InputError(
            f"the statistic changed length, from {len(t0)} on the original series to "
            f"{t.shape[1]}. It must return the same number of values for every resample."
        )
    return TsBootstrap(t0, np.broadcast_to(t, (reps, len(t0))).copy(), seed)


def _block_length(b: Any, n: int, rows: int, stationary: bool) -> float:
    length = 3.15 * n ** (1 / 3) if b is None else b
    if is_number(length) and (1 < length < n if stationary else 1 <= length < rows + 1):
        return float(length)
    rule = f"above 1 and below the series' length, {n}" if stationary else f"from 1 to {rows}"
    given = f"its default is {length:.3g}" if b is None else f"got {b!r}"
    raise InputError(f"the block length b must be {rule}; {given}.")
