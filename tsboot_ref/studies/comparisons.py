"""Differences in coverage, between backends or from a publication, beside Monte Carlo error."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.inference.significance import holm, mcnemar
from tsboot_ref.studies.summary import FAILED, HIT, MISS

if TYPE_CHECKING:
    import pandas as pd

#: Coverages agree only if their difference is known to be smaller than this.
MARGIN = 0.05
LABELS = ["process", "n", "method", "statistic", "interval", "backend"]


def _judged(table: "pd.DataFrame", tests: int) -> "pd.DataFrame":
    """Add each row's outcome, by Holm's rule over `tests` p-values and a simultaneous interval."""
    reach = table["difference"].abs() - ndtri(ALPHA / (2 * tests)) * table["difference_mcse"]
    table = table.assign(p_adjusted=holm(table["p_value"].to_numpy(), tests))
    cases = [table["p_adjusted"] < ALPHA, reach < MARGIN]
    return table.assign(outcome=np.select(cases, ["differ", "agree"], "inconclusive"))


def overall(outcomes: "pd.Series") -> str:
    return next(one for one in ("differ", "inconclusive", "agree") if one in {*outcomes, "agree"})


def paired(table: "pd.DataFrame", hits: list[np.ndarray]) -> "pd.DataFrame | None":
    """Each other backend against the first, on the series for which both gave an interval."""
    import pandas as pd

    rows = []
    for _, cells in table.groupby(LABELS[:-1], sort=False):
        first, *others = cells.index
        rows += [
            table.loc[other, LABELS].to_dict()
            | {"reference": table.at[first, "backend"]}
            | _paired_difference(hits[other], hits[first])
            | {"width_ratio": table.at[other, "width"] / (table.at[first, "width"] or math.nan)}
            for other in others
        ]
    return _judged(pd.DataFrame(rows), len(rows)) if rows else None


def _paired_difference(subject: np.ndarray, reference: np.ndarray) -> dict[str, float]:
    both = (subject != FAILED) & (reference != FAILED)
    pairs = int(both.sum())
    gained = int(np.sum((subject == HIT) & (reference == MISS)))
    lost = int(np.sum((subject == MISS) & (reference == HIT)))
    # Half a pair more in each class (Agresti and Min 2005), so that the error is never zero.
    variance = (gained + lost + 1 - (gained - lost) ** 2 / (pairs + 2)) / (pairs + 2) ** 2
    return {
        "pairs": pairs,
        "discordant": gained + lost,
        "difference": (gained - lost) / pairs if pairs else math.nan,
        "difference_mcse": math.sqrt(variance),
        "p_value": mcnemar(1.0 * (subject[both, None] == HIT), 1.0 * (reference[both] == HIT)),
    }


@dataclass(frozen=True, eq=False)
class Replication:
    """A study beside a published one.

    `cells` compares each cell, and `pooled` the average over each statistic and interval, which
    shows a small shared shift. `spread` is the root mean square of the cells' z-scores, and
    `spread_range` holds it 95% of the time if chance alone is at work. Cells that share their
    series err together, so they count only as `independent_cells`.
    """

    cells: "pd.DataFrame"
    pooled: "pd.DataFrame"
    spread: float
    independent_cells: float

    def spread_range(self, level: float = 0.95) -> tuple[float, float]:
        freedom = self.independent_cells
        low, high = np.sqrt(chdtri(freedom, [(1 + level) / 2, (1 - level) / 2]) / freedom)
        return float(low), float(high)

    @property
    def outcome(self) -> str:
        if self.spread > self.spread_range(1 - ALPHA)[1] or "differ" in {*self.pooled["outcome"]}:
            return "differ"
        return overall(self.cells["outcome"])


def replication(
    table: "pd.DataFrame", hits: list[np.ndarray], their_series: int
) -> Replication | None:
    """Compare the `coverage` and `published` columns, which come from independent series."""
    import pandas as pd

    cells = _unpaired(table.dropna(subset=["published", "coverage"]), their_series)
    if cells.empty:
        return None
    # Both studies' correlations between cells are taken from ours, since theirs are not printed.
    squares = sum(float(np.sum(block**2)) for _, block in _correlations(cells, hits))
    pooled = pd.DataFrame(
        {"statistic": statistic, "interval": interval} | _pooled(group, hits)
        for (statistic, interval), group in cells.groupby(["statistic", "interval"], sort=False)
    )
    tests = len(cells) + len(pooled)
    spread = math.sqrt((cells["z"] ** 2).mean())
    return Replication(
        _judged(cells, tests), _judged(pooled, tests), spread, len(cells) ** 2 / squares
    )


def _unpaired(cells: "pd.DataFrame", theirs: int) -> "pd.DataFrame":
    from scipy.stats import hypergeom

    ours = cells["series"] - cells["failed"]
    our_hits, their_hits = (cells["coverage"] * ours).round(), (cells["published"] * theirs).round()
    both = (our_hits + their_hits + 0.5) / (ours + theirs + 1)
    error = np.sqrt(both * (1 - both) * (1 / ours + 1 / theirs))
    difference = cells["coverage"] - cells["published"]
    law = hypergeom(ours + theirs, our_hits + their_hits, ours)  # Fisher's exact test
    p_value = np.minimum(1, 2 * np.minimum(law.cdf(our_hits), law.sf(our_hits - 1)))
    return cells[[*LABELS, "block_length", "coverage", "published"]].assign(
        difference=difference, difference_mcse=error, z=difference / error, p_value=p_value
    )


def _correlations(
    cells: "pd.DataFrame", hits: list[np.ndarray]
) -> list[tuple["pd.DataFrame", np.ndarray]]:
    """Each set of cells that share their series, with the correlations of their hits."""
    blocks = []
    for _, shared in cells.groupby(["process", "n"], sort=False):
        covered = np.array([hits[cell] == HIT for cell in shared.index], float)
        with np.errstate(invalid="ignore", divide="ignore"):
            block = np.nan_to_num(np.atleast_2d(np.corrcoef(covered)))
        np.fill_diagonal(block, 1.0)
        blocks.append((shared, block))
    return blocks


def _pooled(cells: "pd.DataFrame", hits: list[np.ndarray]) -> dict[str, float]:
    variance = 0.0
    for shared, block in _correlations(cells, hits):
        errors = shared["difference_mcse"].to_numpy()
        variance += errors @ block @ errors
    difference, error = cells["difference"].mean(), math.sqrt(variance) / len(cells)
    return {
        "cells": len(cells),
        "coverage": cells["coverage"].mean(),
        "published": cells["published"].mean(),
        "difference": difference,
        "difference_mcse": error,
        "z": difference / error,
        "p_value": 2 * float(ndtr(-abs(difference) / error)),
    }
