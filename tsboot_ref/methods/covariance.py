"""Estimate and factor the covariance that the Cholesky bootstrap aims at."""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.base.limits import require_memory
from tsboot_ref.methods.ar_fit import autocovariances

_ROUNDING = 1e-10
_WIDEST_FLAT_TOP = 128
_QUIET_LAGS = 5


def require_symmetric(cov: Floats) -> None:
    if cov.ndim != 2 or cov.shape[0] != cov.shape[1] or cov.size == 0:
        raise InputError(f"cov must be a square matrix; got shape {cov.shape}.")
    if not np.isfinite(cov).all():
        raise InputError("cov must be finite, but it has missing or infinite entries.")
    gap = np.abs(cov - cov.T)
    if gap.max() > _ROUNDING * np.abs(cov).max():
        i, j = np.unravel_index(gap.argmax(), cov.shape)
        raise InputError(
            f"cov must be symmetric, but [{i}, {j}] is {cov[i, j]:g} "
            f"and [{j}, {i}] is {cov[j, i]:g}."
        )


def square_root(cov: Floats) -> Floats:
    """A square F with F Fᵀ = cov: Cholesky's, or for a singular matrix one from eigenvalues.

    The second is the symmetric root of the correlations, which no choice of eigenvectors changes.
    """
    scale = np.sqrt(np.abs(np.diag(cov)))
    scale[scale == 0] = 1.0
    correlation = cov / np.outer(scale, scale)
    try:
        factor = np.linalg.cholesky(correlation)
        if np.diag(factor).min() ** 2 > _ROUNDING:
            return np.asarray(scale[:, None] * factor)
    except np.linalg.LinAlgError:
        pass
    values, vectors = np.linalg.eigh(correlation)
    tolerance = _ROUNDING * np.abs(values).max()
    if negative := int(np.sum(values < -tolerance)):
        raise InputError(
            f"cov must be positive semi-definite, but it has {negative} negative "
            f"eigenvalue{'s' * (negative > 1)}. Give a valid covariance, or None to estimate one."
        )
    roots = np.sqrt(np.where(values > tolerance, values, 0.0))
    return np.asarray(scale[:, None] * ((vectors * roots) @ vectors.T))


def circular_autocovariances(x: Floats) -> Floats:
    """The autocovariances, at lags 0 to n − 1, of the series joined into a ring."""
    return np.fft.irfft(np.abs(np.fft.rfft(x - x.mean())) ** 2, len(x)) / len(x)


def tapered_autocovariances(x: Floats) -> Floats:
    """Autocovariances under the trapezoid taper of McMurry and Politis (2010).

    The taper is flat up to the last lag before five insignificant ones, and 0 at twice that lag.
    """
    n = len(x)
    widest = min(math.ceil(math.sqrt(n)), _WIDEST_FLAT_TOP, n // 2)
    gamma = autocovariances(x - x.mean(), 2 * widest + _QUIET_LAGS)
    quiet = np.abs(gamma) < 2 * math.sqrt(math.log10(n) / n) * gamma[0]
    flat = next((m for m in range(widest) if quiet[m + 1 : m + 1 + _QUIET_LAGS].all()), widest)
    if flat == 0 or gamma[0] == 0:
        return gamma[:1]
    tapered = gamma[: 2 * flat] * np.minimum(1, 2 - np.arange(2 * flat) / flat)
    return _positive_definite(tapered, max(1 / n, 1e-3))


def _positive_definite(gamma: Floats, floor: float) -> Floats:
    """Nearby autocovariances, with the same band and variance, whose spectrum clears `floor`."""
    points = 128 * len(gamma)

    def spectrum(correlations: Floats) -> Floats:
        return np.asarray(2 * np.fft.rfft(correlations, points).real - 1)

    rho = gamma / gamma[0]
    if spectrum(rho).min() >= floor:
        return gamma
    for _ in range(50):  # project on the positive spectra and on the band in turn
        rho = np.fft.irfft(np.maximum(spectrum(rho), floor), points)[: len(gamma)]
        rho[0] = 1.0
    rho[1:] *= min(1.0, (1 - floor) / (1 - spectrum(rho).min()))
    warn(
        "the tapered covariance was not safely positive definite and has been repaired, which "
        f"moved an autocorrelation by up to {np.abs(rho - gamma / gamma[0]).max():.2g}. "
        "Give cov to choose it yourself."
    )
    return np.asarray(gamma[0] * rho)


def banded_factor(gamma: Floats, length: int) -> Floats:
    """The Cholesky factor of a banded Toeplitz matrix, in LAPACK's lower band storage."""
    from scipy.linalg import cholesky_banded

    require_memory(24 * length * len(gamma), "the covariance's factor", "Use Autoregressive.")
    bands = np.repeat(gamma[:length, None], length, axis=1)
    return np.asarray(cholesky_banded(bands, lower=True, overwrite_ab=True, check_finite=False))
