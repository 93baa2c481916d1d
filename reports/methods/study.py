"""One case for each method in which it should beat plain blocks. It writes coverage.csv here.

Every method of a case gets the same series. The cases were chosen to show what each method is
for, so they do not show how it does elsewhere.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from tsboot_ref.studies import Arma, Custom, Garch, Study, run_study

SERIES, REPS, SEED = 1000, 399, 1
VAR = np.array([[0.5, 0.0], [0.4, 0.6]])
HORIZON, PERIOD = 4, 24


def line_with_growing_errors(ar):
    """A slope of 0.05, with errors whose spread grows twentyfold."""

    def simulate(n, rng):
        errors = Arma(ar=ar).simulate(n, 1, rng)[0] * np.geomspace(1, 20, n)
        return 0.05 * np.arange(1, n + 1) + errors

    return Custom(simulate, truths={"slope": 0.05})


def slope(batch):
    time = np.arange(batch.shape[1]) - (batch.shape[1] - 1) / 2
    return batch @ time / (time @ time)


def daily_cycle(n, rng):
    return 3 * np.sin(2 * np.pi * np.arange(n) / PERIOD) + Arma(ar=[0.3]).simulate(n, 1, rng)[0]


def two_equations(n, rng):
    x = rng.normal(size=(n + 100, 2))
    for t in range(1, len(x)):
        x[t] += VAR @ x[t - 1]
    return x[100:]


def response(batch):
    """Of the second column to a unit shock in the first, by a VAR(1) fitted to each resample."""
    before, after = (part - part.mean(1, keepdims=True) for part in (batch[:, :-1], batch[:, 1:]))
    transposed = np.linalg.solve(before.mT @ before, before.mT @ after)
    return np.linalg.matrix_power(transposed, HORIZON)[:, 0, 1]


def garch_with_quantile():
    """The quantile has no closed form. Ten million values give it to within about 0.01."""
    process = Garch(omega=0.05, alpha=0.15, beta=0.8)
    values = process.simulate(5000, 2000, np.random.default_rng(0))
    return replace(process, truths={"quantile:0.01": float(np.quantile(values, 0.01))})


CASES = {
    "a slope, with growing variance": {
        "processes": line_with_growing_errors([]),
        "n": 200,
        "statistics": {"slope": slope},
        "methods": ["residual:wild", "residual:stationary:auto"],
    },
    "a slope, with growing variance and AR(1) 0.4": {
        "processes": line_with_growing_errors([0.4]),
        "n": 400,
        "statistics": {"slope": slope},
        "methods": [
            "residual:dependent-wild:10",
            "residual:wild:rademacher:10",
            "residual:moving:10",
        ],
    },
    "the mean of MA(1) -0.7": {
        "processes": Arma(ma=[-0.7]),
        "n": 1000,
        "methods": ["tapered:30", "moving:30", "stationary:auto"],
    },
    "the mean, under a season": {
        "processes": Custom(daily_cycle, truths={"mean": 0.0}),
        "n": 20 * PERIOD,
        "methods": [f"seasonal:10:{PERIOD}", "moving:10", "stationary:auto"],
    },
    "a VAR's impulse response": {
        "processes": Custom(
            two_equations, truths={"response": np.linalg.matrix_power(VAR, HORIZON)[1, 0]}
        ),
        "n": 200,
        "statistics": {"response": response},
        "methods": ["autoregressive:1", "stationary:auto"],
    },
    "the 1% quantile of a GARCH": {
        "processes": garch_with_quantile(),
        "n": 500,
        "statistics": "quantile:0.01",
        "methods": ["garch", "stationary:auto"],
    },
}
COLUMNS = ["n", "method", "interval", "series", "failed", "coverage", "mcse", "width", "se_bias"]
COLUMNS += ["warned"]


def table_of(name):
    shared = {"series": SERIES, "reps": REPS, "seed": SEED, "vectorized": True}
    study = Study(**CASES[name], **shared, intervals=["percentile", "basic"])
    with tempfile.TemporaryDirectory() as folder:
        table = run_study(study, folder, workers=1).table[COLUMNS]
    return table.assign(case=name)[["case", *COLUMNS]]


if __name__ == "__main__":
    results = pd.concat(map(table_of, CASES)).round(4)
    results.to_csv(Path(__file__).with_name("coverage.csv"), index=False)
    print(results.to_string(index=False))
