"""Figures of what a test catches, and of counts against their law."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.style import colour, legend, panel

_MOST_CELLS = 150


def power_curve(curves: Mapping[str, Sequence[tuple[float, float]]], xlabel: str) -> Figure:
    """For each label, points (size of an error, share of runs that caught it), both as shares."""
    figure, axes = panel(xlabel, "runs that differ (%)")
    for position, (label, points) in enumerate(curves.items()):
        axes.plot(*(100 * np.transpose(points)), marker="os^"[position % 3], ms=4, label=label)
    axes.set(xlim=(0, None), ylim=(-4, 104))
    legend(axes)
    return figure


def against_law(
    observed: Floats,
    expected: Floats,
    xlabel: str,
    ylabel: str,
    first: int,
    reference: str = "exact",
) -> Figure:
    """A sampler's value in each cell, numbered from `first`, on the line that it should follow."""
    figure, axes = panel(xlabel, ylabel)
    cells = first + np.arange(len(observed))
    size = 3 if len(cells) <= _MOST_CELLS else 1
    axes.plot(cells, expected, color=colour(reference), lw=1, label=reference)
    axes.plot(
        cells, observed, "o", ms=size, color=colour("sampler"), label="sampler", clip_on=False
    )
    if min(observed.min(), expected.min()) >= 0:
        axes.set_ylim(0, 1.15 * max(observed.max(), expected.max()) or 1)
    axes.locator_params(axis="x", integer=True)
    legend(axes)
    return figure
