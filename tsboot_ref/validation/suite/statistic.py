"""The `statistic` check: what `bootstrap` returns for each named statistic, by its fast path.

To cover a new statistic, add a row here and a function to `r_scripts/statistics.R`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference import statistics
from tsboot_ref.inference.result import Result
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.methods import IndexMethod
from tsboot_ref.streams.seeds import ArchSeed
from tsboot_ref.validation.findings import Finding
from tsboot_ref.validation.suite import bootstrap_calls as series
from tsboot_ref.validation.suite.bootstrap_calls import SEED, Bootstrap, Probe
from tsboot_ref.validation.suite.pairs import Pair, absent, findings_of
from tsboot_ref.validation.suite.references import Case, Peers

_REPS = 12
_MANY_LAGS = ",".join(map(str, range(1, 10)))  # too many for the fast path


@dataclass(frozen=True)
class Row:
    #: The statistic as text, which R reads too.
    text: str
    #: The same by numpy, from a table with a row for each observation; None leaves it to R.
    by_numpy: Callable[[Floats], Any] | None = None
    applies: Callable[[Floats], bool] = lambda table: True
    #: What `bootstrap` is given, where that is not the text.
    argument: Any = None
    #: Whether R has no function for it, so that the plain R is ours.
    own_r_code: bool = False

    @property
    def statistic(self) -> Any:
        return self.argument or self.text

    @property
    def name(self) -> str:
        return self.text.partition(":")[0]


def _autocorrelations(table: Floats, *lags: int) -> Floats:
    """By numpy: each column's values in turn, and NaN for a constant column."""
    centred = (table - table.mean(axis=0)) / np.where(np.ptp(table, axis=0) > 0, 1, np.nan)
    sums = [(centred[lag:] * centred[:-lag]).sum(axis=0) for lag in lags]
    return np.ravel(sums / (centred**2).sum(axis=0), order="F")


def _is_series(table: Floats) -> bool:
    return table.shape[1] == 1


def _is_table(table: Floats) -> bool:
    return table.shape[1] > 1


def _has_three_columns(table: Floats) -> bool:
    return table.shape[1] > 2


ROWS = (
    Row("mean", lambda x: x.mean(axis=0)),
    Row("var", lambda x: x.var(axis=0, ddof=1)),
    Row("std", lambda x: x.std(axis=0, ddof=1)),
    Row("np.var", np.var, _is_series, np.var),
    Row("np.std", np.std, _is_series, np.std),
    Row("median", lambda x: np.median(x, axis=0)),
    Row("quantile:0.9,0,0.33,1", lambda x: np.quantile(x, [0.9, 0, 0.33, 1], axis=0).T),
    Row("acf1", lambda x: _autocorrelations(x, 1)),
    Row("acf:2,7", lambda x: _autocorrelations(x, 2, 7)),
    Row(f"acf:{_MANY_LAGS}", applies=_is_series),
    Row("lag1_corr"),
    Row("trend"),
    Row("trend:2", own_r_code=True),
    Row("ols", applies=_is_table),
    Row("ols:2,1", applies=_has_three_columns),
    Row("ols_without_intercept", applies=_is_table, argument=statistics.ols(intercept=False)),
    Row("sharpe"),
    Row("corr:0,1", applies=_is_table),
    Row("kendall", applies=_is_series),
    Row("kendall:1,0", applies=_is_table),
    Row("kendall:1,2", applies=_has_three_columns),
    Row("drawdown", applies=lambda table: bool(np.abs(table).max() < 1), own_r_code=True),
)
#: Defaults and other ways to ask, which are tried on two columns called x and y.
_SPELLINGS = [
    Row("corr"),
    Row("kendall"),
    Row("ols:1,0", argument="ols:y,x"),
    Row("std", argument="sd"),
    Row("acf:1", argument="acf"),
    Row("acf1", argument=statistics.acf()),
    Row("quantile:0.4", argument=statistics.quantile(0.4)),
    Row("trend", argument=statistics.trend()),
    Row("function", argument=lambda table: table[-1] - table[0]),
    Row("function:2", argument=as_statistic(lambda batch: batch[:, -1] - batch[:, 1], True)),
]
#: Those whose running sums must give way to the plain computation when rounding would spoil them.
_GUARDED = [row for row in ROWS if row.text in ("mean", "var", "acf1", "lag1_corr", "sharpe")]


def statistic(case: Case, peers: Peers) -> Iterator[Finding]:
    """Estimate, bias, standard error and replicates, against R's functions and numpy's."""
    return findings_of("statistic", _pairs(case, peers), case, peers)


def _pairs(case: Case, peers: Peers) -> Iterator[Pair]:
    probes, n = [series.own_series(case)], case.sample.n
    has_fast_paths = isinstance(case.method, IndexMethod)
    if not (has_fast_paths or case.leads_family):
        return
    if thorough := has_fast_paths and case.leads_family:
        probes += [series.tied_returns(n + 1), series.three_columns(n)]
        probes += [series.skewed_returns(n + 1, n + 10)]
    for probe in probes:
        run = Bootstrap(probe, case, peers, _REPS)
        rows = [row for row in ROWS if row.applies(probe.table)]
        yield from _against_r(run, rows, run.margins)
        yield from _against_arch(run, [row for row in rows if row.by_numpy])
    if thorough:
        run = Bootstrap(series.two_named_columns(n), case, peers, _REPS)
        yield from _against_r(run, _SPELLINGS, run.margins)
        run = Bootstrap(series.many_columns(n), case, peers, _REPS)
        yield from _against_r(run, [row for row in ROWS if row.text == "mean"], run.margins)
        run = Bootstrap(series.one_huge_value(n), case, peers, _REPS)
        yield from _against_r(run, _GUARDED, lambda _, values: 1e-7 * np.abs(values) + 1e-8)


def _parts(
    row: Row, pair: Callable[..., Pair], ours: Callable[[], Result], theirs: Floats, margins: Any
) -> Iterator[Pair]:
    """`theirs` has the rows that R sends: estimate, bias, standard error, then replicates."""
    values = np.delete(theirs, [1, 2], axis=0)
    margin = np.broadcast_to(margins(row.statistic, values), values.shape)
    # Where a replicate is too ill-conditioned for the reference, the two sides average over others.
    summaries = np.where(np.isnan(values).any(axis=0), np.nan, theirs[1:3])
    yield pair("the estimate", lambda: ours().estimate, values[0], margin[0])
    yield pair("a replicate", lambda: ours().replicates, values[1:], margin[1:])
    yield pair("the bias", lambda: ours().bias, summaries[0], 2 * margin.max(axis=0))
    yield pair("the standard error", lambda: ours().std_error, summaries[1], 2 * margin.max(axis=0))


def _pair(
    row: Row, reference: str, probe: Probe, part: str, ours: Any, theirs: Floats, margin: Floats
) -> Pair:
    what = f"{part} of {row.text} on {probe.name}"
    return Pair(row.name, reference, what, ours, theirs, margin, row.own_r_code)


def _against_r(run: Bootstrap, rows: list[Row], margins: Any) -> Iterator[Pair]:
    answer = run.ask_r({"task": "statistics", "statistics": " ".join(row.text for row in rows)})
    for row in rows:
        pair = partial(_pair, row, "r", run.probe)
        if answer is None:
            yield absent(row.name, "r")
        else:
            theirs = answer[row.text].reshape(3 + run.reps, -1)
            yield from _parts(row, pair, run.ours(row.statistic, run.seed_for_r), theirs, margins)


def _against_arch(run: Bootstrap, rows: list[Row]) -> Iterator[Pair]:
    def all_values(table: Floats) -> list[Floats]:
        return [np.ravel(row.by_numpy(table)) for row in rows if row.by_numpy]

    if not run.arch_call:
        return
    if run.peers.why_absent("arch"):
        yield from (absent(row.name, "arch") for row in rows)
        return
    estimates = all_values(run.probe.table)
    replicates = run.in_arch().apply(lambda table: np.concatenate(all_values(table)), run.reps)
    ends = np.cumsum([len(estimate) for estimate in estimates])
    for row, estimate, own in zip(rows, estimates, np.hsplit(replicates, ends[:-1]), strict=True):
        theirs = np.vstack([estimate, own.mean(axis=0) - estimate, own.std(axis=0, ddof=1), own])
        pair, ours = partial(_pair, row, "arch", run.probe), run.ours(row.statistic, ArchSeed(SEED))
        yield from _parts(row, pair, ours, theirs, run.margins)
