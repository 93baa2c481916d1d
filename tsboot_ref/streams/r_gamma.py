"""Gamma draws as R makes them, and the chi-squared and t draws that are built on them."""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.streams.r_kernels import (
    State,
    draw_exponential,
    draw_normal,
    draw_poisson,
    draw_uniform,
    polynomial,
)

# The constants of Ahrens and Dieter (1982). Their rounding decides some draws, so it is kept.
_ROOT_32 = 5.656854
_LOWEST_SCORE = -0.71874483771719
# Coefficients, highest power first, of the log quotient's value at 0 in 1 / shape, and of its rise.
_AT_ZERO = (2.424e-4, 2.4511e-4, -7.388e-5, 0.00144121, 0.00801191, 0.02083148, 0.04166669, 0.0)
_RISE = (0.1233795, -0.1367177, 0.1423657, -0.1662921, 0.2000062, -0.250003, 0.3333333, 0.0)


@kernel
def _small_gamma(state: State, shape: float) -> float:
    """Ahrens and Dieter (1974), algorithm GS: a power law below 1 and an exponential above."""
    area = 1 + shape * math.exp(-1)
    while True:
        level = area * draw_uniform(state)
        if level < 1:
            value = cost = math.exp(math.log(level) / shape)
        else:
            value = -math.log((area - level) / shape)
            cost = (1 - shape) * math.log(value)
        if draw_exponential(state) >= cost:
            return value


@kernel
def _log_quotient(score: float, shape: float) -> float:
    """The log of the transformed gamma density over the normal one."""
    centre = math.sqrt(shape - 0.5)
    step = score / (2 * centre)
    at_zero = polynomial(_AT_ZERO, 1 / shape)
    if abs(step) <= 0.25:
        return at_zero + score * score / 2 * polynomial(_RISE, step)
    return at_zero - centre * score + score * score / 4 + (2 * shape - 1) * math.log(1 + step)


@kernel
def _laplace_hat(shape: float) -> tuple[float, float, float]:
    """The location, scale and height of a hat over the gamma's excess over the normal."""
    square = shape - 0.5
    centre = math.sqrt(square)
    if shape <= 3.686:
        return 0.463 + centre + 0.178 * square, 1.235, 0.195 / centre - 0.079 + 0.16 * centre
    if shape <= 13.022:
        return 1.654 + 0.0076 * square, 1.68 / centre + 0.275, 0.062 / centre + 0.024
    return 1.77, 0.75, 0.1515 / centre


@kernel
def _gamma_score(state: State, shape: float) -> float:
    """Ahrens and Dieter (1982), algorithm GD: a normal score, kept or replaced."""
    centre = math.sqrt(shape - 0.5)
    score = draw_normal(state)
    if score >= 0:
        return score
    level = draw_uniform(state)
    if (_ROOT_32 - 12 * centre) * level <= score**3:
        return score
    if centre + score / 2 > 0 and math.log(1 - level) <= _log_quotient(score, shape):
        return score
    location, scale, height = _laplace_hat(shape)
    while True:
        distance = draw_exponential(state)
        side = 2 * draw_uniform(state) - 1
        score = location + math.copysign(scale * distance, side)
        if score >= _LOWEST_SCORE:
            excess = math.expm1(_log_quotient(score, shape))
            if excess > 0 and height * abs(side) <= excess * math.exp(distance - score * score / 2):
                return score


@kernel
def _gamma(state: State, shape: float, scale: float) -> float:
    if shape == 0 or scale == 0:
        return 0.0
    if math.isinf(shape) or math.isinf(scale):
        return math.inf
    if shape < 1:
        return scale * _small_gamma(state, shape)
    return scale * (math.sqrt(shape - 0.5) + _gamma_score(state, shape) / 2) ** 2


@kernel
def gammas(state: State, count: int, shapes: Floats, scales: Floats) -> Floats:
    draws = np.empty(count)
    for i in range(count):
        draws[i] = _gamma(state, shapes[i % len(shapes)], scales[i % len(scales)])
    return draws


@kernel
def chi_squares(state: State, count: int, freedoms: Floats, noncentralities: Floats) -> Floats:
    """A noncentral chi-squared is a central one with twice a Poisson count of further degrees."""
    draws = np.empty(count)
    for i in range(count):
        further = draw_poisson(state, noncentralities[i % len(noncentralities)] / 2)
        draws[i] = _gamma(state, further, 2.0)
        draws[i] += _gamma(state, freedoms[i % len(freedoms)] / 2, 2.0)
    return draws


@kernel
def students(state: State, count: int, freedoms: Floats) -> Floats:
    draws = np.empty(count)
    for i in range(count):
        freedom = freedoms[i % len(freedoms)]
        draws[i] = draw_normal(state)
        if math.isfinite(freedom):
            draws[i] /= math.sqrt(_gamma(state, freedom / 2, 2.0) / freedom)
    return draws
