"""Wild, tapered and VAR resamples beside tsbootstrap, and IAAFT beside NeuroKit2.

The exit status is 1 on a miss.
"""

import math
from contextlib import suppress
from functools import partial

import numba
import numpy as np
import tsbootstrap as peer
from threadpoolctl import threadpool_limits
from timing import Scoreboard, best_seconds
from tsbootstrap.errors import MethodConfigError

import tsboot_ref as tb
from tsboot_ref.studies.processes import Arma

N, REPS = 2000, 1000
SURROGATES, ITERATIONS = 50, 10  # too few for either side to converge and stop


def report(board: Scoreboard, work: str, name: str, ours: float, theirs: float, target: float):
    times = (f"{seconds * 1e3:.3g}" for seconds in (ours, theirs))
    board.row(work, name, *times, value=theirs / ours, at_least=target)


def beside_tsbootstrap(board: Scoreboard, work: str, x: np.ndarray, method: str, spec: object):
    calls = {}
    for backend in ("numpy", "compiled"):
        call = partial(peer.bootstrap, x, method=spec, random_state=1, backend=backend)
        with suppress(MethodConfigError):  # the compiled backend lacks some methods
            call(n_bootstraps=2)
            calls[backend] = lambda call=call: call(n_bootstraps=REPS).values()
    ours, *theirs = best_seconds(
        lambda: tb.resample(x, method, reps=REPS, seed=1, workers=1), *calls.values()
    )
    fastest, backend = min(zip(theirs, calls, strict=True))
    report(board, work, f"tsbootstrap, {backend}", ours, fastest, 5)


def beside_neurokit(board: Scoreboard, x: np.ndarray):
    work, method = f"IAAFT, {ITERATIONS} iterations", tb.Surrogate("iaaft", ITERATIONS)
    try:
        from neurokit2 import signal_surrogate
    except ImportError:
        return report(board, work, "NeuroKit2", math.nan, math.nan, 2)
    rng, until = np.random.default_rng(1), {"max_iter": ITERATIONS, "atol": 0, "rtol": 0}
    ours, theirs = best_seconds(
        lambda: tb.resample(x, method, reps=SURROGATES, seed=1, workers=1),
        lambda: [signal_surrogate(x, "IAAFT", rng, **until) for _ in range(SURROGATES)],
    )
    return report(board, work, "NeuroKit2", ours, theirs, 2)


def main() -> bool:
    table = Arma(ar=[0.5]).simulate(N, 3, np.random.default_rng(1)).T.copy()
    x, board = table[:, 0].copy(), Scoreboard("work", "peer", "ours (ms)", "peer (ms)", "ratio")
    wild = peer.ResidualBootstrap(model=peer.AR(order=1), innovation=peer.Wild())
    tapered = peer.TaperedBlock(block_length=20, window="bartlett")
    var = peer.ResidualBootstrap(model=peer.VAR(order=2))
    beside_tsbootstrap(board, "an AR(1) with wild innovations", x, "ar:1:wild", wild)
    beside_tsbootstrap(board, "tapered blocks of 20", x, "tapered:20:bartlett", tapered)
    beside_tsbootstrap(board, "a VAR(2) of 3 columns", table, "ar:2:observed", var)
    beside_neurokit(board, x)
    return board.all_met


if __name__ == "__main__":
    numba.set_num_threads(1)
    with threadpool_limits(1):
        raise SystemExit(not main())
