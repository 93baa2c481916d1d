"""Binomial draws as R makes them (Kachitvichyanukul and Schmeiser 1988)."""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import warn
from tsboot_ref.streams.r_kernels import State, draw_uniform, polynomial, uniforms

_SMALLEST_MEAN_FOR_REJECTION = 30
_LONGEST_SEARCH = 111
# From this many trials, R inverts the distribution function.
_SMALLEST_SIZE_FOR_QUANTILES = 2**31 - 1
_SMALLEST_VARIANCE_FOR_EXPANSION = 1e7
_LARGEST_SAFE_GAP = math.isqrt(2**31)
_STIRLING_SERIES = (1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)


@kernel
def _power(base: float, exponent: int) -> float:
    """By repeated squaring, whose rounding R's draws show when the exponent is large."""
    product = 1.0
    while exponent:
        product *= base if exponent & 1 else 1.0
        base, exponent = base * base, exponent >> 1
    return product


@kernel
def _by_search(state: State, size: float, p: float) -> float:
    """Algorithm BINV: inversion by a search from zero."""
    odds, none = p / (1 - p), _power(1 - p, int(size))
    while True:
        level, mass = draw_uniform(state), none
        for count in range(_LONGEST_SEARCH + 1):
            if level < mass:
                return count
            level -= mass
            mass *= odds * (size + 1) / (count + 1) - odds


@kernel
def _stirling_error(x: float) -> float:
    return polynomial(_STIRLING_SERIES, 1 / (x * x)) / x


@kernel
def _is_under_the_law(height: float, count: float, size: float, p: float, corrected: bool) -> bool:
    """Whether `height` is at most the probability of `count` over that of the mode."""
    mode, variance, odds = np.floor(size * p + p), size * p * (1 - p), p / (1 - p)
    gap = abs(count - mode)
    if gap <= 20 or gap >= variance / 2 - 1:
        ratio = 1.0
        for step in range(int(min(count, mode)) + 1, int(max(count, mode)) + 1):
            ratio *= odds * (size + 1) / step - odds
        return height <= (ratio if count > mode else 1 / ratio)
    # R 4.2 squares the gap in 32 bits, which overflows.
    square = gap * gap if corrected else (int(gap) ** 2 + 2**31) % 2**32 - 2**31
    log_height, normal = math.log(height), -square / (2 * variance)
    margin = gap / variance * ((gap * (gap / 3 + 0.625) + 1 / 6) / variance + 0.5)
    if abs(log_height - normal) > margin:
        return log_height < normal
    successes, failures = count + 1, size - count + 1
    bound = (mode + 0.5) * math.log((mode + 1) / successes)
    bound += (size - mode + 0.5) * math.log((size - mode + 1) / failures)
    bound += (count - mode) * math.log(failures * odds / successes)
    bound += _stirling_error(mode + 1) + _stirling_error(size - mode + 1)
    # The paper adds these two terms, and so does R before 4.7. They should be subtracted.
    errors = _stirling_error(successes) + _stirling_error(failures)
    return log_height <= (bound - errors if corrected else bound + errors)


@kernel
def _by_rejection(state: State, size: float, p: float, corrected: bool) -> float:
    """Algorithm BTPE: a hat made of a triangle, two parallelograms and two exponential tails."""
    q, peak = 1 - p, size * p + p
    middle = np.floor(peak) + 0.5
    radius = np.floor(2.195 * math.sqrt(size * p * q) - 4.6 * q) + 0.5
    left, right = middle - radius, middle + radius
    thickness = 0.134 + 20.5 / (15.3 + np.floor(peak))
    left_slope, right_slope = (peak - left) / (peak - left * p), (right - peak) / (right * q)
    left_rate, right_rate = left_slope * (1 + left_slope / 2), right_slope * (1 + right_slope / 2)
    # The hat's area, up to the end of each part; the triangle's is the radius.
    body = radius * (1 + 2 * thickness)
    with_left_tail = body + thickness / left_rate
    whole = with_left_tail + thickness / right_rate
    while True:
        area = whole * draw_uniform(state)
        height = draw_uniform(state)
        if area <= radius:
            return np.floor(middle - radius * height + area)
        if area <= body:
            place = left + (area - radius) / thickness
            height = height * thickness + 1 - abs(middle - place) / radius
        elif area <= with_left_tail:
            place = left + math.log(height) / left_rate
            height *= (area - body) * left_rate
        else:
            place = right - math.log(height) / right_rate
            height *= (area - with_left_tail) * right_rate
        count = float(int(place))  # towards zero, as in R
        possible = 0 < height <= 1 and 0 <= count <= size
        if possible and _is_under_the_law(height, count, size, p, corrected):
            return count


@kernel
def _binomials(state: State, count: int, sizes: Floats, chances: Floats, corrected: bool) -> Ints:
    draws = np.empty(count, np.int64)
    for i in range(count):
        size, chance = sizes[i % len(sizes)], chances[i % len(chances)]
        p = min(chance, 1 - chance)
        if size * p == 0:
            rarer = 0.0
        elif size * p < _SMALLEST_MEAN_FOR_REJECTION:
            rarer = _by_search(state, size, p)
        else:
            rarer = _by_rejection(state, size, p, corrected)
        draws[i] = size - rarer if chance > 0.5 else rarer
    return draws


def _checked_binomials(
    state: State, count: int, sizes: Floats, chances: Floats, corrected: bool
) -> Ints:
    draws = _binomials(state, count, sizes, chances, corrected)
    if not corrected and sizes.max(initial=0) > _LARGEST_SAFE_GAP:
        means = np.resize(sizes, count) * np.resize(chances, count)
        if (np.abs(draws - means) > _LARGEST_SAFE_GAP).any():
            warn(
                "with so large a variance, R 4.2's rbinom has tails that are too heavy, and these "
                'are its draws. For the right law, pass binom_kind="BTPE" to set_seed.'
            )
    return draws


def _upper_quantile(level: float, size: float, p: float) -> int:
    """The least count that is exceeded with a chance of at most `level`."""
    from scipy.stats import binom, norm

    variance, skew = size * p * (1 - p), 1 - 2 * p
    if variance < _SMALLEST_VARIANCE_FOR_EXPANSION:
        return int(binom.isf(level, size, p))
    # Here older releases of scipy miss by several counts. The expansion of Cornish and Fisher,
    # with Sheppard's correction, misses by about 1 / variance of one count.
    z, spread = norm.isf(level), math.sqrt(variance - 1 / 12)
    second = (1 - 6 * p * (1 - p)) * (z**3 - 3 * z) / 24 - skew**2 * (2 * z**3 - 5 * z) / 36
    return math.ceil(size * p + (spread * z + skew * (z * z - 1) / 6 + second / spread - 0.5))


def draw(state: State, count: int, sizes: Floats, chances: Floats, corrected: bool) -> Ints:
    """`count` draws, with the sizes and the chances of success recycled."""
    if (sizes < _SMALLEST_SIZE_FOR_QUANTILES).all():
        return _checked_binomials(state, count, sizes, chances, corrected)
    draws = np.empty(count, np.int64)
    for i in range(count):
        size, chance = sizes[[i % len(sizes)]], chances[[i % len(chances)]]
        if size[0] >= _SMALLEST_SIZE_FOR_QUANTILES and 0 < chance[0] < 1:
            draws[i] = _upper_quantile(uniforms(state, 1)[0], size[0], chance[0])
        else:
            draws[i] = _checked_binomials(state, 1, size, chance, corrected)[0]
    return draws
