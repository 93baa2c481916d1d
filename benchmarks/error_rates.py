"""How often ordinary calls warn, and how often tests reject a true null hypothesis.

python benchmarks/error_rates.py [SERIES]
"""

import sys
import warnings
from typing import Any

import numpy as np
from scipy.signal import lfilter

import tsboot_ref as tb
from tsboot_ref.studies import Arma

ORDINARY = [
    (Arma(name="independent"), 50),
    *((Arma(ar=[0.5], name="AR(1) 0.5"), n) for n in (50, 100, 500)),
    (Arma(ar=[-0.5], name="AR(1) −0.5"), 100),
    (Arma(ar=[0.8], name="AR(1) 0.8"), 200),
    (Arma(ma=[0.6], name="MA(1) 0.6"), 200),
    (Arma(ma=[-0.6], name="MA(1) −0.6"), 200),
    (Arma(ar=[0.5, -0.3], name="AR(2) 0.5, −0.3"), 200),
]
#: The statistic, the method, the kind of test, and the AR(1) coefficient of the series.
TESTS = [
    ("mean", "iid", None, 0),
    ("mean", "stationary", None, 0.5),
    ("mean", "stationary", "calibrated", 0.5),
    ("mean", "stationary", None, 0.8),
    ("mean", "stationary", "calibrated", 0.8),
    ("kendall", "iid", None, 0),
    ("kendall", "iid", None, 0.5),
    ("kendall", "stationary", None, 0.5),
    ("asymmetry", "surrogate", None, 0.5),
]


def ar1(phi: float, n: int, series: int) -> np.ndarray:
    shocks = np.random.default_rng([n, round(10 + 10 * phi)]).normal(size=(series, n + 100))
    return lfilter([1], [1, -phi], shocks)[:, 100:]


def asymmetry(batch: np.ndarray) -> np.ndarray:
    return (np.diff(batch) ** 3).mean(axis=1)


def warns(x: np.ndarray, statistic: str, seed: int) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tb.bootstrap(x, statistic, "stationary", seed=seed, workers=1).conf_int()
    return bool(caught)


def rejects(x: np.ndarray, name: str, method: str, kind: str | None, seed: int) -> bool:
    statistic: Any = asymmetry if name == "asymmetry" else name
    request = {"reps": 199, "seed": seed, "workers": 1, "vectorized": callable(statistic)}
    with warnings.catch_warnings(action="ignore"):
        return tb.bootstrap(x, statistic, method, **request).p_value(kind=kind) <= 0.05


def main(series: int = 1000) -> None:
    print("| process | n | mean | median | variance |\n" + "|---" * 5 + "|")
    for process, n in ORDINARY:
        batch = process.simulate(n, series, np.random.default_rng(n))
        shares = [
            np.mean([warns(x, name, seed) for seed, x in enumerate(batch)])
            for name in ("mean", "median", "var")
        ]
        print(f"| {process.label} | {n} | " + " | ".join(f"{s:.1%}" for s in shares) + " |")
    print("\n| statistic | method | kind | AR(1) | rejected |\n" + "|---" * 5 + "|")
    for name, method, kind, phi in TESTS:
        rows = enumerate(ar1(phi, 100, 2 * series))
        share = np.mean([rejects(x, name, method, kind, seed) for seed, x in rows])
        print(f"| {name} | `{method}` | {kind or 'default'} | {phi} | {share:.1%} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
