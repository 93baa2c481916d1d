"""Samplers of the libraries that only the scoreboard installs, and what their sources show.

Each snippet shows a difference with nothing but the library itself.
"""

from importlib import import_module
from typing import Any

import numpy as np

from tsboot_ref.methods import Moving, Residual
from tsboot_ref.validation.power.peers import Peer, in_r

_BLOCK, _PERIOD = 5, 4


def _recombinator(module: str, name: str, claim: str, **more: Any) -> Peer:
    def load() -> Any:
        return getattr(import_module(f"recombinator.{module}"), name)

    return Peer("recombinator", name, claim, load=load, **more)


def _on_a_grid(name: str) -> str:
    return f"""\
import numpy as np
from recombinator.block_bootstrap import {name}

y = {name}(np.arange(20), block_length=5, replications=2000)
print("blocks start at", np.unique(y[:, ::5]), "and the greatest value is", y.max())"""


def _stl_fit(x: Any) -> Any:
    from statsmodels.tsa.seasonal import STL

    return STL(x, period=_PERIOD).fit()


def _sktime(name: str, **options: Any) -> Any:
    """Its transformers are classes that return a long table, so they need these few lines."""

    def sampler(x: Any, reps: int, rng: np.random.Generator) -> Any:
        import pandas as pd

        make = getattr(import_module("sktime.transformations.bootstrap"), name)
        seed = int(rng.integers(2**31))
        made = make(reps, block_length=_BLOCK, return_actual=False, random_state=seed, **options)
        # With a fixed Box-Cox parameter of 0 it works on logarithms.
        logs = "lambda_method" in options
        long = made.fit_transform(pd.Series(np.exp(x / 100) if logs else x)).to_numpy()
        return (100 * np.log(long) if logs else long).reshape(reps, len(x))

    return sampler


_OFFSET = (
    "The number of values dropped from the first block is drawn from 0 to l − 2. In forecast's "
    "MBB, the implementation of the same paper, it is drawn from 0 to l − 1."
)
_OFFSET_SNIPPET = """\
import numpy as np, pandas as pd
from sktime.transformations.bootstrap import MovingBlockBootstrapTransformer as MBB

made = MBB(500, block_length=5, sampling_replacement=True, return_actual=False, random_state=1)
y = made.fit_transform(pd.Series(np.arange(200.0))).to_numpy().reshape(500, 200)
first_join = (np.diff(y) != 1).argmax(axis=1) + 1
print("resamples that drop 0, 1, 2, 3, 4 values:", np.bincount(-first_join % 5, minlength=5))"""

MORE_PEERS = (
    _recombinator("iid_bootstrap", "iid_bootstrap", "iid"),
    _recombinator(
        "block_bootstrap",
        "moving_block_bootstrap",
        "moving:5",
        reading="Blocks start only at multiples of the block length, so they never overlap. Where "
        "the block length divides the series' length, the last block is never drawn.",
        snippet=_on_a_grid("moving_block_bootstrap"),
    ),
    _recombinator(
        "block_bootstrap",
        "circular_block_bootstrap",
        "circular:5",
        reading="Blocks start only at multiples of the block length, and not at every position.",
        snippet=_on_a_grid("circular_block_bootstrap"),
    ),
    _recombinator(
        "block_bootstrap",
        "stationary_bootstrap",
        "stationary:8",
        reading="It uses np.int, which numpy 1.24 removed, so it could not be judged.",
        snippet="""\
import numpy as np
from recombinator.block_bootstrap import stationary_bootstrap

stationary_bootstrap(np.arange(20.0), block_length=8, replications=2)""",
    ),
    _recombinator(
        "tapered_block_bootstrap",
        "tapered_block_bootstrap_vectorized",
        "tapered:5",
        reading="Starts are drawn from n − l places, where there are n − l + 1. So the last "
        "observation is never used.",
        snippet="""\
import numpy as np
from recombinator.tapered_block_bootstrap import tapered_block_bootstrap_vectorized as tapered

x = np.append(np.zeros(19), 20.0)  # only the last value is above the mean of 1
print("the greatest value drawn is", tapered(x, block_length=5, replications=2000).max())""",
    ),
    Peer(
        "sktime",
        "MovingBlockBootstrapTransformer(block_length=5)",
        "moving:5:shift",
        _sktime("MovingBlockBootstrapTransformer"),
        "By default sampling_replacement is False, so no start is used twice in a resample.",
        effort="quick",
    ),
    Peer(
        "sktime",
        "MovingBlockBootstrapTransformer(block_length=5, sampling_replacement=True)",
        "moving:5:shift",
        _sktime("MovingBlockBootstrapTransformer", sampling_replacement=True),
        _OFFSET,
        _OFFSET_SNIPPET,
        effort="quick",
    ),
    Peer(
        "sktime",
        "STLBootstrapTransformer(sp=4, block_length=5, sampling_replacement=True)",
        Residual(_stl_fit, Moving(_BLOCK, shift=True), center=False),
        _sktime(
            "STLBootstrapTransformer", sp=_PERIOD, lambda_method="fixed", sampling_replacement=True
        ),
        f"It draws its blocks by the same code as MovingBlockBootstrapTransformer. {_OFFSET}",
        _OFFSET_SNIPPET,
        effort="quick",
    ),
    Peer("forecast", "MBB(window_size = 5)", "moving:5:shift", in_r("forecast_mbb")),
    Peer(
        "tseries",
        "surrogate(fft = TRUE)",
        "surrogate",
        in_r("tseries_surrogate"),
        "Its help page promises the spectrum of the series. The inverse transform is not divided "
        "by n, the zero frequency is turned too, and averaging each coefficient with its mirror "
        "image makes the amplitudes random. A statistic that ignores level and scale is affected "
        "only by the last.",
        """\
set.seed(1)
x <- 10 + rnorm(100)
y <- tseries::surrogate(x, ns = 500, fft = TRUE)
cat("sd of x", sd(x), "and of surrogates", mean(apply(y, 2, sd)), "\\n")
cat("mean of x", mean(x), "and range of the surrogates' means", range(colMeans(y)))""",
        {"fft": True},
    ),
    Peer(
        "tseries",
        "surrogate(fft = TRUE, amplitude = TRUE)",
        "surrogate:aaft",
        in_r("tseries_surrogate"),
        "Its phase step averages each coefficient with its mirror image, so the amplitudes are "
        "random, where Theiler's algorithm keeps them. Surrogates therefore vary more in their "
        "autocorrelation. Ranking back removes the error of scale.",
        """\
set.seed(1)
x <- sin(1:200) + sin(1:200 / 7) + rnorm(200, sd = 0.1)
y <- tseries::surrogate(x, ns = 500, fft = TRUE, amplitude = TRUE)
lag1 <- function(v) acf(v, 1, plot = FALSE)$acf[2]
cat("lag 1 of x", lag1(x), "and 90% of surrogates", quantile(apply(y, 2, lag1), c(0.05, 0.95)))""",
        {"fft": True, "amplitude": True},
    ),
)
