"""Figures for the worked examples."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.style import INK, PALETTE, legend, panel

_MOST_POINTS = 1000


def scatter(pairs: Floats, labels: tuple[str, str], estimate: tuple[float, float]) -> Figure:
    """Replicates of two values, with lines at their estimates."""
    figure, axes = panel(*labels)
    # As a bitmap, the points weigh a tenth of what they do as shapes.
    axes.plot(*pairs[:_MOST_POINTS].T, ".", ms=3, alpha=0.5, mew=0, rasterized=True)
    axes.axvline(estimate[0], color=INK, lw=0.8)
    axes.axhline(estimate[1], color=INK, lw=0.8)
    figure.set_dpi(160)
    return figure


def ours_and_printed(
    across: Sequence[int], curves: Mapping[str, tuple[Floats, Floats]], labels: tuple[str, str]
) -> Figure:
    """For each name, our values as a solid line and the printed ones as a dashed line."""
    figure, axes = panel(*labels)
    for (name, (ours, printed)), colour in zip(curves.items(), PALETTE, strict=False):
        axes.plot(across, ours, "o-", color=colour, ms=4, label=name)
        axes.plot(across, printed, "s--", color=colour, ms=4, mfc="none")
    axes.set_xticks(across)
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure


def on_one_scale(figures: Sequence[Figure]) -> None:
    """Give one-panel figures the same limits, so that their spreads can be compared by eye."""
    panels = [figure.axes[0] for figure in figures]
    across = [end for axes in panels for end in axes.get_xlim()]
    up = [end for axes in panels for end in axes.get_ylim()]
    for axes in panels:
        axes.set(xlim=(min(across), max(across)), ylim=(min(up), max(up)))
