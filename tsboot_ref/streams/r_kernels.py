"""The published generators behind R's random numbers, and its simpler distributions."""

import math
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel

WORDS = 624
# A record, since numba passes one as a bare pointer but counts the references to an array.
# L'Ecuyer's generator uses only the first six words. `unit` turns a word into a uniform.
STATE = np.dtype(
    [("unit", float), ("lecuyer", np.uint32), ("used", np.uint32), ("words", np.uint32, (WORDS,))],
    align=True,
)
State = Any

# L'Ecuyer (1999): two recursions, each with a modulus and its multipliers of the last three
# terms, oldest first.
MODULI = (2**32 - 209, 2**32 - 22853)
MULTIPLIERS = ((-810728, 1403580, 0), (-1370589, 0, 527612))

_SHIFT = 397
_INSTEAD_OF_ZERO = 0.5 / (2**32 - 1)
_LOG_2 = math.log(2)
_ROOT_2_PI = math.sqrt(2 * math.pi)
_EXPONENTIAL_STEPS = np.cumsum([_LOG_2**k / math.factorial(k) for k in range(1, 17)])
_EXPONENTIAL_STEPS[-1] = 1.0
_LARGEST_TABULATED_COUNT = 35
_RECIPROCALS = 1 / np.arange(1, _LARGEST_TABULATED_COUNT + 2)

# Coefficients, highest power first. The first three pairs are the numerators and denominators of
# Wichura's AS 241; the last is Ahrens and Dieter's series for (log(1 + v) - v) / v².
# fmt: off
_CENTRE = (
    (2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
     13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608),
    (5226.495278852854561, 28729.085735721942674, 39307.89580009271061, 21213.794301586595867,
     5394.1960214247511077, 687.1870074920579083, 42.313330701600911252, 1.0),
)
_TAIL = (
    (7.7454501427834140764e-4, 0.0227238449892691845833, 0.24178072517745061177,
     1.27045825245236838258, 3.64784832476320460504, 5.7694972214606914055,
     4.6303378461565452959, 1.42343711074968357734),
    (1.05075007164441684324e-9, 5.475938084995344946e-4, 0.0151986665636164571966,
     0.14810397642748007459, 0.68976733498510000455, 1.6763848301838038494,
     2.05319162663775882187, 1.0),
)
_FAR_TAIL = (
    (2.01033439929228813265e-7, 2.71155556874348757815e-5, 0.0012426609473880784386,
     0.026532189526576123093, 0.29656057182850489123, 1.7848265399172913358,
     5.4637849111641143699, 6.6579046435011037772),
    (2.04426310338993978564e-15, 1.4215117583164458887e-7, 1.8463183175100546818e-5,
     7.868691311456132591e-4, 0.0148753612908506148525, 0.13692988092273580531,
     0.59983220655588793769, 1.0),
)
_LOG_SERIES = (
    0.125006, -0.1384794, 0.1421878, -0.1661269, 0.2000118, -0.2500068, 0.3333333, -0.5,
)
# fmt: on


@kernel
def set_seed(state: State, seed: int) -> None:
    """Fill the state from Marsaglia's 69069 congruence, past its first 50 or 51 terms."""
    place, size = (-50, 6) if state["lecuyer"] else (-51, WORDS)
    while place < size:
        seed = (69069 * seed + 1) & 0xFFFFFFFF
        if place < 0 or not state["lecuyer"] or seed < MODULI[1]:
            state["words"][max(place, 0)] = seed
            place += 1
    state["used"] = WORDS
    state["unit"] = 1 / (MODULI[0] + 1) if state["lecuyer"] else 2.0**-32


@kernel
def _twisted(word: Any, following: Any, distant: Any) -> int:
    joined = (word & 0x80000000) | (following & 0x7FFFFFFF)
    return distant ^ (joined >> 1) ^ (0x9908B0DF * (joined & 1))


@kernel
def _refill(state: State) -> None:
    words = state["words"]
    for i in range(WORDS - _SHIFT):
        words[i] = _twisted(words[i], words[i + 1], words[i + _SHIFT])
    for i in range(WORDS - _SHIFT, WORDS - 1):
        words[i] = _twisted(words[i], words[i + 1], words[i + _SHIFT - WORDS])
    words[-1] = _twisted(words[-1], words[0], words[_SHIFT - 1])
    state["used"] = 0


@kernel
def _advanced(state: State, first: int, multipliers: tuple[int, int, int], modulus: int) -> int:
    words = state["words"]
    term = np.int64(0)
    for lag in range(3):
        term += multipliers[lag] * np.int64(words[first + lag])
    term %= modulus
    words[first], words[first + 1], words[first + 2] = words[first + 1], words[first + 2], term
    return int(term)


@kernel
def _renew(state: State) -> int:
    """The next term of MRG32k3a (L'Ecuyer 1999), which is never 0; or 0, and new Twister words."""
    if not state["lecuyer"]:
        _refill(state)
        return 0
    gap = _advanced(state, 0, MULTIPLIERS[0], MODULI[0])
    gap -= _advanced(state, 3, MULTIPLIERS[1], MODULI[1])
    return gap if gap > 0 else gap + MODULI[0]


@kernel
def _word(state: State) -> int:
    """MT19937 (Matsumoto and Nishimura 1998), or L'Ecuyer's generator."""
    # L'Ecuyer's words always count as used, so that the Twister pays for no further test.
    if state["used"] >= WORDS:
        term = _renew(state)
        if term:
            return term
    word = np.int64(state["words"][state["used"]])
    state["used"] += 1
    word ^= word >> 11
    word ^= (word << 7) & 0x9D2C5680
    word ^= (word << 15) & 0xEFC60000
    return int(word ^ (word >> 18))


@kernel
def draw_uniform(state: State) -> float:
    return max(_word(state) * state["unit"], _INSTEAD_OF_ZERO)


@kernel
def _sixteen_bits(state: State) -> int:
    word = _word(state)
    return int(word * state["unit"] * 2.0**16) if state["lecuyer"] else word >> 16


@kernel
def polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@kernel
def _normal_quantile(p: float) -> float:
    """Wichura (1988), algorithm AS 241."""
    offset = p - 0.5
    if abs(offset) <= 0.425:
        x = 0.180625 - offset * offset
        return offset * polynomial(_CENTRE[0], x) / polynomial(_CENTRE[1], x)
    depth = math.sqrt(-math.log(min(p, 1 - p)))
    (above, below), x = (_TAIL, depth - 1.6) if depth <= 5 else (_FAR_TAIL, depth - 5)
    return math.copysign(polynomial(above, x) / polynomial(below, x), offset)


@kernel
def draw_normal(state: State) -> float:
    """Inversion. One uniform is too coarse for the tails, so a second fills in the low bits."""
    high = math.floor(draw_uniform(state) * 2.0**27)
    return _normal_quantile((high + draw_uniform(state)) / 2.0**27)


@kernel
def draw_exponential(state: State) -> float:
    """Ahrens and Dieter (1972), algorithm SA."""
    halvings, rest = 0.0, 2 * draw_uniform(state)
    while rest <= 1:
        halvings += _LOG_2
        rest *= 2
    rest -= 1
    if rest <= _LOG_2:
        return halvings + rest
    smallest, step = draw_uniform(state), 0
    while rest > _EXPONENTIAL_STEPS[step]:
        smallest = min(smallest, draw_uniform(state))
        step += 1
    return halvings + smallest * _LOG_2


@kernel
def _small_poisson(state: State, mean: float) -> float:
    """Inversion by a search from zero."""
    while True:
        level = draw_uniform(state)
        mass = total = math.exp(-mean)
        for count in range(_LARGEST_TABULATED_COUNT + 1):
            if level <= total:
                return count
            mass *= mean * _RECIPROCALS[count]
            total += mass


@kernel
def _poisson_mass(count: float, mean: float) -> tuple[float, float]:
    """(a, b) such that the Poisson probability of `count` is b exp(a)."""
    if count < 10:
        return -mean, mean**count / math.gamma(count + 1)
    stirling = 1 / (12 * count)
    stirling -= 4.8 * stirling**3
    excess = (mean - count) / count
    if abs(excess) <= 0.25:
        exponent = count * excess * excess * polynomial(_LOG_SERIES, excess)
    else:
        exponent = count * math.log(1 + excess) - (mean - count)
    return exponent - stirling, 1 / (_ROOT_2_PI * math.sqrt(count))


@kernel
def _floored_normal_mass(count: float, mean: float) -> tuple[float, float]:
    """(a, b) such that a normal of this mean and variance floors to `count` with b exp(a)."""
    first = 1 / (24 * mean)
    second = 0.3 * first * first
    third = first * second / 7
    hermite = (
        third,
        second - 15 * third,
        first - 6 * second + 45 * third,
        1 - first + 3 * second - 15 * third,
    )
    square = (count + 0.5 - mean) ** 2 / mean
    return -square / 2, polynomial(hermite, square) / (_ROOT_2_PI * math.sqrt(mean))


@kernel
def _poisson_correction(state: State, mean: float) -> float:
    """A draw from where the Poisson law exceeds the floored normal, under a Laplace hat."""
    while True:
        distance = draw_exponential(state)
        side = 2 * draw_uniform(state) - 1
        score = 1.8 + math.copysign(distance, side)
        if score > -0.6744:
            count = np.floor(mean + math.sqrt(mean) * score)
            log_poisson, poisson = _poisson_mass(count, mean)
            log_normal, normal = _floored_normal_mass(count, mean)
            excess = poisson * math.exp(log_poisson + distance)
            excess -= normal * math.exp(log_normal + distance)
            if 0.1069 / mean * abs(side) <= excess:
                return count


@kernel
def _large_poisson(state: State, mean: float) -> float:
    """Ahrens and Dieter (1982), algorithm PD: a floored normal, kept or corrected."""
    count = np.floor(mean + math.sqrt(mean) * draw_normal(state))
    if count >= np.floor(mean - 1.1484):
        return count
    if count >= 0:
        level = draw_uniform(state)
        if 6 * mean * mean * level >= (mean - count) ** 3:
            return count
        log_poisson, poisson = _poisson_mass(count, mean)
        log_normal, normal = _floored_normal_mass(count, mean)
        if normal * (1 - level) <= poisson * math.exp(log_poisson - log_normal):
            return count
    return _poisson_correction(state, mean)


@kernel
def draw_poisson(state: State, mean: float) -> float:
    if mean <= 0:
        return 0.0
    return _small_poisson(state, mean) if mean < 10 else _large_poisson(state, mean)


@kernel
def _mask(n: int) -> int:
    """The smallest run of one bits that covers 0 to n - 1."""
    mask = n - 1
    for shift in (1, 2, 4, 8, 16):
        mask |= mask >> shift
    return mask


@kernel
def _index(state: State, n: int, mask: int, rounding: bool) -> int:
    if rounding:
        return int(n * draw_uniform(state))
    while True:
        candidate = _sixteen_bits(state)
        if mask >= 0xFFFF:
            candidate = (candidate << 16) | _sixteen_bits(state)
        if candidate & mask < n:
            return candidate & mask


@kernel
def uniforms(state: State, count: int) -> Floats:
    draws = np.empty(count)
    for i in range(count):
        draws[i] = draw_uniform(state)
    return draws


@kernel
def normals(state: State, count: int) -> Floats:
    draws = np.empty(count)
    for i in range(count):
        draws[i] = draw_normal(state)
    return draws


@kernel
def exponentials(state: State, count: int) -> Floats:
    draws = np.empty(count)
    for i in range(count):
        draws[i] = draw_exponential(state)
    return draws


@kernel
def poissons(state: State, count: int, mean: float) -> Ints:
    draws = np.empty(count, np.int64)
    for i in range(count):
        draws[i] = draw_poisson(state, mean)
    return draws


@kernel
def geometrics(state: State, count: int, odds: float) -> Ints:
    """A Poisson whose mean is exponential is geometric (Devroye 1986, chapter X)."""
    draws = np.empty(count, np.int64)
    for i in range(count):
        draws[i] = draw_poisson(state, draw_exponential(state) * odds)
    return draws


@kernel
def integers(state: State, n: int, count: int, rounding: bool) -> Ints:
    draws = np.empty(count, np.int32)
    mask = _mask(n)
    for i in range(count):
        draws[i] = _index(state, n, mask, rounding)
    return draws


@kernel
def shuffled(state: State, n: int, count: int, rounding: bool) -> Ints:
    """Draw from an urn, and fill each gap with the urn's last ball."""
    urn = np.arange(n, dtype=np.int32)
    draws = np.empty(count, np.int32)
    for i in range(count):
        left = n - i
        place = _index(state, left, _mask(left), rounding)
        draws[i], urn[place] = urn[place], urn[left - 1]
    return draws


@kernel
def tseries_blocks(
    state: State, n: int, reps: int, block_length: float, stationary: bool
) -> tuple[Ints, Ints, Ints]:
    """The starts, lengths and offsets of `tseries::tsbootstrap`'s blocks, a replicate at a time."""
    starts, lengths = np.empty(reps * n, np.int32), np.empty(reps * n, np.int32)
    offsets = np.zeros(reps + 1, np.int64)
    size, used = int(block_length), 0
    choices = n if stationary else n - size + 1
    rate = -math.log(1 - 1 / block_length) if stationary else 0.0
    for replicate in range(reps):
        left = n
        while left > 0:
            starts[used] = int(choices * draw_uniform(state))
            lengths[used] = min(int(draw_exponential(state) / rate) if stationary else size, left)
            left -= lengths[used]
            used += lengths[used] > 0  # an empty block only spends its draws
        offsets[replicate + 1] = used
    return starts[:used], lengths[:used], offsets
