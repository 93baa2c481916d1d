"""An assessment, as text, JSON and a page."""

import math
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.api import settle
from tsboot_ref.assessment.result import COLUMNS, USUAL, Assessment, Candidate
from tsboot_ref.base.provenance import versions
from tsboot_ref.inference.intervals import FROM_SERIES
from tsboot_ref.methods import parse_method
from tsboot_ref.report.run import aligned, diagnosis_document, to_precision
from tsboot_ref.studies.notes import collected_warnings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADER = ["method", "interval", "coverage", "range", "typical width", "low", "high"]
_LONGEST_LABEL = 34


@dataclass(frozen=True)
class Assessed:
    """An assessment of a file. `notices` are the warnings that reading it gave."""

    found: Assessment
    source: str
    notices: list[str]
    command: str

    @property
    def shown(self) -> list[Candidate]:
        """The candidates, with one row for an interval that no method changes."""
        by_name = {_names(candidate): candidate for candidate in self.found.candidates}
        return sorted(by_name.values(), key=lambda each: each.interval not in FROM_SERIES)

    @property
    def doubts_stationarity(self) -> bool:
        return bool(self.found.diagnosis.warnings)

    @property
    def other_warnings(self) -> list[str]:
        return self.notices + self.found.warnings[len(self.found.diagnosis.warnings) :]

    @property
    def recommendation(self) -> str:
        found, best = self.found, self.found.recommended
        low, high, estimate = map(self._number, (best.low, best.high, found.estimate))
        why = (
            f"the narrowest that covers well enough, at about {best.about}"
            if found.covers
            else f"which covers best, but only about {best.about}"
        )
        return (
            f"Recommended: {best.name}, {why}. On this series, "
            f"{found.label} is {estimate}, and that interval is {low} to {high}."
        )

    def rows(self) -> list[list[str]]:
        return [
            [
                *_names(each),
                f"{each.coverage:.1%}",
                f"{100 * each.coverage_low:.0f} to {100 * each.coverage_high:.0f}",
                *map(self._number, (each.width, each.low, each.high)),
            ]
            for each in self.shown
        ]

    def settings(self) -> dict[str, str]:
        found, experiment = self.found, self.found.experiment
        total = experiment.series * len(experiment.models)
        return {
            "series": f"{self.source}, {found.sample.n:,} observations",
            "statistic": found.label,
            "fitted models": "; ".join(f"{count} {kind}" for kind, count in found.models.items()),
            "simulated": f"{total:,} series, with {experiment.reps:,} replicates each",
            "seed": str(found.seed),
        }

    def _number(self, value: float) -> str:
        # The width stands in for a standard error, and gets a digit fewer.
        return (
            "none" if math.isnan(value) else to_precision(value, 2.5 * self.found.recommended.width)
        )


def _names(candidate: Candidate) -> tuple[str, str]:
    return "any" if candidate.interval in FROM_SERIES else candidate.method, candidate.interval


def assessment_text(assessed: Assessed) -> str:
    found = assessed.found
    diagnosis = textwrap.fill(
        f"Diagnosis of {found.diagnosed}: {found.diagnosis.recommendation}", 88
    )
    parts = [
        textwrap.fill(found.conclusion, 88),
        textwrap.fill(assessed.recommendation, 88),
        aligned([_HEADER, *assessed.rows()], 2),
        aligned([list(pair) for pair in assessed.settings().items()], 2),
    ]
    return "\n\n".join([diagnosis, *parts] if assessed.doubts_stationarity else [*parts, diagnosis])


def assessment_document(assessed: Assessed) -> dict[str, Any]:
    found = assessed.found

    def row(candidate: Candidate) -> dict[str, Any]:
        return {name: vars(candidate)[name] for name in [*COLUMNS, "low", "high"]}

    return {
        "format": 1,
        "diagnosis": diagnosis_document(found.diagnosis, found.diagnosed),
        "warnings": assessed.notices + found.warnings,
        "conclusion": found.conclusion,
        "n": found.sample.n,
        "statistic": found.label,
        "estimate": found.estimate,
        "level": found.level,
        "table": [row(candidate) for candidate in found.candidates],
        "recommended": row(found.recommended) | {"covers": found.covers},
        "length_needed": found.length_needed,
        "models": found.models,
        "series": found.experiment.series * len(found.experiment.models),
        "reps": found.experiment.reps,
        "seed": found.seed,
        "command": assessed.command,
        "versions": versions(),
    }


def assessment_page(assessed: Assessed) -> str:
    from tsboot_ref.report.page import render

    return render(
        "assessment.html",
        assessed=assessed,
        found=assessed.found,
        header=_HEADER,
        side_by_side=_side_by_side(assessed),
        by_block_length=_by_block_length(assessed.found),
        series=_series_figures(assessed.found),
        versions=versions(),
    )


def _side_by_side(assessed: Assessed) -> tuple["Figure", "Figure"]:
    """The intervals on the user's data, and their coverages."""
    from tsboot_ref.plots import assessment as plots
    from tsboot_ref.plots.style import GUIDE

    found, limits, coverages = assessed.found, [], []
    colours = {USUAL: plots.USUAL, _names(found.recommended): plots.RECOMMENDED}
    for each in assessed.shown:
        method, interval = _names(each)
        label = interval if method == "any" else f"{method[:_LONGEST_LABEL]}, {interval}"
        colour = colours.get((method, interval), GUIDE)
        shares = 100 * each.coverage, 100 * each.coverage_low, 100 * each.coverage_high
        limits.append((label, colour, (math.nan, each.low, each.high)))
        coverages.append((label, colour, shares))
    return (
        plots.ranges(limits, found.label, found.estimate),
        plots.ranges(coverages, "coverage (%)", 100 * found.level),
    )


def _by_block_length(found: Assessment) -> "Figure":
    from tsboot_ref.plots.assessment import by_block_length

    coverages = {at: (one.coverage, *one.range()) for at, one in found.by_block_length.items()}
    calibrated = next((c.coverage for c in found.candidates if c.interval == "calibrated"), None)
    with collected_warnings():
        chosen = settle(found.sample, parse_method(USUAL[0])).used_block_length()
    return by_block_length(coverages, found.level, calibrated, chosen)


def _series_figures(found: Assessment) -> list[tuple[str, "Figure"]]:
    """The first column of the series and of some simulated ones, on one scale, with captions."""
    from tsboot_ref.plots.series import series

    sample = found.sample
    name = sample.column_names[0] if sample.width > 1 else str(sample.name or "value")
    drawn = [("Your series.", sample.values)]
    drawn += [(f"Simulated from a fitted {kind}.", x) for kind, x in found.simulated()]
    firsts = np.array([x.reshape(sample.n, -1)[:, 0] for _, x in drawn])
    margin, figures = 0.04 * np.ptp(firsts), []
    for at, ((caption, _), x) in enumerate(zip(drawn, firsts, strict=True)):
        figure = series(x, name, implementation="native" if at else None, size=(4.4, 2.2))
        if margin:
            figure.axes[0].set_ylim(firsts.min() - margin, firsts.max() + margin)
        figures.append((caption, figure))
    return figures
