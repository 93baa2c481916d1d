"""The validation report: the page, and `report.json` beside it."""

import re
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import asdict
from typing import Any

from tsboot_ref.base.files import json_text
from tsboot_ref.base.verdicts import CHECKS, OUTCOMES, RESAMPLE_CHECKS
from tsboot_ref.data import bundled
from tsboot_ref.inference.diagnostics import Diagnosis
from tsboot_ref.plots.evidence import coverage_rates
from tsboot_ref.plots.style import Z95
from tsboot_ref.report import validation_figures as made
from tsboot_ref.report.page import render
from tsboot_ref.report.stored import FORMAT
from tsboot_ref.validation.checks import coverage
from tsboot_ref.validation.effort import LOOKS, effort_named
from tsboot_ref.validation.findings import Finding, overall
from tsboot_ref.validation.suite.families import SERIES
from tsboot_ref.validation.suite.run import Validation

_REFERENCES = {
    "r": "Native against R",
    "arch": "Native against arch",
    "forecast": "Native against R's forecast",
    "tseries": "Native against R's tseries",
    "tsbootstrap": "Native against tsbootstrap",
    "arch.univariate": "Native against arch's GARCH simulation",
    "neurokit2": "Native against NeuroKit2",
    "statsmodels": "Native against statsmodels",
    "scipy": "Native against scipy",
    "numpy": "Native against numpy",
    "exact": "All against the exact law",
}


def report_files(
    run: Validation, command: str, notices: Sequence[str] = (), diagnosis: Diagnosis | None = None
) -> dict[str, str]:
    """`report.html` and `report.json`. `notices` and `diagnosis` are of the user's file."""
    rates = {c.family.label: made.coverage_rows(c) for c in run.on_coverage}
    settings = {"seed": run.seed, "effort": run.effort, "alpha": run.alpha}
    notes = [*run.notes, *notices]
    document = {
        "format": FORMAT,
        "outcome": run.outcome,
        "counts": run.counts,
        "notes": notes + (diagnosis.warnings if diagnosis else []),
        "command": command,
        "settings": settings,
        "versions": run.versions,
        "coverage": [row for rows in rates.values() for row in rows],
        "findings": [asdict(finding) for finding in run.findings],
    }
    bars = {
        label: {row["implementation"]: (row["coverage"], Z95 * row["mcse"]) for row in rows}
        for label, rows in rates.items()
        if rows
    }
    used = [] if run.sample else dict.fromkeys(f.series for f in run.findings if f.series in SERIES)
    page = render(
        "validation.html",
        run=run,
        notes=notes,
        grids=[grid for reference in _REFERENCES if (grid := _grid(run, reference))],
        sections=[
            _section(run, family.label, rates.get(family.label, [])) for family in run.families
        ],
        coverage=coverage,
        coverage_figure=coverage_rates(bars, coverage.LEVEL) if bars else None,
        diagnosis=diagnosis,
        effort=effort_named(run.effort),
        looks=LOOKS,
        credits={name: bundled.credit(SERIES[name][0]) for name in used},
        command=command,
        settings=settings,
        anchor=_anchor,
    )
    return {"report.html": page, "report.json": json_text(document)}


def _anchor(*parts: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", " ".join(parts).lower())


def _grid(run: Validation, reference: str) -> dict[str, Any] | None:
    """Methods by checks, with the rows that need attention first."""
    # A peer's grid also shows how that peer's own draws fared against the exact law.
    relevant = [
        f for f in run.findings if reference in (f.reference, f.subject if f.check == "law" else "")
    ]
    checks = [check for check in CHECKS if any(finding.check == check for finding in relevant)]
    rows: list[dict[str, Any]] = []
    for family in run.families:
        if own := [finding for finding in relevant if finding.family == family.label]:
            cells = {check: _cell([f for f in own if f.check == check]) for check in checks}
            rows.append(
                {
                    "label": family.label,
                    "cells": cells,
                    "ours": reference == "r"
                    and any(f.own_r_code for f in own if f.check in RESAMPLE_CHECKS),
                    "rank": min(OUTCOMES.index(finding.outcome) for finding in own),
                }
            )
    if not rows:
        return None
    return {
        "title": _REFERENCES[reference],
        "checks": checks,
        "rows": sorted(rows, key=lambda row: row["rank"]),
        "recorded": any(f.source == "recorded" and f.outcome != "skipped" for f in relevant),
    }


def _cell(findings: list[Finding]) -> dict[str, Any] | None:
    if not findings:
        return None
    outcome = overall(findings)
    partly = outcome != "skipped" and any(finding.outcome == "skipped" for finding in findings)
    return {"outcome": outcome, "partly": partly}


def _section(run: Validation, label: str, rates: list[dict[str, Any]]) -> dict[str, Any]:
    own = [finding for finding in run.findings if finding.family == label]
    cases = []
    for each in (c for c in run.on_series if c.family.label == label):
        # Faulty code may give numbers that cannot be drawn. Its findings must still be written.
        with suppress(Exception) if overall(own) == "differ" else nullcontext():
            shown = {"figures": made.figures(each), "moments": made.moments_table(each)}
            cases.append({"trial": each.trial, **shown})
    by_check = {check: [finding for finding in own if finding.check == check] for check in CHECKS}
    return {
        "label": label,
        "cases": cases,
        "rates": rates,
        "checks": {check: (overall(found), found) for check, found in by_check.items() if found},
    }
