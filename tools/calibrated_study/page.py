"""The study's report, from its two tables."""

import math
from pathlib import Path

import measure
import pandas as pd
from processes import HARD

from tsboot_ref.base.provenance import versions
from tsboot_ref.plots.style import INK, PALETTE, legend, panel
from tsboot_ref.report.page import render_text


def _average(rows):
    """The mean coverage in percent, and its Monte Carlo error if the cells are independent."""
    return 100 * rows.coverage.mean(), 100 * math.hypot(*rows.mcse) / len(rows)


def _targets(coverage, assessed):
    """Rows of what was asked, the target, what was measured, and whether that meets it."""
    ours = coverage[coverage.interval == "calibrated"]
    short, long = (ours[(ours.part == "mean") & (ours.n == n)] for n in (100, 1000))
    other = ours[ours.part == "statistics"]

    def covers(what, figures, least, most=100):
        value, error = figures
        target = f"at least {least}%" if most == 100 else f"{least}% to {most}%"
        return what, target, f"{value:.1f}% ± {error:.1f}", least <= value <= most

    def worst(rows):
        return _average(rows.nsmallest(1, "coverage"))

    def at_most(what, value, most):
        return what, f"at most {most}", f"{value:.2f}", value <= most

    close = int((abs(assessed.estimate - assessed.truth) <= 4).sum())
    holds, width = assessed.holds.mean(), assessed.attrs["width"]
    return [
        covers("mean, n = 100: least coverage of 11", worst(short[short.process != HARD]), 92.5),
        covers("mean, n = 100: the hard ARMA", worst(short[short.process == HARD]), 88),
        covers("mean, n = 100: average coverage", _average(short), 94, 96),
        at_most("mean, n = 100: largest width", short.width.max(), 1.4),
        at_most("mean, n = 100: average width", short.width.mean(), 1.15),
        covers("other statistics, n = 200: least coverage", worst(other), 90),
        covers("other statistics, n = 200: average coverage", _average(other), 93),
        at_most("other statistics, n = 200: largest width", other.width.max(), 1.45),
        covers("mean, n = 1,000: average coverage", _average(long), 94, 96),
        at_most("mean, n = 1,000: average width", long.width.mean(), 1.08),
        ("assess: processes within 4 points", "at least 10 of 12", str(close), close >= 10),
        ("assess: ranges that hold the truth", "at least 80%", f"{holds:.0f}%", holds >= 80),
        ("assess: median width of a range", "under 30 points", f"{width:.0f}", width < 30),
    ]


def _grid(rows, by=("process",), average=True):
    """A header and rows, with a column for each interval."""
    intervals = list(rows.interval.unique())

    def cells(group):
        found = (group[group.interval == name] for name in intervals)
        text = "{:.1f} ± {:.1f} ({:.2f})".format
        return [text(*_average(each), each.width.mean()) if len(each) else "–" for each in found]

    body = [[", ".join(key), *cells(group)] for key, group in rows.groupby(list(by), sort=False)]
    return ["", *intervals], body + [["average", *cells(rows)]] * average


def _assessed(coverage, assessments, interval):
    """For each process, in percent: what `assess` says of an interval, and what is true."""
    known = coverage.query("part == 'mean' and n == 100 and interval == @interval")
    rows = assessments[assessments.interval == interval]
    truth = rows.process.map(known.set_index("process").coverage)
    columns = {
        "truth": truth,
        "estimate": rows.coverage,
        "holds": (rows.coverage_low <= truth) & (truth <= rows.coverage_high),
        "width": rows.coverage_high - rows.coverage_low,
    }
    table = 100 * pd.DataFrame(columns)
    groups = table.groupby(rows.process, sort=False)
    found = groups.mean().assign(error=groups.estimate.sem(), width=groups.width.median())
    found.attrs["width"] = table.width.median()
    return found


def _assessed_rows(table):
    return [
        [
            r.Index,
            f"{r.truth:.1f}",
            f"{r.estimate:.1f} ± {r.error:.1f}",
            f"{r.holds:.0f}%",
            f"{r.width:.0f}",
        ]
        for r in table.itertuples()
    ]


def _figure(rows):
    figure, axes = panel("median width, against the true standard error's", "coverage (%)")
    shown = ["calibrated", "percentile", "studentized", "kernHAC"]
    for name, colour, marker in zip(shown, PALETTE, "os^D", strict=False):
        own = rows[rows.interval == name]
        if len(own):
            axes.plot(own.width, 100 * own.coverage, marker, color=colour, ms=4, label=name)
    axes.axhline(100 * measure.LEVEL, color=INK, lw=0.8, ls="--")
    legend(axes, columns=2)
    return figure


def page(coverage, assessments):
    parts = dict(iter(coverage.groupby(["part", "n"])))
    short, other = parts["mean", 100], parts["statistics", 200]
    usual, own = (_assessed(coverage, assessments, kind) for kind in ("percentile", "calibrated"))
    ours = coverage.query("interval == 'calibrated' and part != 'real' and n < 1000")
    tails = [
        [
            f"{r.statistic}, {r.process}",
            *(f"{100 * v:.1f}" for v in (r.miss_low, r.miss_high)),
        ]
        for r in ours.itertuples()
    ]
    return render_text(
        Path(__file__).with_name("page.html").read_text(encoding="utf-8"),
        targets=_targets(coverage, usual),
        averages={name: _average(rows)[0] for name, rows in short.groupby("interval")},
        figures=[_figure(short), _figure(other)],
        short=_grid(short),
        other=_grid(other, ("statistic", "process"), average=False),
        long=_grid(parts["mean", 1000]),
        beyond=_grid(pd.concat([parts["others", 100], parts["real", 100]]), average=False),
        tails=tails,
        usual=_assessed_rows(usual),
        own=_assessed_rows(own),
        settings={
            "series a cell": f"{short.series.max():,}",
            "series assessed": f"{assessments.series.nunique()} of each process",
            "bootstrap": f"{measure.METHOD}, {measure.REPS} replicates",
            "seed": measure.SEED,
        },
        versions=versions(),
    )
