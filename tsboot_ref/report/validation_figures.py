"""The figures and tables of the validation report."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.plots import distributions, evidence
from tsboot_ref.plots.series import series
from tsboot_ref.plots.style import Z95, display_name, with_fixed_margins
from tsboot_ref.report.page import number
from tsboot_ref.statistics import acf
from tsboot_ref.validation.checks.moments import exact_value
from tsboot_ref.validation.suite.comparisons import (
    CoverageComparison,
    PeerComparison,
    SeriesComparison,
)

_MOMENT_ROWS = {
    "mean": "resample mean",
    "standard error": "its standard error",
    "skewness of the mean": "its skewness",
    "kurtosis of the mean": "its kurtosis",
    "variance": "resample variance",
    "skewness": "resample skewness",
    "kurtosis": "resample kurtosis",
}


def shown_name(comparison: PeerComparison, name: str) -> str:
    return display_name(name) + " (recorded)" * (name in comparison.recorded)


def figures(comparison: SeriesComparison) -> dict[str, Figure]:
    """Of the first column. Those that compare are left out where there is nothing to compare."""
    return {name: with_fixed_margins(figure) for name, figure in _figures(comparison).items()}


def _figures(comparison: SeriesComparison) -> dict[str, Figure]:
    trial, n = comparison.trial, comparison.trial.sample.n
    first = trial.sample.values.reshape(n, -1)[:, 0]
    label = trial.sample.column_names[0] if trial.sample.width > 1 else trial.series[:40]
    source = BACKENDS["native"].open(trial.fitted, n, 1, comparison.peers.seed)
    made = {
        "series": series(first, label),
        "resample": series(
            source.values(0, 1).reshape(n, -1)[:, 0],
            label,
            boundaries=source.boundaries(0) if source.boundaries else (),
            implementation="native",
        ),
    }
    summaries = {name: drawn.summary for name, drawn in comparison.sound.items()}
    if not summaries:
        return made
    statistic = "mean" if comparison.family.statistic == "mean" else "lag-1 autocorrelation"
    samples = {name: summary.samples[statistic][0] for name, summary in summaries.items()}
    made["histogram"] = distributions.histogram(samples, f"resample {statistic}")
    if len(samples) > 1:
        made["qq"] = distributions.qq(samples, "quantile")
    lags = {name: summary.estimates["autocorrelation"] for name, summary in summaries.items()}
    made["acf"] = evidence.acf_bands(
        acf(range(1, trial.features.lags + 1))(first),
        {name: (found.values[0], Z95 * found.spreads[0]) for name, found in lags.items()},
    )
    return made


def with_error(value: float, error: float, smallest: float = 0.0) -> str:
    """The value to the precision of its error. An error under `smallest` is only rounding."""
    if not error > smallest:
        return number(value if abs(value) > smallest else 0.0, 5)
    decimals = int(np.clip(1 - np.floor(np.log10(error)), 0, 12))
    return f"{value:,.{decimals}f} ± {error:,.{decimals}f}".replace("-", "−")


def moments_table(comparison: SeriesComparison) -> dict[str, Any]:
    trial, sound = comparison.trial, comparison.sound
    rows = []
    for quantity, label in _MOMENT_ROWS.items():
        rounding = trial.features.tolerance(quantity)[0, 0] / 100
        found = [drawn.summary.estimates[quantity] for drawn in sound.values()]
        cells = [with_error(e.values[0, 0], e.errors[0, 0], rounding) for e in found]
        exact = exact_value(trial, quantity)
        rows.append(
            [label, *cells, None if exact is None else with_error(exact[0, 0], 0, rounding)]
        )
    rows.append(["replicates", *(f"{drawn.reps:,}" for drawn in sound.values()), None])
    return {
        "header": ["", *(shown_name(comparison, name) for name in sound), "exact"],
        "rows": rows,
    }


def coverage_rows(comparison: CoverageComparison) -> list[dict[str, Any]]:
    """Each implementation's coverage, on the series that all of them have seen."""
    coverage = comparison.coverage
    names = [
        name for name in BACKENDS if name in coverage.chunks and name not in comparison.skipped
    ]
    if comparison.crash:
        return []
    count = min(len(coverage.limits(name)) for name in names)
    rows = []
    for name in names:
        limits = coverage.limits(name)[:count]
        rates = coverage.hits(limits).mean(axis=1)
        rows.append(
            {
                "family": comparison.family.label,
                "method": coverage.method.spec,
                "statistic": coverage.statistic.name,
                "implementation": name,
                "source": "recorded" if name in comparison.recorded else "live",
                "series": count,
                "failed": int(np.isnan(limits[:, 0, 0]).sum()),
                "coverage": rates.mean(),
                "mcse": rates.std() / np.sqrt(count),
                "width": np.nanmean(np.diff(limits)),
            }
        )
    return rows
