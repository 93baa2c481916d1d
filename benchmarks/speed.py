"""Speed beside the peers: one run, warm, one thread each. The exit status is 1 on a miss."""

import math
import os
import shutil
import subprocess

os.environ["NUMBA_NUM_THREADS"] = "1"  # tsbootstrap's threads; it must be set before numba loads

import arch.bootstrap
import numpy as np
import tsbootstrap
from threadpoolctl import threadpool_limits
from timing import Scoreboard, Work, best_seconds

import tsboot_ref as tb
from tsboot_ref.studies.processes import Arma

N, REPS, BLOCK = 2000, 10_000, 20
X = Arma(ar=[0.5]).simulate(N, 1, np.random.default_rng(1))[0]
SCHEMES = {
    "stationary": (
        tb.Stationary(BLOCK),
        arch.bootstrap.StationaryBootstrap,
        tsbootstrap.StationaryBlock(avg_block_length=BLOCK),
        "geom",
    ),
    "circular": (
        tb.Circular(BLOCK),
        arch.bootstrap.CircularBlockBootstrap,
        tsbootstrap.CircularBlock(block_length=BLOCK),
        "fixed",
    ),
}
R_TIMER = """
arguments <- commandArgs(TRUE)
x <- scan(file("stdin"), quiet = TRUE)
call <- function(R) boot::tsboot(x, mean, R, as.numeric(arguments[2]), arguments[3])
invisible(call(100))
cat(system.time(call(as.numeric(arguments[1])))[["elapsed"]])
"""


def r_seconds(sim: str) -> float:
    """R's own clock round `tsboot`, so that starting R and moving data cost it nothing."""
    if not shutil.which("Rscript"):
        return math.nan
    command = ["Rscript", "--vanilla", "-e", R_TIMER, str(REPS), str(BLOCK), sim]
    series = "\n".join(map(repr, X.tolist()))
    return float(
        subprocess.run(command, input=series, capture_output=True, text=True, check=True).stdout
    )


def acf1(series: np.ndarray) -> float:
    centred = series - series.mean()
    return centred[1:] @ centred[:-1] / (centred @ centred)


def report(
    board: Scoreboard, work: str, peer: str, ours: float, theirs: float, target: float
) -> None:
    board.row(
        work,
        peer,
        f"{ours * 1e3:.3g}",
        f"{theirs * 1e3:,.0f}" if theirs >= 1 else f"{theirs * 1e3:.3g}",
        value=theirs / ours,
        at_least=target,
    )


def block_rows(board: Scoreboard, name: str) -> None:
    method, arch_class, their_method, sim = SCHEMES[name]

    def ours(statistic: object, x: np.ndarray = X, **changes: object) -> Work:
        settings = {"reps": REPS, "seed": 1, "workers": 1} | changes
        return lambda: tb.bootstrap(x, statistic, method, **settings)

    def in_arch(function: object) -> Work:
        return lambda: arch_class(BLOCK, X, seed=1).apply(function, REPS)

    def compiled(x: np.ndarray, reps: int) -> Work:
        return lambda: tsbootstrap.bootstrap_reduce(
            x,
            method=their_method,
            statistic="mean",
            n_bootstraps=reps,
            random_state=1,
            backend="compiled",
        )

    def their_resamples(backend: str) -> Work:
        return lambda: tsbootstrap.bootstrap(
            X, method=their_method, n_bootstraps=REPS, random_state=1, backend=backend
        )

    for work, peer, own, other, target in (
        ("mean", "tsbootstrap", ours("mean"), compiled(X, REPS), 6),
        ("mean", "arch", ours("mean"), in_arch(np.mean), 30),
        ("`np.mean`", "arch", ours(np.mean), in_arch(np.mean), 30),
        ("variance", "arch", ours("var"), in_arch(lambda s: s.var(ddof=1)), 20),
        ("`acf1`", "arch", ours("acf1"), in_arch(acf1), 20),
        ("median", "arch", ours("median"), in_arch(np.median), 10),
        ("`s.max()`", "arch", ours(lambda s: s.max()), in_arch(lambda s: s.max()), 3),
        (
            "mean, n = 200",
            "tsbootstrap",
            ours("mean", X[:200], reps=999),
            compiled(X[:200], 999),
            3,
        ),
    ):
        report(board, f"{work}, {name}", peer, *best_seconds(own, other), target)

    in_r = r_seconds(sim)
    native, as_r = best_seconds(ours("mean"), ours("mean", seed=tb.RSeed(1)))
    report(board, f"mean, {name}", "R", native, in_r, 300)
    report(board, f"mean with `RSeed`, {name}", "R", as_r, in_r, 20)
    # Two cores of a shared machine are seldom free at once, so this takes many more turns.
    times = best_seconds(ours("mean", workers=2), ours("mean"), budget=20)
    report(board, f"mean on two threads, {name}", "one thread", *times, 1.6)

    own, fill, *theirs = best_seconds(
        lambda: tb.resample(X, method, reps=REPS, seed=1, workers=1),
        lambda: np.full((REPS, N), 1.0),
        their_resamples("compiled"),
        their_resamples("numpy"),
    )
    report(board, f"`resample`, {name}", "tsbootstrap", own, min(theirs), 3)
    report(board, f"`resample`, {name}", "filling the array", own, fill, 1 / 2.5)


def main() -> bool:
    board = Scoreboard("work", "peer", "ours (ms)", "peer (ms)", "ratio")
    for name in SCHEMES:
        block_rows(board, name)
    their_method = tsbootstrap.ResidualBootstrap(model=tsbootstrap.AR(order=12))
    times = best_seconds(
        lambda: tb.resample(X, tb.Autoregressive(12), reps=REPS, seed=1, workers=1),
        lambda: tsbootstrap.bootstrap(X, method=their_method, n_bootstraps=REPS, random_state=1),
    )
    report(board, "AR(12) resamples", "tsbootstrap", *times, 4)
    return board.all_met


if __name__ == "__main__":
    with threadpool_limits(1):
        raise SystemExit(not main())
