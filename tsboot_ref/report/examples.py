"""The worked examples as a page and as text."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.provenance import versions
from tsboot_ref.examples import cholesky_paper
from tsboot_ref.examples.air_passengers import AirPassengers
from tsboot_ref.examples.claims import Claim
from tsboot_ref.examples.misery import Misery
from tsboot_ref.plots.comparisons import on_one_scale, ours_and_printed, scatter
from tsboot_ref.plots.series import series
from tsboot_ref.report.page import render


@dataclass(frozen=True)
class Examples:
    air: AirPassengers
    misery: Misery
    cholesky: cholesky_paper.CholeskyPaper

    def claims(self) -> dict[str, list[Claim]]:
        return {
            "Air passengers": self.air.claims,
            "Misery index": self.misery.claims,
            "Cholesky paper": self.cholesky.claims,
        }


def examples_text(examples: Examples) -> str:
    lines = []
    for title, claims in examples.claims().items():
        lines.append(title)
        for claim in claims:
            verdict = "reproduces" if claim.reproduces else "does not"
            lines.append(f"  {verdict:10}  {claim.what}: {claim.published}; ours {claim.ours}")
    return "\n".join(lines)


def examples_page(examples: Examples, command: str, settings: dict[str, object]) -> str:
    return render(
        "examples.html",
        examples=examples,
        paper=cholesky_paper,
        air_figures=_air_figures(examples.air),
        misery_figures=_misery_figures(examples.misery),
        error_figures=_error_figures(examples.cholesky.cells),
        command=command,
        settings=settings,
        versions=versions(),
    )


def _air_figures(air: AirPassengers) -> dict[str, Any]:
    label = "passengers, thousands"
    fit = series(air.values, label, time=air.time, fit=air.fit)
    residuals = series(air.values - air.fit, "residual", time=air.time)
    resamples = [
        series(
            each.resample, label, time=air.time, boundaries=each.boundaries, implementation="native"
        )
        for each in air.blocks
    ]
    estimate = (air.intercept, air.slope)
    clouds = [scatter(each.replicates, ("intercept", "slope"), estimate) for each in air.blocks]
    on_one_scale([fit, *resamples])
    on_one_scale(clouds)
    return {"fit": fit, "residuals": residuals, "resamples": resamples, "clouds": clouds}


def _misery_figures(misery: Misery) -> list[tuple[str, Any]]:
    label = "misery index, %"
    original = series(misery.values, label, time=misery.time)
    variants = [*misery.sound, *misery.scaled]
    resamples = [
        series(each.resamples[0], label, time=misery.time, implementation="native")
        for each in variants
    ]
    on_one_scale([original, *resamples[:-1]])  # the last would flatten all the others
    captions = [f"One resample: {each.name}." for each in variants]
    captions[-1] += " Note the scale; the other five share one."
    return [("The series.", original), *zip(captions, resamples, strict=True)]


def _error_figures(cells: list[cholesky_paper.Cell]) -> list[Any]:
    measures = {
        "relative error, %": [(cell.ours.percent, cell.printed_percent) for cell in cells],
        "mean squared error": [(cell.ours.mse, cell.printed_mse) for cell in cells],
    }
    names = [f"{count} variables" for count in cholesky_paper.VARIABLES]
    figures = []
    for label, pairs in measures.items():
        by_variables = np.reshape(pairs, (len(names), -1, 2))
        curves = {name: tuple(rows.T) for name, rows in zip(names, by_variables, strict=True)}
        figures.append(ours_and_printed(cholesky_paper.SIZES, curves, ("sample size", label)))
    return figures
