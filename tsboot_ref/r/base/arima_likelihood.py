"""The likelihood of an ARIMA model, exact and conditional (Durbin and Koopman 2001, chapter 4)."""

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel

# As R documents: the variance of the values before the first, and that above which an
# observation does not count towards the likelihood.
_DIFFUSE_VARIANCE = 1e6
_LARGEST_VARIANCE = 1e4
_NEARLY_KNOWN = 0.01
_MOST_DOUBLINGS = 60


def state_space(phi: Floats, theta: Floats, delta: Floats) -> tuple[Floats, Floats, Floats]:
    """The observation vector, the transition, and the response of the state to a shock.

    The state is that of the ARMA part, followed by the earlier values that differencing needs.
    """
    r, d = max(len(phi), len(theta) + 1), len(delta)
    observation, shock, transition = np.zeros(r + d), np.zeros(r + d), np.zeros((r + d, r + d))
    observation[0], observation[r:] = 1, delta
    shock[0], shock[1 : len(theta) + 1] = 1, theta
    transition[:r, :r] = np.eye(r, k=1)
    transition[: len(phi), 0] = phi
    if d:
        transition[r:, r:] = np.eye(d, k=-1)
        transition[r] = observation
    return observation, transition, shock


@kernel
def _advanced(transition: Floats, covariance: Floats) -> Floats:
    """T P T' for a symmetric P, skipping the many zeros of T."""
    size = len(transition)
    half, whole = np.zeros((size, size)), np.zeros((size, size))
    for i in range(size):
        for k in range(size):
            if transition[i, k] != 0:
                for j in range(size):
                    half[i, j] += transition[i, k] * covariance[k, j]
    for j in range(size):
        for k in range(size):
            if transition[j, k] != 0:
                for i in range(size):
                    whole[i, j] += half[i, k] * transition[j, k]
    return whole


def first_covariance(transition: Floats, shock: Floats, differences: int) -> Floats:
    """The stationary covariance of the ARMA part, by doubling its series; diffuse for the rest."""
    r = len(shock) - differences
    power = transition[:r, :r]
    total: Floats = np.outer(shock[:r], shock[:r])
    for _ in range(_MOST_DOUBLINGS):
        total, power = total + power @ total @ power.T, power @ power
        if not np.abs(power).max() > 1e-9:
            break
    covariance = _DIFFUSE_VARIANCE * np.eye(len(shock))
    covariance[:r, :r] = total
    return covariance


@kernel
def kalman_filter(
    y: Floats, observation: Floats, transition: Floats, shock: Floats, covariance: Floats
) -> tuple[float, float, Floats, Floats, Floats]:
    """The mean squared residual, the mean log variance, the residuals, and the last state."""
    size = len(observation)
    state, gain, residuals = np.zeros(size), np.zeros(size), np.full(len(y), np.nan)
    covariance = covariance.copy()
    squares, logs, counted = 0.0, 0.0, 0.0
    for t in range(len(y)):
        if t > 0:
            covariance, earlier = _advanced(transition, covariance), state.copy()
            for i in range(size):
                state[i] = 0
                for j in range(size):
                    state[i] += transition[i, j] * earlier[j]
                    covariance[i, j] += shock[i] * shock[j]
        if np.isnan(y[t]):
            continue
        error, variance = y[t], 0.0
        for i in range(size):
            gain[i] = 0
            for j in range(size):
                gain[i] += covariance[i, j] * observation[j]
            error -= observation[i] * state[i]
            variance += observation[i] * gain[i]
        residuals[t] = error / np.sqrt(variance)
        if variance < _LARGEST_VARIANCE:
            squares, logs, counted = (
                squares + error**2 / variance,
                logs + np.log(variance),
                counted + 1,
            )
        for i in range(size):
            state[i] += gain[i] * error / variance
            for j in range(size):
                covariance[i, j] -= gain[i] * gain[j] / variance
    return squares / counted, logs / counted, residuals, state, covariance


@kernel
def conditional_residuals(differenced: Floats, phi: Floats, theta: Floats, first: int) -> Floats:
    """The residuals, if those before `first` are 0."""
    residuals = np.zeros(len(differenced))
    for t in range(first, len(differenced)):
        residuals[t] = differenced[t]
        for lag in range(1, len(phi) + 1):
            residuals[t] -= phi[lag - 1] * differenced[t - lag]
        for lag in range(1, min(len(theta), t - first) + 1):
            residuals[t] -= theta[lag - 1] * residuals[t - lag]
    return residuals


def quick_autoregression(y: Floats, phi: Floats) -> tuple[float, float]:
    """The variance and objective of Gardner, Harvey and Phillips (1980), as `arima0` has them.

    Once the state is nearly known, the rest of the residuals are the conditional ones.
    """
    observation, transition, shock = state_space(phi, np.empty(0), np.empty(0))
    first = first_covariance(transition, shock, 0)
    for exact in range(1, len(shock) + 1):
        variance, mean_log, *_, covariance = kalman_filter(
            y[:exact], observation, transition, shock, first
        )
        if len(shock) == 1 or covariance[1, 1] < _NEARLY_KNOWN:
            break
    rest = np.convolve(y, [1, *-phi])[exact : len(y)]
    variance = (variance * exact + rest @ rest) / len(y)
    return variance, (np.log(variance) + mean_log * exact / len(y)) / 2
