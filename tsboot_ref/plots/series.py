"""Figures of a series in time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.plots.style import GUIDE, INK, PANEL, colour, legend, panel

_MOST_POINTS, _MOST_BOUNDARIES = 1200, 80


def _envelope(values: Floats) -> Ints:
    """Positions that keep a long series' look: the least and greatest of each stretch."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    stretches = np.array_split(np.arange(len(values)), _MOST_POINTS // 2)
    return np.unique([(at[values[at].argmin()], at[values[at].argmax()]) for at in stretches])


def series(
    values: Floats,
    ylabel: str,
    *,
    time: Floats | None = None,
    fit: Floats | None = None,
    boundaries: Sequence[int] | Ints = (),
    implementation: str | None = None,
    size: tuple[float, float] = PANEL,
) -> Figure:
    """A series or, in an implementation's colour, a resample.

    `boundaries` are the positions at which blocks begin. Too many to see are left out.
    """
    figure, axes = panel("observation" if time is None else "time", ylabel, size)
    time = np.arange(1.0, len(values) + 1) if time is None else time
    if 0 < len(boundaries) <= _MOST_BOUNDARIES:
        at = np.asarray(boundaries)
        middles = (time[at - 1] + time[at]) / 2
        axes.vlines(middles, 0, 1, GUIDE, lw=0.6, transform=axes.get_xaxis_transform())
    shown = _envelope(values)
    line = colour(implementation) if implementation else INK
    axes.plot(
        time[shown],
        values[shown],
        color=line,
        lw=1,
        label="resample" if implementation else "series",
    )
    if fit is not None:
        axes.plot(time[shown], fit[shown], color=GUIDE, lw=1.4, ls="--", label="fit")
        legend(axes)
    axes.margins(x=0.01)
    return figure
