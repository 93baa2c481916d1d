"""The time of a calibrated interval, its growth with n, and the time of `assess`."""

import sys
import time
import warnings

import numpy as np
from timing import Scoreboard, best_seconds

import tsboot_ref as tb
from tsboot_ref.studies import Arma

OF_ONE = ("mean", "var", "std", "acf1", "lag1_corr", "median", "quantile:0.9", "sharpe")
OF_ONE += ("trend:1", "kendall", "drawdown")
OF_TWO = ("ols", "corr", "kendall:0,1")


def series(n, columns=1):
    return Arma(ar=[0.5], sd=0.01).simulate(n, columns, np.random.default_rng(n)).T.squeeze()


def interval(x, statistic):
    """A result keeps its calibration, so each call makes a new one, from two replicates."""
    return lambda: tb.bootstrap(x, statistic, "circular:10", reps=2).conf_int(0.95, "calibrated")


def main():
    board = Scoreboard("what", "measure", "value")
    works = [interval(series(200), name) for name in OF_ONE]
    works += [interval(series(200, 2), name) for name in OF_TWO]
    seconds, name = max(zip(best_seconds(*works, budget=1), OF_ONE + OF_TWO, strict=True))
    what = f"calibrated interval, n = 200, slowest named statistic ({name})"
    board.row(what, "ms", value=1000 * seconds, at_most=50)
    for name, statistic in (("mean", "mean"), ("acf1", "acf1"), ("a function", lambda x: x.std())):
        sizes = (10_000, 100_000)
        short, long = best_seconds(*(interval(series(n), statistic) for n in sizes), budget=0.5)
        what = f"calibrated interval of {name}, n = 100,000 ({1000 * long:.0f} ms)"
        board.row(what, "times that at n = 10,000", value=long / short, at_most=15)
    tb.assess(series(200), seed=1, series=80)
    started = time.perf_counter()
    tb.assess(series(200), seed=1)
    board.row("assess, a mean of 200", "s", value=time.perf_counter() - started, at_most=15)
    return int(not board.all_met)


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        sys.exit(main())
