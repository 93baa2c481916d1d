"""The two panels that R draws for a bootstrap result."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from tsboot_ref.base.arrays import Floats
from tsboot_ref.plots.distributions import histogram
from tsboot_ref.plots.style import GUIDE, WIDE, colour, dress


def histogram_and_qq(replicates: Floats, label: str, original: float) -> Figure:
    """The package's histogram, with every replicate against its normal score beside it."""
    figure = histogram({"native": replicates}, label, original if np.isfinite(original) else None)
    figure.set_size_inches(WIDE)
    grid = figure.add_gridspec(1, 2)
    figure.axes[0].set_subplotspec(grid[0])
    axes = dress(figure.add_subplot(grid[1]), "standard normal quantile", label)
    ordered = np.sort(replicates[np.isfinite(replicates)])
    if len(ordered):
        scores = ndtri(np.arange(1, len(ordered) + 1) / (len(ordered) + 1))
        axes.plot(scores, ordered.mean() + ordered.std() * scores, color=GUIDE, lw=1)
        axes.plot(scores, ordered, ".", ms=3, color=colour("native"), rasterized=True)
    return figure
