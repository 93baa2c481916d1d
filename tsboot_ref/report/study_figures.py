"""Split a study's cells into panels, of which a reader can take in each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tsboot_ref.plots.coverage import Curve, coverage_curves, zip_plot
from tsboot_ref.plots.style import PALETTE, colour
from tsboot_ref.report.study_text import cell_name, level_name, percent, varying
from tsboot_ref.studies import StudyResult
from tsboot_ref.studies.comparisons import LABELS

_MOST_PANELS, _MOST_PAIRS = 30, 6
Captioned = tuple[Figure, str]


@dataclass(frozen=True)
class Gallery:
    """Panels by statistic. `limited_to` names the values that were picked to keep them few."""

    panels: dict[str, list[Captioned]]
    limited_to: str


def along_n(table: pd.DataFrame, level: float) -> Gallery:
    factors = ["interval", "backend", "method", "process"]
    return _gallery(table, level, "n", "series length n", factors)


def along_block_length(table: pd.DataFrame, level: float) -> Gallery:
    factors = ["interval", "backend", "family", "n", "process"]
    return _gallery(table, level, "block_length", "block length", factors)


def _gallery(table: pd.DataFrame, level: float, x: str, xlabel: str, factors: list[str]) -> Gallery:
    table = table.dropna(subset=[x, "coverage"])
    lines = _line_factors(table, factors)
    facets = ["statistic", *reversed([factor for factor in factors if factor not in lines])]
    table, limited_to = _thinned(table, facets)
    styles = {key: style for style, (key, _) in enumerate(table.groupby(lines, sort=False))}
    panels: dict[str, list[Captioned]] = {}
    for _, cells in table.groupby(facets, sort=False):
        first = cells.iloc[0]
        span = _span(table[table["statistic"] == first["statistic"]], level)
        curves = dict(_curves(cells, x, lines, styles))
        caption = cell_name(first, [f for f in facets if f != "backend" or varying(table, [f])])
        figure = coverage_curves(curves, level, xlabel, span)
        panels.setdefault(first["statistic"], []).append((figure, caption))
    return Gallery(panels, limited_to)


def _line_factors(table: pd.DataFrame, factors: list[str]) -> list[str]:
    """The one or two factors that a legend has room for; the rest get panels."""
    chosen: list[str] = []
    for factor in varying(table, factors):
        room = (len(PALETTE), _MOST_PAIRS, 0)[len(chosen)]
        if table.groupby([*chosen, factor]).ngroups <= room:
            chosen.append(factor)
    return chosen or ["interval"]


def _thinned(table: pd.DataFrame, facets: list[str]) -> tuple[pd.DataFrame, str]:
    """Drop the last values of the last facets until few enough panels remain."""
    limits = []
    for facet in reversed(facets):
        values = list(table[facet].unique())
        kept = len(values)
        while kept > 1 and table.groupby(facets).ngroups > _MOST_PANELS:
            kept -= 1
            table = table[table[facet].isin(values[:kept])]
        if kept < len(values):
            limits.append(" and ".join(level_name(facet, value) for value in values[:kept]))
    return table, "; ".join(limits)


def _span(cells: pd.DataFrame, level: float) -> tuple[float, float]:
    """One vertical range for all panels of a statistic."""
    low = min(level, (cells["coverage"] - 2 * cells["mcse"]).min())
    high = max(level, (cells["coverage"] + 2 * cells["mcse"]).max())
    pad = max(0.005, (high - low) / 20)
    return max(low, 0) - pad, min(high + pad, 1 + pad / 2)


def _curves(
    cells: pd.DataFrame, x: str, lines: list[str], styles: dict[tuple, int]
) -> Iterator[tuple[str, Curve]]:
    for key, line in cells.groupby(lines, sort=False):
        points = line.sort_values(x)[[x, "coverage", "mcse"]].to_numpy(float)
        own_colour = colour(key[0]) if lines == ["backend"] else None
        curve = Curve(points[:, 0], points[:, 1], points[:, 2], styles[key], own_colour)
        yield cell_name(line.iloc[0], lines), curve


def zip_plots(result: StudyResult) -> list[Captioned]:
    """For the cells nearest to the nominal level and furthest from it."""
    level = result.settings["level"]
    distance = np.abs(result.table["coverage"] - level).dropna()
    if distance.empty:
        return []
    chosen = {distance.idxmin(): "Nearest to nominal", distance.idxmax(): "Furthest from nominal"}
    plots = []
    for index, role in chosen.items():
        cell, rows = result.table.loc[index], result.rows(index).dropna(subset=["low"])
        low, high = rows["low"].to_numpy(), rows["high"].to_numpy()
        caption = f"{cell_name(cell, LABELS)}: covers {percent(cell['coverage'])}%."
        figure = zip_plot(low, high, cell["truth"], level, cell["statistic"])
        plots.append((figure, f"{role}. {caption}" if len(chosen) > 1 else caption))
    return plots
