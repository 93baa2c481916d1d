"""Correct samplers of every method, in several styles."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from scipy.linalg import solve_triangular
from scipy.special import ndtri

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.cholesky import Cholesky
from tsboot_ref.validation.power.catalogue import parts
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import BLOCK, MEAN, REACH

right = Listing()


@right("iid", "numpy's choice")
def iid(x: Floats, reps: int, rng: Generator) -> Floats:
    return rng.choice(x, (reps, len(x)))


@right("non-overlapping:5", "rows of the reshaped series; one column only")
def non_overlapping(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    blocks = x[: n - n % BLOCK].reshape(n // BLOCK, BLOCK)
    return blocks[parts.starts_below(len(blocks), n, reps, rng)].reshape(reps, -1)[:, :n]


@right("moving:5", "starts plus offsets")
def moving(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.moving_positions(len(x), reps, rng)]


@right("moving:5", "sliding windows in single precision; one column only")
def moving_windows(x: Floats, reps: int, rng: Generator) -> Floats:
    windows = sliding_window_view(x.astype(np.float32), BLOCK)
    return rng.choice(windows, (reps, parts.block_count(len(x)))).reshape(reps, -1)[:, : len(x)]


@right("circular:5", "floored uniforms into the series joined to itself")
def circular(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    starts = (n * rng.random((reps, parts.block_count(n)))).astype(int)
    return np.concatenate([x, x])[parts.laid_out(starts, n)]


@right("stationary:8", "a coin at every step")
def stationary(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.geometric_runs(len(x), reps, rng) % len(x)]


@right("stationary:8", "geometric lengths")
def stationary_by_lengths(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[parts.runs_of(rng.geometric(1 / MEAN, (reps, n)), n, rng) % n]


@right("stationary:8:no-wrap", "all replicates walk side by side")
def stationary_without_wrap(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.unwrapped_walk(len(x), reps, rng)]


@right("local:5:7", "a range of starts for each block")
def local(x: Floats, reps: int, rng: Generator) -> Floats:
    n, places = len(x), np.arange(0, len(x), BLOCK)
    low, high = np.maximum(places - REACH, 0), np.minimum(places + REACH, n - BLOCK)
    return x[parts.laid_out(rng.integers(low, high + 1, (reps, len(places))), n)]


@right("residual:moving:5", "numpy's polyfit")
def residual(x: Floats, reps: int, rng: Generator) -> Floats:
    fit = parts.line(x)
    return fit + (x - fit)[parts.moving_positions(len(x), reps, rng)]


@right("autoregressive:2", "least squares, and scipy's filter")
def autoregressive(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    return mean + parts.recursion(ar, parts.shocks_from(residuals, len(x), reps, rng), len(x))


@right("autoregressive:2:yule-walker:observed", "a loop over time, from the first two values")
def autoregressive_from_start(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.yule_walker(x)
    y = rng.choice(residuals - residuals.mean(), (len(x), reps))
    y[:2] = x[:2, None] - mean
    for t in range(2, len(x)):
        y[t] += ar[0] * y[t - 1] + ar[1] * y[t - 2]
    return mean + y.T


@right("autoregressive:2:normal", "normal innovations")
def autoregressive_normal(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    shocks = rng.normal(0, residuals.std(), (reps, parts.BURN_IN + len(x)))
    return mean + parts.recursion(ar, shocks, len(x))


@right("autoregressive:2:moving:5", "post-blackening, after a burn-in that ends inside a block")
def post_blackened(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    steps = len(x) + 33
    starts = parts.starts_below(len(residuals) - BLOCK + 1, steps, reps, rng)
    return mean + parts.recursion(ar, residuals[parts.laid_out(starts, steps)], len(x))


@right("arima:1,1,1", "statsmodels' fit to the differences")
def arima(x: Floats, reps: int, rng: Generator) -> Floats:
    ar, ma, residuals = parts.arma_fit(np.diff(x))
    steps = parts.recursion(ar, parts.shocks_from(residuals, len(x), reps, rng), len(x), ma)
    steps[:, 0] = x[0]
    return steps.cumsum(axis=1)


@right("cholesky", "a dense factor of the tapered autocovariances")
def cholesky(x: Floats, reps: int, rng: Generator) -> Floats:
    draws = rng.choice(parts.standardised(x), (reps, len(x)))
    return x.mean() + draws @ parts.tapered_factor(x).T


@right("cholesky:whitened", "the same, drawing from the whitened series")
def cholesky_whitened(x: Floats, reps: int, rng: Generator) -> Floats:
    factor = parts.tapered_factor(x)
    pool = parts.standardised(solve_triangular(factor, x - x.mean(), lower=True))
    return x.mean() + rng.choice(pool, (reps, len(x))) @ factor.T


@right(Cholesky(parts.COVARIANCE), "three columns with a given covariance")
def cholesky_of_columns(x: Floats, reps: int, rng: Generator) -> Floats:
    factor = np.linalg.cholesky(parts.COVARIANCE)
    return np.asarray(x.mean(axis=0) + parts.column_draws(x, reps, rng) @ factor.T)


@right("phase-scramble", "the real part of a full complex transform")
def phase_scramble(x: Floats, reps: int, rng: Generator) -> Floats:
    return x.mean() + parts.scrambled(x, reps, rng)


@right("phase-scramble:keep-marginal", "normal scores scrambled, and the values put back")
def phase_scramble_of_ranks(x: Floats, reps: int, rng: Generator) -> Floats:
    scores = ndtri((x.argsort().argsort() + 1) / (len(x) + 1))
    return parts.in_order_of(x, parts.scrambled(scores, reps, rng))
