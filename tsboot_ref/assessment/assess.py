"""`assess`: fit models to a series, try the candidates on them, and recommend one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tsboot_ref.assessment.candidates import Entry, entries, follows_trend
from tsboot_ref.assessment.coverage import Experiment, Outcome, Trial
from tsboot_ref.assessment.models import Fitted, fitted_models, fitted_to_logs, true_values
from tsboot_ref.assessment.result import Assessment, Candidate, will_do
from tsboot_ref.base.arguments import choice, flag, probability, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.base.limits import MAX_REPS
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.calibrated.linear import without_line
from tsboot_ref.inference.diagnostics import diagnose
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.methods import Method
from tsboot_ref.streams.seeds import settle_seed
from tsboot_ref.studies.notes import collected_warnings
from tsboot_ref.studies.study import MAX_SERIES

MODELS = 40
_SERIES, _FEWEST_SERIES = 1000, 200
#: Fewer series are simulated once they would hold more observations than this.
_OBSERVATIONS = 500_000
#: A longer series is tried at these multiples of the length, as far as `_LONGEST`.
_MULTIPLES, _LONGEST = (2, 4, 8, 16), 50_000

Progress = Callable[[int, int, str], None]


def assess(
    x: Any,
    statistic: str | Statistic | Callable[[Any], Any] = "mean",
    *,
    level: float = 0.95,
    seed: int | np.random.Generator | None = None,
    methods: str | Method | Sequence[str | Method] | None = None,
    intervals: str | Sequence[str] | None = None,
    value: int | str | None = None,
    series: int | None = None,
    reps: int | None = None,
    vectorized: bool = False,
    progress: Progress | None = None,
) -> Assessment:
    """Estimate how often each method and interval would really cover, on series like `x`.

    It fits 40 plausible models to `x`, simulates from them with the series' own shocks, and counts
    how often each candidate's interval holds the model's true value. It warns if the series may
    not be stationary, and if no candidate covers well enough.

    Parameters
    ----------
    x : array, Series or DataFrame
        The series, with time down the rows.
    statistic : str or callable
        As for `bootstrap`.
    level : float
        The intervals' nominal level.
    seed : int or numpy Generator, optional
        By default a new one, which the result records.
    methods, intervals : str or list, optional
        Each method is tried with each kind of interval. "stationary:auto" with "percentile" is
        always among the candidates.
    value : int or str, optional
        The position or label of the value to assess, for a vector statistic. By default it is
        the first that is not an intercept.
    series : int, optional
        The simulated series in all. By default 1,000, and fewer for a long series or a function.
    reps : int, optional
        The replicates of each simulated bootstrap. By default 199, and more for a high level.
    vectorized : bool
        Whether a function takes a batch of series, as for `bootstrap`.
    progress : callable, optional
        `progress(done, total, label)` is called as the work advances.

    Returns
    -------
    Assessment
        `table` has a row for each candidate. `recommended` is the narrowest whose coverage is at
        most 2 points under the level or, failing that, the one that covers best.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> x = tb.datasets.load("lynx")
    >>> found = tb.assess(x, "mean", seed=1, methods="iid", intervals="calibrated", series=200)
    >>> found.table[["method", "interval"]].values.tolist()
    [['iid', 'calibrated'], ['stationary:auto', 'percentile']]
    """
    sample, level, own_seed = as_sample(x), probability("level", level), settle_seed(seed, bits=53)
    if not isinstance(own_seed, int):
        raise InputError(f"seed must be an int, a numpy Generator or None; got {seed!r}.")
    given = as_statistic(statistic, flag("vectorized", vectorized))
    bound, estimate = given.bound(sample)
    labels = bound.labels(sample) or [bound.name]
    position = _position(value, labels)
    if not math.isfinite(estimate[position]):
        raise InputError(f"{labels[position]} is not finite on the series, so it has no interval.")
    sizes = _sizes(sample, bound, level, series, reps)
    detrended, rng = follows_trend(sample, bound), np.random.default_rng(own_seed)
    models = fitted_models(sample, MODELS, rng, detrended)
    listed = entries(sample, bound, position, level, own_seed, methods, intervals)

    diagnosed, tested = "the series", sample
    if detrended:
        diagnosed = "the residuals of its trend"
        tested = sample.with_values(without_line(sample.values, sample.time()))
    diagnosis = diagnose(tested)
    warnings = [f"judging by {diagnosed}, " * detrended + line for line in diagnosis.warnings]
    for message in warnings:
        warn(message)

    truths = _truths(models, bound, position, sample.n, own_seed)
    if np.isnan(truths).any() and sample.values.min() > 0:  # it may need positive values
        models = fitted_to_logs(sample, MODELS, rng, detrended)
        truths = _truths(models, bound, position, sample.n, own_seed)
    experiment = _usable(
        Experiment(models, truths, bound, position, len(labels), sample.n, *sizes, level, own_seed)
    )
    outcomes = experiment.run(
        list(dict.fromkeys(entry.trial for entry in listed)), _told(progress, "models simulated")
    )
    candidates = _candidates(listed, outcomes)
    best, needed = _recommended(candidates, level), None
    if not will_do(best.coverage, level):
        needed, longest = _length_needed(experiment, listed[candidates.index(best)].trial, progress)
        warnings.append(_none_will_do(best, level, needed, longest))
    if best.doubt and (best.interval == "calibrated" or will_do(best.coverage, level)):
        warnings.append(best.doubt)
    for message in warnings[len(diagnosis.warnings) :]:
        warn(message)
    return Assessment(
        sample=sample,
        label=labels[position],
        estimate=float(estimate[position]),
        candidates=candidates,
        recommended=best,
        diagnosis=diagnosis,
        diagnosed=diagnosed,
        length_needed=needed,
        warnings=warnings,
        experiment=experiment,
    )


def _position(value: int | str | None, labels: list[str]) -> int:
    if value is None:
        return next((at for at, label in enumerate(labels) if not label.endswith("intercept")), 0)
    if isinstance(value, str):
        return labels.index(choice("value", value, labels))
    return whole_number("value", value, 0, len(labels) - 1)


def _sizes(
    sample: Sample, statistic: Statistic, level: float, series: int | None, reps: int | None
) -> tuple[int, int]:
    """The series of each model, and the replicates of each bootstrap."""
    slow = 1 + isinstance(statistic, Function)
    if series is None:
        series = max(_FEWEST_SERIES, min(_SERIES, _OBSERVATIONS // sample.values.size) // slow)
    if reps is None:
        reps = max(200, min(round(10 / (1 - level)), 10**4)) - 1
    total = whole_number("series", series, 2 * MODELS, MAX_SERIES)
    return -(-total // MODELS), whole_number("reps", reps, 2, MAX_REPS)


def _truths(
    models: Sequence[Fitted], statistic: Statistic, value: int, n: int, seed: int
) -> Floats:
    with collected_warnings():
        return true_values(list(models), statistic, value, n, np.random.default_rng([seed, n]))


def _usable(experiment: Experiment) -> Experiment:
    """Without the models on whose series the statistic fails."""
    models, truths = experiment.models, experiment.truths
    usable = np.flatnonzero(np.isfinite(truths)).tolist()
    if 2 * len(usable) < len(truths):
        raise InputError(
            "the statistic fails on series simulated from the fitted models, whose values are not "
            "bounded or whole. Assess a statistic that takes any real numbers."
            + "".join(f" The first error was {error}" for error in experiment.statistic.errors())
        )
    return replace(experiment, models=[models[at] for at in usable], truths=truths[usable])


def _told(progress: Progress | None, label: str) -> Callable[[int, int], None]:
    return lambda done, total: progress(done, total, label) if progress else None


def _candidates(listed: list[Entry], outcomes: dict[Trial, Outcome]) -> list[Candidate]:
    figures = {key: (one.coverage, *one.range(), one.width) for key, one in outcomes.items()}
    return [
        Candidate(e.method, e.interval, *figures[e.trial], e.low, e.high, e.doubt) for e in listed
    ]


def _recommended(candidates: list[Candidate], level: float) -> Candidate:
    if good := [each for each in candidates if will_do(each.coverage, level)]:
        return min(good, key=lambda each: each.width)
    return max(candidates, key=lambda each: each.coverage)


def _length_needed(
    experiment: Experiment, best: Trial, progress: Progress | None
) -> tuple[int | None, int]:
    """The first length at which the best candidate would do, and the longest that was tried."""
    n = experiment.n
    for multiple in _MULTIPLES:
        if multiple * experiment.n > _LONGEST:
            break
        n, series = multiple * experiment.n, -(-experiment.series // 2)
        truths = _truths(
            experiment.models, experiment.statistic, experiment.value, n, experiment.seed
        )
        longer = _usable(replace(experiment, n=n, series=series, truths=truths))
        outcome = longer.run([best], _told(progress, f"models simulated at n = {n:,}"))[best]
        if will_do(outcome.coverage, experiment.level):
            return n, n
    return None, n


def _none_will_do(best: Candidate, level: float, needed: int | None, longest: int) -> str:
    text = (
        f"no candidate comes within 2 points of {100 * level:g}% on series like this one. The "
        f"best, {best.name}, would cover about {best.about}. "
    )
    if needed:
        return text + f"A series of about {needed:,} observations would do."
    return text + (
        f"It would need a series longer than {longest:,} observations, if any would do. Try other "
        "methods and intervals, or another statistic."
    )
