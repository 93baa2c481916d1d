"""What a wide spread of public calls return. Run in a faulty copy, it shows what the fault changes.

It judges nothing, and shares no series, seed or setting with the checks.
"""

import json
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import tsboot_ref as tb
from tsboot_ref import r
from tsboot_ref.inference.intervals import CONVENTIONS, KINDS

#: The method whose validation should show a change in the call; the call in words; and the call.
Call = tuple[str, str, Callable[[], Any]]

METHODS = (
    "iid", "circular:5", "circular:auto", "stationary:6.5", "stationary:5:no-wrap", "moving:7",
    "moving:4:shift", "non-overlapping:6", "local:5:9", "residual:ar2:moving:6",
    "residual:stationary:4", "residual:cholesky", "autoregressive:aic", "autoregressive:5:observed",
    "autoregressive:aic:yule-walker:moving:4", "autoregressive:1:normal", "arima:1,0,1",
    "arima:1,1,0", "cholesky", "cholesky:whitened", "phase-scramble",
    "phase-scramble:keep-marginal", "autoregressive:bic", "wild", "wild:mammen:3", "wild:normal:4",
    "dependent-wild:5", "tapered:7", "seasonal:5:3", "surrogate", "surrogate:aaft",
    "surrogate:iaaft", "garch",
)  # fmt: skip
STATISTICS = (
    "mean", "var", "std", "median", "quantile:0.2,0.95", "acf1", "acf:2,5", "lag1_corr", "trend",
    "trend:1", "trend:3", "ols", "sharpe", "corr", "kendall", "drawdown",
)  # fmt: skip
RULES = ("politis-white", "hall-horowitz-jing", "validation")
#: R's functions that draw, with their arguments.
DRAWS: tuple[tuple[Any, ...], ...] = (
    ("runif", 700), ("rnorm", 700), ("rexp", 700), ("rpois", 700, 3), ("rpois", 700, 14),
    ("rpois", 700, 300), ("rgeom", 700, 0.1), ("sample_int", 60), ("sample_int", 131_075, 99, True),
    ("sample_int", 8, 300, True, np.arange(1, 9)), ("sample_int", 8, 5, False, np.arange(1, 9)),
    ("sample_int", 400, 300, True, np.arange(400) % 5 + 1), ("rgamma", 700, 0.6),
    ("rgamma", 700, 2), ("rgamma", 700, 8), ("rgamma", 700, 30), ("rchisq", 700, 4, 1),
    ("rt", 700, 5), ("rbinom", 700, 20, 0.7), ("rbinom", 700, 2000, 0.4),
    ("tsbootstrap", np.arange(40), 9), ("tsbootstrap", np.arange(40), 9, None, 1, 6, "block"),
)  # fmt: skip


def _series() -> dict[str, Any]:
    noise = np.random.default_rng(2718).normal(size=(3, 240))
    smooth = np.array([np.convolve(row, 0.7 ** np.arange(20), "same") for row in noise])
    return {
        "returns": smooth[0, :91] / 30,
        "counts": np.floor(np.exp(smooth[1, :64] / 2)),
        "a cycle": np.sin(np.arange(240) * 0.6) + noise[2] / 4,
        "a table": smooth[:2, 100:175].T @ [[1, 0.5], [0, 1]] / 30,
    }


def _method_calls(name: str, x: Any) -> Iterator[Call]:
    def moments(method: str) -> list[float]:
        law = tb.exact(x, method)
        return [law.mean, law.variance, law.autocovariance(2)]

    for method in METHODS:
        family, resample = method.split(":")[0], partial(tb.resample, x, method, reps=5)
        is_slow = family in ("arima", "garch")
        seeds = [3] if is_slow else [3, tb.RSeed(3), tb.ArchSeed(3)]
        for seed in seeds:
            yield family, f"{method} on {name}, seed {seed}", partial(resample, seed=seed)
        if not is_slow:
            yield family, f"{method} on {name}, longer", partial(resample, seed=3, length=250)
            yield family, f"the law of {method} on {name}", partial(moments, method)


def _inference_calls(name: str, x: Any) -> Iterator[Call]:
    def figures(statistic: str, method: str) -> list[Any]:
        result = tb.bootstrap(x, statistic, method, reps=25, seed=3)
        return [result.estimate, result.bias, result.std_error, *result.replicates]

    def limits(statistic: str, method: str, kind: str) -> list[Any]:
        result = tb.bootstrap(x, statistic, method, reps=75, seed=3)
        found = [result.conf_int(0.9, kind, convention=each) for each in CONVENTIONS]
        return [*found, result.conf_int(0.75, kind, tail="upper")]

    def rescaled() -> Any:
        return tb.bootstrap(x, "std", "iid", reps=75, seed=3, length=40).conf_int(rescale=True)

    def calibrated(statistic: Any) -> Any:
        return tb.bootstrap(x, statistic, "iid", reps=2, seed=3).conf_int(0.9, "calibrated")

    yield "iid", f"a rescaled interval for {name}", rescaled
    for statistic in STATISTICS:
        words = f"the calibrated interval for the {statistic} of {name}"
        yield "iid", words, partial(calibrated, statistic)
    words = f"the calibrated interval for a function of {name}"
    yield "iid", words, partial(calibrated, lambda values: np.abs(values).mean())
    for method in ("iid", "stationary:6.5", "cholesky"):
        family = method.split(":")[0]
        for statistic in STATISTICS:
            yield family, f"{statistic} of {name}, {method}", partial(figures, statistic, method)
        for statistic in ("std", "median"):
            for kind in KINDS:
                words = f"the {kind} interval for the {statistic} of {name}, {method}"
                yield family, words, partial(limits, statistic, method, kind)


def _lengths(x: Any, rule: str) -> list[float]:
    return list(tb.block_length(x, rule).lengths.values())


def _drawn(kind: str, sample_kind: str, function: str, *arguments: Any) -> Any:
    r.set_seed(3, kind, sample_kind=sample_kind)
    return getattr(r, function)(*arguments)


def calls() -> Iterator[Call]:
    for name, x in _series().items():
        yield from _method_calls(name, x)
        if name != "a cycle":
            yield from _inference_calls(name, x)
        for rule in RULES:
            yield "circular", f"the {rule} length of {name}", partial(_lengths, x, rule)
    # The rule's answer moves in steps, so a small change shows on few series.
    for number, noise in enumerate(np.random.default_rng(314).normal(size=(80, 250))):
        x = np.convolve(noise, (number / 79) ** np.arange(250))[: 12 + 3 * number]
        yield "circular", f"the length of series {number}", partial(_lengths, x, RULES[0])
    for number, draw in enumerate(DRAWS):
        for kinds in (("default", "Rejection"), ("L'Ecuyer-CMRG", "Rounding")):
            yield "iid", f"r.{draw[0]} (call {number}, {kinds[1]})", partial(_drawn, *kinds, *draw)


def _returned(call: Callable[[], Any]) -> list[float] | str:
    try:
        return list(np.asarray(call(), float).ravel())
    except Exception as error:
        return type(error).__name__


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    results = [(method, words, _returned(call)) for method, words, call in calls()]
    Path(sys.argv[1]).write_text(json.dumps(results), encoding="utf-8")
