"""What the level of a series does: stay, trend, shift or wander.

Each answer is a model with autoregressive errors, and the best penalised likelihood wins. So
dependence is not taken for a trend, nor a break for a unit root.
"""

import math
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.correlogram import standardized

# Penalties on the scale of a likelihood ratio statistic, set by simulation so that each false
# finding is rare. A break pays for the search for its place.
_LINE, _CURVE, _BREAK = 8.5, 16.0, 15.0
#: A stationary model always fits a random walk a little better than differences do.
_UNIT_ROOT_BONUS = 7.0
_SHORTEST_STRETCH, _MOST_BREAKS = 5, 2
_CLEAR_DRIFT, _MOSTLY_A_LINE = 9.0, 0.9
_DITHER = 1e-6


@dataclass(frozen=True)
class Level:
    """`kind` is "constant", "trend", "drift", "shift" or "unit root"."""

    kind: str
    #: By how much the best stationary model, of any kind, beats a unit root.
    lead: float
    #: For a shift, the first position at each new level.
    breaks: tuple[int, ...] = ()


def best_level(values: Floats, has_cycle: bool) -> Level:
    """For a standardized series without its season.

    A cycle that is left takes up the lags that would rule out a unit root, which then gets no
    benefit of the doubt.
    """
    # A trace of fixed noise keeps the likelihood of an exact line or step finite.
    x = values + _DITHER * np.random.default_rng(0).normal(size=len(values))
    order = min(len(x) // 6, round(12 * (len(x) / 100) ** 0.25))
    round_line = detrended(x)
    scores: dict[tuple[str, tuple[int, ...]], float] = {
        ("constant", ()): _misfit(x - x.mean(), order),
        ("trend", ()): min(
            _misfit(round_line, order) + _LINE, _misfit(detrended(x, 2), order) + _CURVE
        ),
    }
    breaks: tuple[int, ...] = ()
    for count in range(1, _MOST_BREAKS + 1):
        breaks = tuple(sorted((*breaks, _next_break(x, breaks))))
        rest = np.concatenate([part - part.mean() for part in np.split(x, breaks)])
        scores["shift", breaks] = _misfit(rest, order) + count * _BREAK
    kind, breaks = min(scores, key=lambda model: scores[model])
    steps = np.diff(x)
    walking, drifting = (_misfit(each, order - 1, len(x)) for each in (steps, steps - steps.mean()))
    lead = min(walking, drifting + _LINE) - scores[kind, breaks]
    lead -= 0 if has_cycle else _UNIT_ROOT_BONUS
    if lead > 0:
        return Level(kind, lead, breaks)
    drifts = walking - drifting > _CLEAR_DRIFT and 1 - round_line.var() / x.var() > _MOSTLY_A_LINE
    return Level("drift" if drifts else "unit root", lead)


def detrended(x: Floats, degree: int = 1) -> Floats:
    time = np.vander(standardized(np.arange(float(len(x)))), degree + 1)
    return np.asarray(x - time @ np.linalg.lstsq(time, x, rcond=None)[0])


def _misfit(errors: Floats, most_lags: int, levels: int | None = None) -> float:
    """The information criterion of the best autoregression, by Burg's method.

    Differences stand for `levels` observations, and their unit root is their first lag.
    """
    from statsmodels.tsa.stattools import pacf_burg

    partial = pacf_burg(errors, most_lags, demean=False)[0][1:]
    kept = np.clip(np.nan_to_num(1 - partial**2, nan=1.0), _DITHER**2, 1)
    logs = math.log(np.mean(errors**2)) + np.append(0, np.cumsum(np.log(kept)))
    n, lags = levels or len(errors), np.arange(most_lags + 1) + (levels is not None)
    return float(np.min(n * logs + 2 * math.log(math.log(n)) * lags))  # Hannan and Quinn's


def _next_break(x: Floats, breaks: tuple[int, ...]) -> int:
    """The place at which one more change of level takes most from the sum of squares."""
    gains, shortest = [], max(_SHORTEST_STRETCH, len(x) // 20)
    for part in np.split(x, breaks):
        before = np.arange(len(part))
        sums = np.append(0, np.cumsum(part - part.mean())[:-1])
        allowed = np.minimum(before, len(part) - before) >= shortest
        sizes = np.maximum(before * (len(part) - before), 1) / len(part)
        gains.append(np.where(allowed, sums**2 / sizes, -1.0))
    return int(np.argmax(np.concatenate(gains)))
