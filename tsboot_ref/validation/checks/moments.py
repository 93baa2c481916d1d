"""The `moments` and `acf` checks: with the exact value where one exists, and between samplers."""

from collections.abc import Iterator

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.checks.averages import compare
from tsboot_ref.validation.evidence import Evidence, Trial
from tsboot_ref.validation.findings import Measurement

# Each quantity's words in a message, and the likely cause of a difference.
_MOMENTS = {
    "mean": ("the average resample mean{column}", "Resamples are not centred as they should be."),
    "standard error": (
        "the standard error of the mean{column}",
        "The scale of the draws, or the dependence that they keep, is off.",
    ),
    "skewness of the mean": ("the skewness of the mean{column}", ""),
    "kurtosis of the mean": ("the kurtosis of the mean{column}", "A few replicates may be faulty."),
    "variance": ("the average resample variance{column}", "The draws may be scaled wrongly."),
    "skewness": ("the average resample skewness{column}", "The draws may have another shape."),
    "kurtosis": ("the average resample kurtosis{column}", "The draws may have another shape."),
    "correlation": (
        "the average correlation{column} with the next column",
        "The columns are not combined as they should be.",
    ),
}
_DEPENDENCE = "Resamples keep more or less of the dependence than the method does."
_ACF = {
    "autocovariance": ("the average autocovariance{column} at lag {lag}", _DEPENDENCE),
    "autocorrelation": ("the average autocorrelation{column} at lag {lag}", _DEPENDENCE),
}


def exact_value(trial: Trial, quantity: str) -> Floats | None:
    """The closed form of a quantity of `Summary`, if it has one."""
    law = trial.exact
    if law is None:
        return None
    lags = range(1, trial.features.lags + 1)
    forms = {
        "mean": lambda: [law.mean],
        "standard error": lambda: [np.sqrt(law.variance)],
        "variance": lambda: [law.autocovariance(0)],
        "autocovariance": lambda: [law.autocovariance(lag) for lag in lags],
    }
    return np.column_stack(forms[quantity]()) if quantity in forms else None


def _margin(trial: Trial, quantity: str) -> Floats | float:
    effort, pilot = trial.effort, trial.pilot.summary.estimates[quantity]
    if quantity == "standard error":
        return effort.relative * pilot.values
    return effort.autocorrelation if quantity == "autocorrelation" else effort.mean * pilot.spreads


def _measurements(
    check: str,
    quantities: dict[str, tuple[str, str]],
    subject: Evidence,
    reference: Evidence | None,
) -> Iterator[Measurement]:
    trial = subject.trial
    for quantity, (words, hint) in quantities.items():
        own = subject.summary.estimates[quantity]
        other = reference.summary.estimates[quantity] if reference else exact_value(trial, quantity)
        if other is None or own.values.size == 0:
            continue

        def cell(at: int, words: str = words, width: int = own.values.shape[1]) -> str:
            return words.format(column=trial.features.names[at // width], lag=at % width + 1)

        pilot = trial.pilot.summary.estimates[quantity]
        tolerance = trial.features.tolerance(quantity)[: len(own.values)]
        margin = _margin(trial, quantity)
        yield compare(check, quantity, own, other, pilot, margin, tolerance, cell, hint)


def moments(subject: Evidence, reference: Evidence | None) -> Iterator[Measurement]:
    return _measurements("moments", _MOMENTS, subject, reference)


def acf(subject: Evidence, reference: Evidence | None) -> Iterator[Measurement]:
    return _measurements("acf", _ACF, subject, reference)
