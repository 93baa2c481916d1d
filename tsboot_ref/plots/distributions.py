"""Figures of replicates. Each takes them by implementation, whose name sets the colour."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.style import GUIDE, INK, colour, display_name, legend, panel, plain


def _finite(values: Floats) -> Floats:
    return np.asarray(values[np.isfinite(values)], float)


def _edges(values: Floats) -> Floats:
    low, high = np.quantile(values, [0.0005, 0.9995]) if len(values) else (0.0, 0.0)
    if high - low <= 1e-12 * abs(high):
        margin = 0.01 * abs(high) or 0.5
        low, high = low - margin, high + margin
    return np.linspace(low, high, int(np.clip(np.sqrt(len(values)), 8, 40)) + 1)


def histogram(
    replicates: Mapping[str, Floats],
    xlabel: str,
    estimate: float | None = None,
    interval: tuple[float, float] | None = None,
) -> Figure:
    """Histograms on shared bins, with the estimate and an interval if given."""
    figure, axes = panel(xlabel, "density")
    finite = {name: _finite(values) for name, values in replicates.items()}
    edges = _edges(np.concatenate(list(finite.values())))
    alone = len(finite) == 1
    for name, values in finite.items():
        density = np.histogram(values, edges)[0] / max(len(values), 1) / np.diff(edges)
        label = "replicates" if alone else plain(display_name(name))
        axes.stairs(density, edges, color=colour(name), fill=alone, alpha=0.8, label=label, lw=1.2)
    if estimate is not None:
        axes.axvline(estimate, color=INK, lw=1.2, label="estimate")
    for end, label in zip(interval or (), ("interval", ""), strict=False):
        if np.isfinite(end):
            axes.axvline(end, color=INK, lw=1, ls="--", label=label)
    axes.locator_params(axis="x", nbins=6)
    legend(axes)
    return figure


def _probabilities(count: int) -> Floats:
    from scipy.special import ndtr, ndtri

    reach = ndtri(1 - max(1 / (count + 1), 0.001))
    return np.asarray(ndtr(np.linspace(-reach, reach, 41)))


def qq(replicates: Mapping[str, Floats], label: str) -> Figure:
    """Quantiles of the other implementations against those of the first."""
    (first, base), *others = ((name, _finite(values)) for name, values in replicates.items())
    figure, axes = panel(f"{label}, {display_name(first)}", f"{label}, other")
    probabilities = _probabilities(len(base))
    across = np.quantile(base, probabilities)
    axes.plot(across[[0, -1]], across[[0, -1]], color=GUIDE, lw=1, label="equal")
    for position, (name, values) in enumerate(others):
        up, shown = np.quantile(values, probabilities), plain(display_name(name))
        axes.plot(across, up, "o+x"[position % 3], ms=4, mfc="none", c=colour(name), label=shown)
    axes.locator_params(nbins=6)
    legend(axes)
    return figure


def normal_qq(values: Floats, label: str, implementation: str = "native") -> Figure:
    """Quantiles of replicates against the standard normal's."""
    from scipy.special import ndtri

    figure, axes = panel("standard normal quantile", label)
    values = _finite(values)
    if len(values):
        probabilities = _probabilities(len(values))
        scores = ndtri(probabilities)
        axes.plot(scores, values.mean() + values.std() * scores, color=GUIDE, lw=1)
        axes.plot(scores, np.quantile(values, probabilities), "o", ms=3, c=colour(implementation))
    return figure
