"""Figures of an assessment: intervals side by side, and coverage against block length."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from tsboot_ref.plots.style import GUIDE, INK, PALETTE, PANEL, legend, panel, plain

USUAL, RECOMMENDED = PALETTE[1], PALETTE[0]
#: A point, and the two ends of a range round it.
Range = tuple[float, float, float]


def ranges(rows: Sequence[tuple[str, str, Range]], xlabel: str, mark: float) -> Figure:
    """A labelled bar in its colour for each row, and a dashed line at `mark`."""
    figure, axes = panel(xlabel, "", (PANEL[0], 0.8 + 0.21 * len(rows)))
    axes.axvline(mark, color=INK, lw=0.8, ls="--")
    for at, (_, colour, (point, low, high)) in enumerate(rows):
        axes.plot([low, high], [at, at], color=colour, lw=2.4, solid_capstyle="butt")
        axes.plot(point, at, "o", color=colour, ms=5, mec="white", mew=0.6)
    axes.set_yticks(range(len(rows)), [plain(label) for label, *_ in rows], fontsize=8)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.locator_params(axis="x", nbins=4)
    return figure


def by_block_length(
    coverages: Mapping[int, Range], level: float, calibrated: float | None, chosen: float | None
) -> Figure:
    """Coverages are fractions. `chosen` is the length that "auto" picks for the user's series."""
    figure, axes = panel("mean block length", "coverage (%)")
    lengths, (points, lows, highs) = list(coverages), 100 * np.transpose(list(coverages.values()))
    axes.fill_between(lengths, lows, highs, color=USUAL, alpha=0.15, lw=0)
    axes.plot(lengths, points, "o-", color=USUAL, ms=4, label="percentile")
    if calibrated is not None:
        axes.axhline(100 * calibrated, color=RECOMMENDED, label="calibrated")
    axes.axhline(100 * level, color=INK, lw=0.8, ls="--", label="level")
    if chosen:
        axes.axvline(chosen, color=GUIDE, lw=1, ls=":", label="auto")
    axes.set_xscale("log")
    axes.set_xticks(lengths, [f"{length:,}" for length in lengths])
    axes.minorticks_off()
    legend(axes)
    return figure
