"""Figures that explain a diagnosis or the choice of a block length."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.style import GUIDE, PALETTE, legend, panel

_MOST_STEMS = 100


def correlogram(acf: Floats, band: float, marks: Mapping[str, float] | None = None) -> Figure:
    """Autocorrelations from lag 0, the band of white noise, and named lags as dashed lines."""
    figure, axes = panel("lag", "autocorrelation")
    lags = np.arange(1, len(acf))
    axes.axhspan(-band, band, color=GUIDE, alpha=0.2, linewidth=0, label="noise")
    axes.axhline(0, color=GUIDE, linewidth=0.8)
    if len(lags) <= _MOST_STEMS:
        axes.vlines(lags, 0, acf[1:], color=PALETTE[0], linewidth=2)
    else:
        axes.plot(lags, acf[1:], color=PALETTE[0], linewidth=1)
    for (label, lag), colour in zip((marks or {}).items(), PALETTE[1:], strict=False):
        axes.axvline(lag, color=colour, linestyle="--", linewidth=1.2, label=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes)
    return figure


def error_curves(
    lengths: Floats, errors: Mapping[str, Floats], chosen: Mapping[str, float], ylabel: str
) -> Figure:
    """Each named error against the block length, with a dot at the length chosen for it."""
    figure, axes = panel("block length", ylabel)
    for (label, error), colour in zip(errors.items(), PALETTE, strict=False):
        axes.plot(lengths, error, color=colour, label=label)
        axes.plot(chosen[label], np.interp(chosen[label], lengths, error), "o", color=colour)
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    legend(axes)
    return figure
