"""Wide tables, the studentized median and the warnings: speed. The exit status is 1 on a miss."""

from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import arch.bootstrap
import numpy as np
from threadpoolctl import threadpool_limits
from timing import Scoreboard, best_seconds

import tsboot_ref as tb
from tsboot_ref.data.sample import Sample, warn_if_misread
from tsboot_ref.inference import doubts

RNG, METHOD = np.random.default_rng(1), tb.Stationary(20)
X, TABLE = RNG.normal(size=2000), RNG.normal(size=(500, 2000))
MEDIAN = tb.statistics.as_statistic("median")


class MedianWithPlainJackknife(tb.statistics.Statistic):
    """It sorts what is left after each deletion."""

    name = "median"

    def labels(self, sample: Sample) -> None:
        return None

    def on_values(self, batch: np.ndarray, sample: Sample) -> np.ndarray:
        return MEDIAN.on_values(batch, sample)


def studentized(statistic: tb.statistics.Statistic) -> object:
    result = tb.bootstrap(X, statistic, METHOD, reps=500, seed=1, workers=1)
    return result.conf_int(kind="studentized")


def checks_and_call() -> tuple[float, float]:
    """The seconds that the checks add, and those of the whole call with its interval."""

    def call() -> tb.Result:
        return tb.bootstrap(X, "mean", METHOD, reps=10_000, seed=1, workers=1)

    result = call()

    def interval() -> object:
        return replace(result).conf_int()  # a copy, which has nothing cached

    whole, checked, of_data = best_seconds(
        lambda: call().conf_int(), interval, lambda: warn_if_misread(X, X.shape), budget=0.5
    )
    with ExitStack() as patches:
        for name in ("of_length", "of_interval"):
            patches.enter_context(patch.object(doubts, name, lambda *_: []))
        [unchecked] = best_seconds(interval, budget=0.3)
    return checked - unchecked + of_data, whole


def main() -> bool:
    board = Scoreboard("work", "beside", "ours (ms)", "other (ms)", "ratio")

    def row(work: str, other: str, ours: float, theirs: float, target: float) -> None:
        times = f"{ours * 1e3:.3g}", f"{theirs * 1e3:.4g}"
        board.row(work, other, *times, value=theirs / ours, at_least=target)

    peer = arch.bootstrap.StationaryBootstrap(20, TABLE, seed=1)
    times = best_seconds(
        lambda: tb.bootstrap(TABLE, "mean", METHOD, reps=1000, seed=1, workers=1),
        lambda: peer.apply(lambda table: table.mean(axis=0), 1000),
    )
    row("means of 2,000 columns of 500 rows", "arch", *times, 10)
    times = best_seconds(
        lambda: studentized(MEDIAN), lambda: studentized(MedianWithPlainJackknife())
    )
    row("studentized median, 500 replicates", "a plain jackknife", *times, 10)
    row("the checks behind the warnings", "the mean and its interval", *checks_and_call(), 20)
    return board.all_met


if __name__ == "__main__":
    with threadpool_limits(1):
        raise SystemExit(not main())
