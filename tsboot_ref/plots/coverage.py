"""Figures of coverage: along a setting, interval by interval, and against someone else's."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.style import GUIDE, INK, PALETTE, PANEL, Z95, legend, panel, plain

_MARKERS = "osD^vP<X"
_MOST_INTERVALS = 250
_LEGEND_CHARACTERS = 56  # that fit across a panel


@dataclass(frozen=True)
class Curve:
    """Coverages `y` with their standard errors. `style` picks the marker and default colour."""

    x: Floats
    y: Floats
    errors: Floats
    style: int
    colour: str | None = None


def coverage_curves(
    curves: Mapping[str, Curve], level: float, xlabel: str, span: tuple[float, float]
) -> Figure:
    """Coverage along a logarithmic axis, with 95% error bars and the nominal level dashed."""
    columns = max(1, min(4, _LEGEND_CHARACTERS // (4 + max(map(len, curves)))))
    rows = -(-len(curves) // columns)
    figure, axes = panel(xlabel, "coverage", (PANEL[0], PANEL[1] + 0.18 * (rows - 1)))
    places = np.unique(np.concatenate([curve.x for curve in curves.values()]))
    reach = max(np.log(places[-1] / places[0]), 0.5)
    step = reach * (0.012 if len(places) > 1 else 0.1)
    for position, (label, curve) in enumerate(curves.items()):
        nudge = np.exp(step * (position - (len(curves) - 1) / 2))  # so that bars do not overlap
        style = curve.style % len(PALETTE)
        colour, x, bars = curve.colour or PALETTE[style], curve.x * nudge, Z95 * curve.errors
        _segments(axes, (x, x), (curve.y - bars, curve.y + bars), colour)
        axes.plot(x, curve.y, marker=_MARKERS[style], ms=4, lw=1, color=colour, label=plain(label))
    axes.axhline(level, color=INK, ls="--", lw=0.9, zorder=0)
    pad = np.exp(0.05 * reach + step * len(curves) / 2)
    axes.set(xscale="log", xlim=(places[0] / pad, places[-1] * pad), ylim=span)
    ticks = _spaced(places.round(), reach / 9)
    axes.set_xticks(ticks, [f"{tick:,.0f}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    _percentages(axes.yaxis)
    legend(axes, columns)
    return figure


def _spaced(places: Floats, gap: float) -> list[float]:
    kept = [places[0]]
    for place in places[1:]:
        if np.log(place / kept[-1]) >= gap:
            kept.append(place)
    return kept


def _percentages(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(lambda share, _: f"{100 * share:g}%")


def _segments(
    axes: Axes, x: tuple[Floats, Floats], y: tuple[Floats, Floats], colour: str, label: str = ""
) -> None:
    """Many strokes as one broken line, which keeps an SVG small."""
    gap = np.full(len(x[0]), np.nan)
    xs, ys = (np.column_stack([*ends, gap]).ravel() for ends in (x, y))
    axes.plot(xs, ys, color=colour, lw=0.8, label=label or None)


def zip_plot(low: Floats, high: Floats, truth: float, level: float, name: str) -> Figure:
    """Intervals stacked by how nearly they miss (after Morris, White and Crowther 2019)."""
    figure, axes = panel(f"interval for {name}", "intervals, ranked")
    with np.errstate(invalid="ignore", divide="ignore"):
        strain = np.nan_to_num(np.abs(low + high - 2 * truth) / (high - low))  # above 1 is a miss
    ranks = np.unique(np.linspace(0, len(low) - 1, _MOST_INTERVALS).round().astype(int))
    chosen = np.argsort(strain, kind="stable")[ranks]
    low, high, height = low[chosen], high[chosen], (ranks + 1) / len(low)
    covers = (low <= truth) & (truth <= high)
    for kept, colour, label in ((covers, GUIDE, "covers"), (~covers, PALETTE[1], "misses")):
        _segments(axes, (low[kept], high[kept]), (height[kept], height[kept]), colour, label)
    axes.axvline(truth, color=INK, lw=1.1, label="true value")
    axes.axhline(level, color=INK, ls="--", lw=0.9, label="nominal")
    axes.set_ylim(0, 1.01)
    _percentages(axes.yaxis)
    legend(axes)
    return figure


def differences(gaps: Floats, errors: Floats, ylabel: str, colour: str) -> Figure:
    """Each cell's difference in coverage, in percentage points, with its 95% error bar."""
    figure, axes = panel("cell, in the order of coverage.csv", ylabel)
    places, bars = np.arange(1.0, len(gaps) + 1), 100 * Z95 * errors
    _segments(axes, (places, places), (100 * gaps - bars, 100 * gaps + bars), colour)
    axes.plot(places, 100 * gaps, "o", ms=3.5, color=colour)
    axes.axhline(0, color=INK, ls="--", lw=0.9)
    axes.set_xlim(0.5, len(gaps) + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    return figure


def against_published(pairs: Mapping[str, tuple[Floats, Floats]]) -> Figure:
    """For each label, (published, our) coverages, about the diagonal."""
    figure, axes = panel("published coverage", "our coverage")
    for style, (label, (theirs, ours)) in enumerate(pairs.items()):
        marker = _MARKERS[style % len(_MARKERS)]
        axes.plot(theirs, ours, marker, ms=2.6, mew=0, alpha=0.8, label=plain(label))
    ends = [*axes.get_xlim(), *axes.get_ylim()]
    axes.plot(*[[min(ends), max(ends)]] * 2, color=INK, lw=0.6, zorder=0)
    _percentages(axes.xaxis)
    _percentages(axes.yaxis)
    legend(axes)
    return figure


def z_scores(scores: Floats) -> Figure:
    """A histogram of z-scores under the standard normal density."""
    figure, axes = panel("z-score of the difference", "density")
    reach = max(4.0, np.ceil(np.abs(scores).max()))
    heights, edges = np.histogram(scores, 24, (-reach, reach), density=True)
    axes.stairs(heights, edges, fill=True, color=PALETTE[0], alpha=0.6, label="cells")
    grid = np.linspace(-4, 4, 81)
    axes.plot(grid, np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), color=INK, label="chance alone")
    legend(axes)
    return figure
