"""Which methods and intervals are tried, and what each gives on the user's own series."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.api import bootstrap
from tsboot_ref.assessment.coverage import Trial, trial
from tsboot_ref.assessment.result import USUAL
from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.intervals import KINDS
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.moments import Acf, Lag1Correlation, Mean, Sharpe, Variance
from tsboot_ref.methods import Method
from tsboot_ref.studies.notes import collected_warnings
from tsboot_ref.studies.rates import method_at

_METHODS = (USUAL[0], "circular:auto", "autoregressive:aic")
_ROUND_A_TREND = ("residual:stationary:auto",)
_INTERVALS = ("percentile", "basic", "t", "bca", "studentized", "calibrated")
#: Any other statistic is computed again for every block of every resample, to studentize it.
_QUICKLY_STUDENTIZED = (Mean, Variance, Sharpe, Acf, Lag1Correlation)
_REPS = 1999


@dataclass(frozen=True)
class Entry:
    """A candidate before the simulation: its names, what to run, and its interval on the data."""

    method: str
    interval: str
    trial: Trial
    low: float
    high: float
    doubt: str


def entries(
    sample: Sample,
    statistic: Statistic,
    value: int,
    level: float,
    seed: int,
    methods: Any,
    intervals: Any,
) -> list[Entry]:
    """Each method with each interval, and the usual pair.

    A default that does not apply to this series is left out. One that was asked for is an error.
    """
    found = []
    for name, method, kinds in _pairs(sample, statistic, value, methods, intervals):
        with collected_warnings() as heard:
            try:
                result = bootstrap(sample, statistic, method, reps=_REPS, seed=seed)
            except InputError as error:
                if methods is None and name != USUAL[0]:
                    continue
                raise InputError(f"{name}: {error}") from None
            for kind in kinds:
                heard.clear()
                try:
                    low, high = (np.ravel(end)[value] for end in result.conf_int(level, kind))
                except InputError as error:
                    if intervals is None:
                        continue
                    raise InputError(f"{name}: {error}") from None
                found.append(
                    Entry(name, kind, trial(method, kind), float(low), float(high), " ".join(heard))
                )
    return found


def follows_trend(sample: Sample, statistic: Statistic) -> bool:
    return bool(np.any(statistic.measures_trend(sample)))


def _pairs(
    sample: Sample, statistic: Statistic, value: int, methods: Any, intervals: Any
) -> list[tuple[str, Method, list[str]]]:
    if methods is None:
        methods = _ROUND_A_TREND if follows_trend(sample, statistic) else _METHODS
    if intervals is None:
        quick = isinstance(statistic, _QUICKLY_STUDENTIZED)
        intervals = [kind for kind in _INTERVALS if quick or kind != "studentized"]
    kinds = list(
        dict.fromkeys(choice("interval", k, KINDS) for k in _listed("intervals", intervals))
    )
    pairs = {}
    for given in _listed("methods", methods):
        method = method_at(given, sample.n)
        pairs[given if isinstance(given, str) else method.spec] = method, kinds
    usual, own_kinds = pairs.get(USUAL[0], (method_at(USUAL[0], sample.n), []))
    if USUAL[1] not in own_kinds:
        pairs[USUAL[0]] = usual, [USUAL[1], *own_kinds]
    return [(name, *pair) for name, pair in pairs.items()]


def _listed(name: str, given: Any) -> list[Any]:
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not values:
        raise InputError(f"{name} must list at least one value; got none.")
    return values
