"""Politis and White's (2004) rule as corrected by Patton et al. (2009), and where it fails."""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.block_length_choice import (
    CIRCULAR_RATIO,
    BlockLength,
    Correlogram,
    longest_sensible,
)
from tsboot_ref.inference.correlogram import autocorrelations, noise_ceiling, standardized

SHORTEST = 11
# arch's cost grows as n^1.5. Past this many points its answer is scaled up by the cube root.
_LONGEST_READ = 10**6
_FEWEST_EFFECTIVE = 6


def politis_white(x: Floats) -> BlockLength:
    """The rule's own answer, from arch."""
    return _assess(x)[0]


def repaired_politis_white(x: Floats) -> BlockLength:
    """The same, except where autocorrelations cancelled: there, an autoregression's length."""
    choice, substitute = _assess(x)
    if substitute is None:
        return choice
    doubt = f"{choice.doubt} Using about {substitute:.3g}, from the strongest autocorrelation."
    return BlockLength(substitute, substitute * CIRCULAR_RATIO, choice.evidence, doubt)


def _assess(x: Floats) -> tuple[BlockLength, float | None]:
    """The rule's answer, and a better stationary length if that answer is far too short."""
    read = standardized(x)[:_LONGEST_READ]
    n, growth = len(read), (len(x) / len(read)) ** (1 / 3)
    stationary, circular = (length * growth for length in _from_arch(read))
    # The lags and the band that the rule itself looks at.
    lags = min(math.ceil(math.sqrt(n)) + 5, n - 1)
    evidence = Correlogram(autocorrelations(x, lags), 2 * math.sqrt(math.log10(n) / n))
    needed = _autoregressive_length(evidence.acf, len(x))
    doubt, substitute = None, None
    if stationary < needed / 3:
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


def _from_arch(x: Floats) -> list[float]:
    from arch.bootstrap import optimal_block_length

    with np.errstate(all="ignore"):  # a long-run variance of zero gives arch's cap, or no number
        return np.nan_to_num(optimal_block_length(x).to_numpy()[0]).tolist()


def _autoregressive_length(acf: Floats, n: int) -> float:
    """The rule's exact value for x[t] = rho x[t - lag] + e[t] at the strongest lag; 0 for noise."""
    lag = 1 + int(np.argmax(np.abs(acf[1:])))
    rho = abs(float(acf[lag]))
    if rho < noise_ceiling(n, len(acf) - 1):
        return 0.0
    length = (2 * lag * rho / max(1 - rho**2, 1e-12)) ** (2 / 3) * n ** (1 / 3)
    return float(min(length, longest_sensible(n)))


def _persists(evidence: Correlogram, n: int) -> bool:
    rho = evidence.acf[1]
    too_few = rho > evidence.band and n * (1 - rho) / (1 + rho) < _FEWEST_EFFECTIVE
    return bool(too_few or (evidence.acf > evidence.band).all())
