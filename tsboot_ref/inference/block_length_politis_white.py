"""Politis and White's (2004) rule as corrected by Patton et al. (2009), and where it fails."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.block_length_choice import (
    CIRCULAR_RATIO,
    BlockLength,
    Correlogram,
    longest_sensible,
)
from tsboot_ref.inference.correlogram import autocorrelations, noise_ceiling, standardized

SHORTEST = 11
# The rule's cost grows as n^1.5. Past this many points its answer is scaled up by the cube root.
_LONGEST_READ = 10**6
_FEWEST_EFFECTIVE = 6
#: Once the autocorrelation has fallen, only a cycle or a season brings it back to this size.
_CLEAR_CYCLE = 0.55
_NUMBERS_IN_CACHE = 2**16


def politis_white(x: Floats) -> BlockLength:
    """The rule's own answer."""
    return _assess(x)[0]


def repaired_politis_white(x: Floats) -> BlockLength:
    """The same, except where autocorrelations cancelled: there, an autoregression's length."""
    choice, substitute = _assess(x)
    if substitute is None:
        return choice
    doubt = f"{choice.doubt} Using about {substitute:.3g}, from the strongest autocorrelation."
    assert isinstance(choice.evidence, Correlogram)
    circular, is_cycle = substitute * CIRCULAR_RATIO, _has_clear_cycle(choice.evidence)
    return BlockLength(substitute, circular, choice.evidence, doubt if is_cycle else None)


def _has_clear_cycle(evidence: Correlogram) -> bool:
    """Short or alternating autocorrelations cancel by chance too, and there the repair is sound."""
    acf = evidence.acf[1:]
    if -acf[0] == np.abs(acf).max():
        return False
    has_fallen = np.cumsum(acf < evidence.band) > 0
    return bool(np.abs(acf[has_fallen]).max(initial=0) > _CLEAR_CYCLE)


def longest_column(table: Floats, repaired: bool) -> int:
    """The first of the columns that need the longest blocks. Constant ones are passed over."""
    n, width = table.shape
    varying = np.flatnonzero((table != table[0]).any(axis=0))
    if n > _LONGEST_READ:
        rule = repaired_politis_white if repaired else politis_white
        return int(max(varying, key=lambda column: rule(table[:, column]).stationary))
    step = max(1, _NUMBERS_IN_CACHE // n)
    with np.errstate(invalid="ignore"):  # the constant columns
        parts = [
            _lagged_sums(standardized(table[:, first : first + step].T.copy()))
            for first in range(0, width, step)
        ]
    products, norms = (np.vstack(part)[varying] for part in zip(*parts, strict=True))
    lengths = _optimal_lengths(products, norms, n)[0]
    if repaired:
        needed = _autoregressive_length(products[:, : _lags_shown(n) + 1] / products[:, :1], n)
        lengths = np.where(_far_too_short(lengths, needed), needed, lengths)
    return int(varying[np.argmax(lengths)])


def _assess(x: Floats) -> tuple[BlockLength, float | None]:
    """The rule's answer, and a better stationary length if that answer is far too short."""
    read = standardized(x)[:_LONGEST_READ]
    n, growth = len(read), (len(x) / len(read)) ** (1 / 3)
    lengths = _optimal_lengths(*_lagged_sums(read[None]), n)
    stationary, circular = (length.item() * growth for length in lengths)
    evidence = Correlogram(autocorrelations(x, _lags_shown(n)), _band(n))
    needed = _autoregressive_length(evidence.acf[None], len(x)).item()
    doubt, substitute = None, None
    if _far_too_short(stationary, needed):
        substitute = needed
        doubt = (
            f"the Politis-White block length, {stationary:.3g}, is far too short for this series, "
            "as happens when a cycle or a season hides its dependence from the rule."
        )
    elif _persists(evidence, n):
        doubt = (
            f"the Politis-White block length, {stationary:.3g}, is unreliable: the autocorrelation "
            "barely dies out, as with a trend or a unit root. Remove the trend or take differences."
        )
    return BlockLength(stationary, circular, evidence, doubt), substitute


def _band(n: int) -> float:
    """An autocorrelation inside this band counts as negligible."""
    return 2 * math.sqrt(math.log10(n) / n)


def _negligible_run(n: int) -> int:
    """Dependence has ended where this many autocorrelations in a row are negligible."""
    return max(5, int(math.log10(n)))


def _lags_shown(n: int) -> int:
    return math.ceil(math.sqrt(n)) + 5


def _lagged_sums(rows: Floats) -> tuple[Floats, Floats]:
    """For each row and each lag from 0: Σ x[t] x[t + lag], and the norm for its correlation.

    As in arch, the norm at lag k leaves k + 1 squares out at either end in turn.
    """
    n = rows.shape[1]
    lags = math.ceil(math.sqrt(n)) + _negligible_run(n)
    rows = rows - rows.mean(axis=1, keepdims=True)
    products = np.array([np.vecdot(rows[:, k:], rows[:, : n - k]) for k in range(lags + 1)]).T
    late, early = rows[:, lags + 1 :], rows[:, : n - lags - 1]
    # Squares are added, never taken from the total, so that a sum of none but zeros is zero.
    late_sums = np.column_stack([np.vecdot(late, late), rows[:, lags:0:-1] ** 2]).cumsum(axis=1)
    early_sums = np.column_stack([np.vecdot(early, early), rows[:, -lags - 1 : -1] ** 2]).cumsum(1)
    return products, np.sqrt(late_sums * early_sums)[:, ::-1]


def _optimal_lengths(products: Floats, norms: Floats, n: int) -> tuple[Floats, Floats]:
    """The stationary and the circular length of each row, from a flat-top lag window.

    A fractional length enters the draws, so seeds rest on this order of operations.
    """
    last = products.shape[1] - 1
    negligible = np.abs(products[:, :last]) < _band(n) * norms[:, :last]
    ended = np.asarray(sliding_window_view(negligible, _negligible_run(n), axis=1).all(axis=2))
    window = np.where(ended.any(axis=1), np.minimum(2 * ended.argmax(axis=1), last), last)
    lags, autocovariances = np.arange(last + 1), products / n
    weights = 2 * np.clip(2 * (1 - lags / window[:, None]), 0, 1)
    weights[:, 0] = 1  # every other lag stands for its negative too
    bias = (weights * lags * autocovariances).cumsum(axis=1)[:, -1]
    variance = (weights * autocovariances).cumsum(axis=1)[:, -1]

    def length(constant: float) -> Floats:
        with np.errstate(all="ignore"):  # a long-run variance of zero gives the cap, or no number
            ratios = np.nan_to_num(2 * _power(bias, 2) / (constant * _power(variance, 2)))
        return np.minimum(_power(ratios, 1 / 3) * n ** (1 / 3), longest_sensible(n))

    return length(2), length(4 / 3)


def _power(values: Floats, exponent: float) -> Floats:
    # The last bit of numpy's own power depends on the processor's vector instructions.
    return np.array([value**exponent for value in values.tolist()])


def _autoregressive_length(acf: Floats, n: int) -> Floats:
    """The rule's exact value for x[t] = rho x[t - lag] + e[t] at the strongest lag; 0 for noise."""
    sizes = np.abs(acf[:, 1:])
    lag, rho = 1 + sizes.argmax(axis=1), sizes.max(axis=1)
    length = _power(2 * lag * rho / np.maximum(1 - _power(rho, 2), 1e-12), 2 / 3) * n ** (1 / 3)
    beyond_noise = rho >= noise_ceiling(n, sizes.shape[1])
    return np.where(beyond_noise, np.minimum(length, longest_sensible(n)), 0.0)


def _far_too_short(length: Floats | float, needed: Floats | float) -> np.ndarray:
    return np.less(length, needed / 3)


def _persists(evidence: Correlogram, n: int) -> bool:
    rho = evidence.acf[1]
    too_few = rho > evidence.band and n * (1 - rho) / (1 + rho) < _FEWEST_EFFECTIVE
    return bool(too_few or (evidence.acf > evidence.band).all())
