"""Defects of the methods that make new values."""

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.cholesky import Cholesky
from tsboot_ref.validation.power.catalogue import correct, parts
from tsboot_ref.validation.power.catalogue.entry import Listing

defect = Listing()

_COLUMNS = Cholesky(parts.COVARIANCE)


@defect("residual:moving:5", "The residuals are scaled to variance 1, and never scaled back.")
def trend_residuals_standardised(x: Floats, reps: int, rng: Generator) -> Floats:
    fit = parts.line(x)
    return fit + correct.moving(parts.standardised(x - fit), reps, rng)


@defect("residual:moving:5", "Residuals are added to the observed values, and not to the fit.")
def added_to_observed(x: Floats, reps: int, rng: Generator) -> Floats:
    return x + correct.moving(x - parts.line(x), reps, rng)


@defect("residual:moving:5", "Residuals are drawn singly, and not in blocks.")
def residuals_not_in_blocks(x: Floats, reps: int, rng: Generator) -> Floats:
    fit = parts.line(x)
    return fit + correct.iid(x - fit, reps, rng)


@defect("autoregressive:2", "The residuals are scaled to variance 1, and never scaled back.")
def innovations_standardised(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    shocks = parts.shocks_from(residuals, len(x), reps, rng) / residuals.std()
    return mean + parts.recursion(ar, shocks, len(x))


@defect("autoregressive:2:yule-walker", "The residuals are not centred.")
def residuals_not_centred(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.yule_walker(x)
    shocks = parts.shocks_from(residuals, len(x), reps, rng) + residuals.mean()
    return mean + parts.recursion(ar, shocks, len(x))


@defect("autoregressive:2", "Residuals are added to the one-step fits, with no recursion.")
def no_recursion(x: Floats, reps: int, rng: Generator) -> Floats:
    residuals = parts.least_squares(x)[2]
    return x - np.pad(residuals, (2, 0)) + rng.choice(residuals, (reps, len(x)))


@defect("autoregressive:2", "The coefficients meet the lags in reverse order.")
def coefficients_reversed(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    resamples = parts.recursion(ar[::-1], parts.shocks_from(residuals, len(x), reps, rng), len(x))
    return mean + resamples


@defect("autoregressive:2", "The recursion starts at the mean, with no burn-in.")
def no_burn_in(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    return mean + parts.recursion(ar, rng.choice(residuals, (reps, len(x))), len(x))


@defect("autoregressive:2", "Innovations are normal, where they should be resampled residuals.")
def normal_innovations(x: Floats, reps: int, rng: Generator) -> Floats:
    return correct.autoregressive_normal(x, reps, rng)


@defect("autoregressive:2", "One long simulation is cut into replicates, which then touch.")
def one_long_simulation(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    shocks = parts.shocks_from(residuals, reps * len(x), 1, rng)
    return mean + parts.recursion(ar, shocks, reps * len(x)).reshape(reps, -1)


@defect("autoregressive:2", "An exclusive upper limit leaves out the last residual.")
def last_residual_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    mean, ar, residuals = parts.least_squares(x)
    shocks = rng.choice(residuals[:-1], (reps, parts.BURN_IN + len(x)))
    return mean + parts.recursion(ar, shocks, len(x))


@defect("autoregressive:2", "One replicate in a hundred is shrunk by a tenth towards the mean.")
def one_in_a_hundred_shrunk(x: Floats, reps: int, rng: Generator) -> Floats:
    resamples = correct.autoregressive(x, reps, rng)
    return resamples - 0.1 * (rng.random((reps, 1)) < 0.01) * (resamples - x.mean())


@defect("arima:1,1,1", "The moving-average coefficient has Box and Jenkins's sign, not the fit's.")
def moving_average_sign_flipped(x: Floats, reps: int, rng: Generator) -> Floats:
    ar, ma, residuals = parts.arma_fit(np.diff(x))
    steps = parts.recursion(ar, parts.shocks_from(residuals, len(x), reps, rng), len(x) - 1, -ma)
    return x[0] + np.pad(steps, [(0, 0), (1, 0)]).cumsum(axis=1)


@defect("arima:1,1,1", "The differences are summed from 0, and not from the first observation.")
def level_lost(x: Floats, reps: int, rng: Generator) -> Floats:
    return correct.arima(x, reps, rng) - x[0]


@defect("cholesky", "The upper factor, which R and scipy return, is used as the lower.")
def factor_transposed(x: Floats, reps: int, rng: Generator) -> Floats:
    return x.mean() + correct.iid(parts.standardised(x), reps, rng) @ parts.tapered_factor(x)


@defect("cholesky", "The draws are centred, but not scaled to variance 1.")
def draws_not_standardised(x: Floats, reps: int, rng: Generator) -> Floats:
    return x.mean() + correct.iid(x - x.mean(), reps, rng) @ parts.tapered_factor(x).T


@defect(_COLUMNS, "Rows of draws are multiplied by the factor, and not by its transpose.")
def column_factor_transposed(x: Floats, reps: int, rng: Generator) -> Floats:
    factor = np.linalg.cholesky(parts.COVARIANCE)
    return np.asarray(x.mean(axis=0) + parts.column_draws(x, reps, rng) @ factor)


@defect(_COLUMNS, "Whole rows are drawn, so the draws are already correlated.")
def draws_not_independent(x: Floats, reps: int, rng: Generator) -> Floats:
    draws = correct.iid(parts.standardised(x), reps, rng)
    return np.asarray(x.mean(axis=0) + draws @ np.linalg.cholesky(parts.COVARIANCE).T)


@defect("phase-scramble", "The phases are not made symmetric, and the imaginary part is dropped.")
def phases_not_symmetric(x: Floats, reps: int, rng: Generator) -> Floats:
    return x.mean() + parts.turned(x, rng.uniform(0, 2 * np.pi, (reps, len(x)))).real


@defect("phase-scramble", "The phases cover half a turn.")
def half_a_turn(x: Floats, reps: int, rng: Generator) -> Floats:
    return x.mean() + parts.scrambled(x, reps, rng, span=np.pi)


@defect("phase-scramble:keep-marginal", "The sorting order is used where the ranks belong.")
def order_for_ranks(x: Floats, reps: int, rng: Generator) -> Floats:
    return np.sort(x)[parts.scrambled(x, reps, rng).argsort(axis=1)]
