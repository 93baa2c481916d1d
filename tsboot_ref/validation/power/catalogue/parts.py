"""The correct steps from which the catalogue's samplers are put together."""

from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy.linalg import cholesky_banded, toeplitz
from scipy.signal import lfilter

from tsboot_ref.base.arrays import Floats, Ints

#: The catalogue's block length, mean block length, locality and burn-in.
BLOCK, MEAN, REACH, BURN_IN = 5, 8, 7, 40
#: The covariance of three columns, for the Cholesky bootstrap of a table.
COVARIANCE = np.array([[4.0, 2.4, -1.0], [2.4, 9.0, 1.5], [-1.0, 1.5, 2.0]])


def block_count(n: int) -> int:
    return -(-n // BLOCK)


def starts_below(limit: int, n: int, reps: int, rng: Generator) -> Ints:
    """Enough uniform starts for `reps` resamples of `n`."""
    return rng.integers(limit, size=(reps, block_count(n)))


def laid_out(starts: Ints, n: int, size: int = BLOCK) -> Ints:
    """The first `n` positions of the blocks that begin at `starts`; not yet wrapped."""
    return (starts[..., None] + np.arange(size)).reshape(len(starts), -1)[:, :n]


def moving_positions(n: int, reps: int, rng: Generator) -> Ints:
    return laid_out(starts_below(n - BLOCK + 1, n, reps, rng), n)


def circular_positions(n: int, reps: int, rng: Generator) -> Ints:
    return laid_out(starts_below(n, n, reps, rng), n) % n


def runs(begins: np.ndarray, targets: Ints) -> Ints:
    """Positions that take their target where a block begins, and else move on; not yet wrapped."""
    steps = np.arange(begins.shape[1])
    begun = np.maximum.accumulate(begins * steps, axis=1)
    return np.asarray(np.take_along_axis(targets, begun, axis=1) + steps - begun)


def geometric_runs(n: int, reps: int, rng: Generator, mean: float = MEAN) -> Ints:
    return runs(rng.random((reps, n)) < 1 / mean, rng.integers(n, size=(reps, n)))


def runs_of(lengths: Ints, n: int, rng: Generator) -> Ints:
    """Blocks of the given lengths, a row for each resample, from uniform starts."""
    begins = np.zeros((len(lengths), n + 1), bool)
    np.put_along_axis(begins, np.minimum(lengths.cumsum(axis=1), n), True, axis=1)
    return runs(begins[:, :n], rng.integers(n, size=(len(lengths), n)))


def unwrapped_walk(n: int, reps: int, rng: Generator) -> Ints:
    positions = rng.integers(n, size=(n, reps))
    for step in range(1, n):
        onwards = positions[step - 1] + 1
        stays = (rng.random(reps) >= 1 / MEAN) & (onwards < n)
        positions[step, stays] = onwards[stays]
    return positions.T


def line(x: Floats) -> Floats:
    """The least-squares line's fitted values."""
    time = np.arange(len(x))
    return np.asarray(np.polyval(np.polyfit(time, x, 1), time))


def ar_residuals(x: Floats, ar: Floats, mean: float) -> Floats:
    return np.convolve(x - mean, np.append(1, -ar), "valid")


def least_squares(x: Floats, order: int = 2) -> tuple[float, Floats, Floats]:
    """An autoregression's mean, coefficients and residuals."""
    lags = [x[order - lag : -lag] for lag in range(1, order + 1)]
    design = np.column_stack([np.ones(len(x) - order), *lags])
    solution = np.linalg.lstsq(design, x[order:])[0]
    return solution[0] / (1 - solution[1:].sum()), solution[1:], x[order:] - design @ solution


def autocovariances(x: Floats) -> Floats:
    centred = x - x.mean()
    return np.correlate(centred, centred, "full")[len(x) - 1 :] / len(x)


def yule_walker(x: Floats, order: int = 2) -> tuple[float, Floats, Floats]:
    """Likewise; these residuals do not average 0."""
    gamma = autocovariances(x)
    ar = np.linalg.solve(toeplitz(gamma[:order]), gamma[1 : order + 1])
    return float(x.mean()), ar, ar_residuals(x, ar, float(x.mean()))


def recursion(ar: Floats, shocks: Floats, n: int, ma: float = 0.0) -> Floats:
    """The last `n` values of each row's recursion, started at 0."""
    return np.asarray(lfilter([1, ma], np.append(1, -ar), shocks)[:, -n:])


def shocks_from(residuals: Floats, n: int, reps: int, rng: Generator) -> Floats:
    """Centred residuals, drawn for `n` steps and the burn-in."""
    return rng.choice(residuals - residuals.mean(), (reps, BURN_IN + n))


def arma_fit(w: Floats) -> tuple[Floats, float, Floats]:
    """The AR and MA coefficients and residuals of statsmodels' ARMA(1, 1), with no mean."""
    return _arma_fit(w.tobytes())


@lru_cache(maxsize=16)
def _arma_fit(values: bytes) -> tuple[Floats, float, Floats]:
    from statsmodels.tsa.arima.model import ARIMA

    model = ARIMA(np.frombuffer(values), order=(1, 0, 1), trend="n")
    fit = model.fit(cov_type="none")
    return fit.arparams, fit.maparams[0], fit.resid


def standardised(x: Floats) -> Floats:
    return np.asarray((x - x.mean(axis=0)) / x.std(axis=0))


def column_draws(x: Floats, reps: int, rng: Generator) -> Floats:
    """Each column's standardised values, drawn apart from the other columns'."""
    return np.stack([rng.choice(z, (reps, len(x))) for z in standardised(x).T], axis=-1)


def tapered_factor(x: Floats) -> Floats:
    """The lower Cholesky factor of McMurry and Politis's tapered autocovariance matrix."""
    n, gamma = len(x), autocovariances(x)
    loud = np.abs(gamma / gamma[0]) >= 2 * np.sqrt(np.log10(n) / n)
    flat = next(lag for lag in range(n) if not loud[lag + 1 : lag + 6].any())
    lags = np.arange(max(2 * flat, 1))
    tapered = gamma[lags] * np.minimum(2 - lags / max(flat, 1), 1)
    factor = np.zeros((n, n))
    for lag, band in enumerate(cholesky_banded(np.outer(tapered, np.ones(n)), lower=True)):
        factor[np.arange(lag, n), np.arange(n - lag)] = band[: n - lag]
    return factor


def turned(x: Floats, phases: Floats) -> np.ndarray:
    """The centred series with each Fourier coefficient turned; complex in general."""
    return np.fft.ifft(np.fft.fft(x - x.mean()) * np.exp(1j * phases))


def scrambled(x: Floats, reps: int, rng: Generator, span: float = 2 * np.pi) -> Floats:
    """Davison and Hinkley's phase scrambling, about 0."""
    return np.asarray(np.sqrt(2) * turned(x, rng.uniform(0, span, (reps, len(x)))).real)


def in_order_of(x: Floats, guides: Floats) -> Floats:
    """The values of `x`, ranked as each row of `guides` is."""
    return np.sort(x)[guides.argsort(axis=1).argsort(axis=1)]
