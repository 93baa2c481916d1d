"""Sieves, vector autoregressions and GARCH: right and wrong."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.power.catalogue import parts
from tsboot_ref.validation.power.catalogue.entry import Listing

right, defect = Listing(), Listing()

_LONG_BURN_IN = 150


def _lagged(table: Floats, order: int, first: int) -> Floats:
    lags = [table[first - lag : len(table) - lag] for lag in range(1, order + 1)]
    return np.column_stack([np.ones(len(table) - first), *lags])


def _least_squares(table: Floats, order: int, first: int) -> tuple[Floats, Floats]:
    design = _lagged(table, order, first)
    solution = np.linalg.lstsq(design, table[first:])[0]
    return solution, table[first:] - design @ solution


def _order(x: Floats, criterion: str, cap: int = 1000, own_rows: bool = False) -> int:
    """Of one series. With `own_rows` each order is scored on as many rows as it can predict."""
    if x.ndim > 1:
        raise ValueError("x must be one series")
    most = min(int(10 * np.log10(len(x))), len(x) // 4, cap)

    def score(order: int) -> float:
        errors = _least_squares(x, order, order if own_rows else most)[1]
        charge = 2 if criterion == "aic" else np.log(len(errors))
        return float(len(errors) * np.log(np.mean(errors**2)) + charge * order)

    return min(range(most + 1), key=score)


def _sieve(
    x: Floats, order: int, reps: int, rng: Generator, burn_in: int = _LONG_BURN_IN
) -> Floats:
    mean, ar, residuals = parts.least_squares(x, order)
    return mean + parts.recursion(ar, rng.choice(residuals, (reps, burn_in + len(x))), len(x))


@right("autoregressive:aic", "every order scored on the same rows")
def sieve(x: Floats, reps: int, rng: Generator) -> Floats:
    return _sieve(x, _order(x, "aic"), reps, rng)


@right("autoregressive:bic", "the same, with Schwarz's penalty")
def sieve_by_bic(x: Floats, reps: int, rng: Generator) -> Floats:
    return _sieve(x, _order(x, "bic"), reps, rng)


@defect("autoregressive:aic", "The order is chosen by BIC, which is statsmodels' default.")
def bic_for_aic(x: Floats, reps: int, rng: Generator) -> Floats:
    return sieve_by_bic(x, reps, rng)


@defect("autoregressive:aic", "No order above 5 is considered.")
def order_capped(x: Floats, reps: int, rng: Generator) -> Floats:
    return _sieve(x, _order(x, "aic", cap=5), reps, rng)


@defect("autoregressive:bic", "The penalty is still AIC's.")
def aic_for_bic(x: Floats, reps: int, rng: Generator) -> Floats:
    return sieve(x, reps, rng)


@defect("autoregressive:bic", "Each order is scored on its own rows, so the units sway the choice.")
def order_depends_on_units(x: Floats, reps: int, rng: Generator) -> Floats:
    return _sieve(x, _order(x, "bic", own_rows=True), reps, rng)


@defect("autoregressive:2", "A burn-in of 15 is too short for a persistent series.")
def burn_in_too_short(x: Floats, reps: int, rng: Generator) -> Floats:
    return _sieve(x, 2, reps, rng, burn_in=15)


def _var(
    x: Floats, reps: int, rng: Generator, flipped: bool = False, apart: bool = False
) -> Floats:
    """A VAR(1) from the first observed row. One series is a table of one column."""
    table = x.reshape(len(x), -1)
    (n, width), (solution, residuals) = table.shape, _least_squares(table, 1, 1)
    picks = rng.integers(n - 1, size=(n, reps, width if apart else 1))
    y, matrix = residuals[picks, np.arange(width)], solution[1:].T if flipped else solution[1:]
    y[0] = table[0]
    for t in range(1, n):
        y[t] += solution[0] + y[t - 1] @ matrix
    return y.swapaxes(0, 1).reshape(reps, *x.shape)


@right("autoregressive:1:observed", "a vector autoregression, on whole rows of residuals")
def vector_autoregression(x: Floats, reps: int, rng: Generator) -> Floats:
    return _var(x, reps, rng)


@defect("autoregressive:1:observed", "A VAR's matrix of coefficients is transposed.")
def var_matrix_transposed(x: Floats, reps: int, rng: Generator) -> Floats:
    return _var(x, reps, rng, flipped=True)


@defect("autoregressive:1:observed", "Each equation of a VAR draws its residuals on its own.")
def var_residuals_drawn_apart(x: Floats, reps: int, rng: Generator) -> Floats:
    return _var(x, reps, rng, apart=True)


@lru_cache(maxsize=8)
def _garch_fit(values: bytes) -> tuple[Floats, Floats]:
    from arch import arch_model

    fit = arch_model(np.frombuffer(values), rescale=False).fit(disp="off", tol=1e-10)
    return np.asarray(fit.params), np.asarray(fit.std_resid)


def _garch(x: Floats, draws: Callable[[Floats], Floats], swapped: bool = False) -> Floats:
    (mean, constant, *slopes), residuals = _garch_fit(x.tobytes())
    arch, garch = slopes[::-1] if swapped else slopes
    y, variance = draws(parts.standardised(residuals)), x.var()
    for row in y:
        row *= np.sqrt(variance)
        variance = constant + arch * row**2 + garch * variance
    return np.asarray(mean + y.T)


@right("garch", "arch's fit, and a loop over time")
def garch_filtered(x: Floats, reps: int, rng: Generator) -> Floats:
    return _garch(x, lambda pool: rng.choice(pool, (len(x), reps)))


@defect("garch", "The coefficients of the last square and the last variance are swapped.")
def garch_coefficients_swapped(x: Floats, reps: int, rng: Generator) -> Floats:
    return _garch(x, lambda pool: rng.choice(pool, (len(x), reps)), swapped=True)


@defect("garch", "The shocks are normal, where they should be standardised residuals.")
def garch_normal_shocks(x: Floats, reps: int, rng: Generator) -> Floats:
    return _garch(x, lambda pool: rng.normal(size=(len(x), reps)))
