"""Figures that set implementations side by side."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.style import GUIDE, INK, colour, display_name, legend, panel, plain


def _offsets(count: int, spacing: float) -> Floats:
    return spacing * (np.arange(count) - (count - 1) / 2)


def acf_bands(original: Floats, bands: Mapping[str, tuple[Floats, Floats]]) -> Figure:
    """The series' autocorrelations, and each implementation's (centre, half-width) at every lag."""
    figure, axes = panel("lag", "autocorrelation")
    lags = np.arange(1, len(original) + 1)
    axes.axhline(0, color=GUIDE, lw=0.6)
    axes.plot(lags, original, color=INK, lw=1.1, label="series")
    for offset, (name, (centre, reach)) in zip(
        _offsets(len(bands), 0.2), bands.items(), strict=True
    ):
        across = np.repeat(lags + offset, 3)
        up = np.column_stack([centre - reach, centre + reach, np.full(len(lags), np.nan)])
        axes.plot(
            across, up.reshape(-1), color=colour(name), lw=1.2, label=plain(display_name(name))
        )
        axes.plot(lags + offset, centre, "s", ms=2.5, color=colour(name))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes)
    return figure


def coverage_rates(rates: Mapping[str, Mapping[str, tuple[float, float]]], level: float) -> Figure:
    """For each method, each implementation's (coverage, half-width), against the nominal level."""
    figure, axes = panel("coverage", "", (4.6, 1.1 + 0.27 * len(rates)))
    axes.axvline(level, color=INK, lw=1, ls="--")
    names = list(dict.fromkeys(name for row in rates.values() for name in row))
    for offset, name in zip(_offsets(len(names), 0.24), names, strict=True):
        rows = [(at + offset, *row[name]) for at, row in enumerate(rates.values()) if name in row]
        up, across, reach = np.transpose(rows)
        label = display_name(name)
        axes.errorbar(across, up, xerr=reach, fmt="o", ms=3, lw=1, c=colour(name), label=label)
    axes.set_yticks(range(len(rates)), list(rates))
    axes.set_ylim(len(rates) - 0.4, -0.6)
    legend(axes)
    return figure
