"""The calibrated interval's part of the `interval` check, against a second implementation in R.

No method changes this interval, so it is checked once a run.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tsboot_ref import api
from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.findings import Finding
from tsboot_ref.validation.suite import bootstrap_calls as series
from tsboot_ref.validation.suite.bootstrap_calls import SEED, Probe
from tsboot_ref.validation.suite.families import bundled_series
from tsboot_ref.validation.suite.pairs import Pair, absent, findings_of
from tsboot_ref.validation.suite.references import Case, Peers

_QUANTITY = "calibrated interval"
_OF_ONE = "mean var std acf1 acf:3 lag1_corr median quantile:0.8 sharpe trend"
_OF_SEVERAL = "corr:0,1 kendall:0,1 ols"
_OF_RETURNS = "kendall drawdown trend:2"
#: Both limits at 95%, the lower limit at 80%, and the upper one at 99%.
_PROBABILITIES = np.array([0.025, 0.975, 0.2, 0.99])
_SHARE_OF_WIDTH = 1e-6
_RETURNS = 75


def _limits(probe: Probe, statistic: Any) -> Floats:
    result = api.bootstrap(probe.sample, statistic, "iid", reps=2, seed=SEED)
    ends = [
        *result.conf_int(0.95, "calibrated"),
        result.conf_int(0.8, "calibrated", tail="lower")[0],
        result.conf_int(0.99, "calibrated", tail="upper")[1],
    ]
    return np.reshape(ends, (len(_PROBABILITIES), -1))


def calibrated(case: Case, peers: Peers) -> Iterator[Finding]:
    if case.bundled:  # the same series whichever methods are run, so that one recording serves
        case = replace(case, series="log lynx", sample=bundled_series("log lynx"))
    return findings_of("interval", _pairs(case, peers), case, peers)


def _pairs(case: Case, peers: Peers) -> Iterator[Pair]:
    """On the case's first column, and on made-up series for the statistics that need them."""
    own = series.own_series(case)
    first = Probe(own.name, own.sample.with_values(own.table[:, 0]), own.length)
    returns = replace(series.skewed_returns(_RETURNS, _RETURNS), name="simulated returns")
    table = series.three_columns(own.length)
    for probe, statistics in ((first, _OF_ONE), (table, _OF_SEVERAL), (returns, _OF_RETURNS)):
        job = {"task": "calibrated", "statistics": statistics, "p": _PROBABILITIES, "seed": SEED}
        answer = peers.ask_r(job | {"series": probe.table, "time": probe.time})
        if answer is None:
            yield absent(_QUANTITY, "r")
            return
        # Rounding grows where the series is far from zero for its size.
        share = _SHARE_OF_WIDTH + 1e-12 * np.abs(probe.table).max() / probe.table.std()
        for statistic in statistics.split():
            theirs = answer[statistic]
            margins = share * np.ptp(theirs, axis=0) + 1e-12 * np.abs(theirs)
            what = f"a limit of the {_QUANTITY}, for {statistic} on {probe.name},"
            ours = partial(_limits, probe, statistic)
            pair = Pair(_QUANTITY, "r", what, ours, theirs, margins, own_r_code=True)
            yield pair
            if statistic == "mean" and case.bundled:
                # A function's influence is found by trial, which for a mean gives the formula's.
                as_function = partial(_limits, probe, lambda x: x.sum() / len(x))
                yield replace(pair, what=f"{what} as a function,", ours=as_function)
