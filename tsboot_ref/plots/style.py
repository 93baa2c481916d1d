"""One look for every figure. Figures are made without pyplot, so they touch no global state."""

import io
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsboot_ref.plots.fonts import fonts_for

# Okabe and Ito's colour-blind-safe palette.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7A6F00", "#555555")
INK, GUIDE = "#1c2024", "#8b939c"
_COLOURS = {
    "native": PALETTE[0],
    "r": PALETTE[1],
    "arch": PALETTE[2],
    "arch.univariate": PALETTE[2],
    "tsbootstrap": PALETTE[3],
    "tseries": PALETTE[5],
    "forecast": PALETTE[6],
    "neurokit2": PALETTE[7],
    "exact": INK,
}
_NAMES = {"r": "R"}

# One panel a figure: a page lays panels side by side, and stacks them on a phone.
PANEL, WIDE = (4.4, 2.9), (8.0, 2.9)
#: Error bars and bands reach this many standard errors.
Z95 = 1.96


class Panel(Figure):
    """A figure that a notebook shows even when pyplot was never imported."""

    def _repr_svg_(self) -> str:
        return svg(self)

    def draw(self, renderer: Any) -> None:
        with fonts_for(self):
            super().draw(renderer)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Any:
        with fonts_for(self):
            return super().get_tightbbox(*arguments, **options)


def colour(implementation: str) -> str:
    """The same colour for an implementation in every figure; a user's sampler gets a fourth."""
    return _COLOURS.get(implementation, PALETTE[3])


def display_name(implementation: str) -> str:
    return _NAMES.get(implementation, implementation)


def plain(text: object) -> str:
    """A user's text as a label: dollar signs must not start matplotlib's maths."""
    return str(text).replace("$", r"\$")


def dress(axes: Axes, xlabel: str, ylabel: str) -> Axes:
    """Label `axes` and give them the house style."""
    axes.set_prop_cycle(color=PALETTE)
    axes.set_xlabel(plain(xlabel), fontsize=10, color=INK)
    axes.set_ylabel(plain(ylabel), fontsize=10, color=INK)
    axes.tick_params(labelsize=9, color=GUIDE, labelcolor=INK)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GUIDE)
    return axes


def panel(xlabel: str, ylabel: str, size: tuple[float, float] = PANEL) -> tuple[Figure, Axes]:
    """A new figure with one pair of labelled axes."""
    figure = Panel(figsize=size, layout="constrained")
    return figure, dress(figure.add_subplot(), xlabel, ylabel)


def legend(axes: Axes, columns: int = 4) -> None:
    """A legend above the axes, where it hides no data."""
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize=9,
        borderaxespad=0.1,
        columnspacing=1.0,
        handlelength=1.4,
        handletextpad=0.5,
    )


def with_fixed_margins(figure: Figure) -> Figure:
    """A panel with at most one row of legend, laid out by rule, since measuring is slow."""
    (axes,) = figure.axes
    labels = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    left = 28 + 5.8 * max(map(len, labels), default=0)  # in points
    width, height = 72 * figure.get_size_inches()
    figure.set_layout_engine(None)
    figure.subplots_adjust(left / width, 36 / height, 1 - 12 / width, 1 - 22 / height)
    return figure


def svg(figure: Figure) -> str:
    """The figure as SVG, with text kept as text and nothing that varies between runs."""
    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "tsboot-ref"}):
        figure.savefig(
            buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    text = buffer.getvalue()
    return text[text.index("<svg") :]
