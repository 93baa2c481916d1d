"""The parts of a study's report that compare: backend with backend, and ours with a publication."""

from typing import Any

import pandas as pd

from tsboot_ref.plots.coverage import against_published, differences, z_scores
from tsboot_ref.plots.style import colour, display_name
from tsboot_ref.report.page import number
from tsboot_ref.report.study_text import Table, cell_name, percent, score, varying, with_error
from tsboot_ref.studies.comparisons import LABELS, MARGIN, Replication, overall

_MOST_LISTED, _MOST_DRAWN, _EXTREMES = 40, 2000, 5
_SEVERITY = {"differ": 0, "inconclusive": 1, "agree": 2}


def backends(paired: pd.DataFrame) -> dict[str, Any]:
    reference = display_name(paired["reference"].iloc[0])
    factors = [*varying(paired, LABELS[:-1]), "backend"]
    worst = paired.assign(rank=paired["outcome"].map(_SEVERITY)).sort_values(["rank", "p_value"])
    rows = [
        [
            cell_name(cell, factors),
            cell["outcome"],
            with_error(cell["difference"], cell["difference_mcse"], 2, "+"),
            f"{cell['discordant']:,} of {cell['pairs']:,}",
            f"{cell['width_ratio']:.3f}",
            number(cell["p_adjusted"], 2),
        ]
        for cell in worst.head(_MOST_LISTED).to_dict("records")
    ]
    header = ["cell", "outcome", "difference", "discordant", "width ratio", "adjusted p"]
    unsettled = paired[paired["outcome"] == "inconclusive"]
    return {
        "outcome": overall(paired["outcome"]),
        "counts": paired["outcome"].value_counts().to_dict(),
        "total": len(paired),
        "reference": reference,
        "others": " and ".join(map(display_name, paired["backend"].unique())),
        "series_needed": _series_needed(unsettled),
        "table": Table(header, rows, 2),
        "figures": [
            _differences(cells.head(_MOST_DRAWN), str(backend), reference)
            for backend, cells in paired.groupby("backend", sort=False)
        ],
    }


def _series_needed(unsettled: pd.DataFrame) -> int:
    """Enough for six standard errors to fit inside the margin, and at least twice as many."""
    wanted = unsettled["pairs"] * ((6 * unsettled["difference_mcse"] / MARGIN) ** 2).clip(lower=2)
    return 100 * int(wanted.max() // 100 + 1) if len(unsettled) else 0


def _differences(cells: pd.DataFrame, backend: str, reference: str) -> tuple[Any, str]:
    name = display_name(backend)
    gaps, errors = cells[["difference", "difference_mcse"]].to_numpy(float).T
    figure = differences(gaps, errors, f"{name} − {reference}, points", colour(backend))
    return figure, f"{name} less {reference} in each cell. About 19 bars in 20 should cross zero."


def publication(replication: Replication, about: dict[str, Any]) -> dict[str, Any]:
    cells, pooled = replication.cells, replication.pooled
    drawn = cells.head(_MOST_DRAWN)
    pairs = {
        str(statistic): (group["published"].to_numpy(), group["coverage"].to_numpy())
        for statistic, group in drawn.groupby("statistic", sort=False)
    }
    extremes = cells.loc[cells["z"].abs().nlargest(_EXTREMES).index]
    factors = varying(cells, LABELS) or ["statistic"]
    shifted = pooled[pooled["outcome"] == "differ"].to_dict("records")
    return about | {
        "outcome": replication.outcome,
        "total": len(cells),
        "differing": int((cells["outcome"] == "differ").sum()),
        "shifted": [cell_name(row, ["statistic", "interval"]) for row in shifted],
        "inside": percent((cells["z"].abs() < 1.96).mean()),
        "spread": f"{replication.spread:.2f}",
        "spread_range": "{:.2f} to {:.2f}".format(*replication.spread_range()),
        "independent": round(replication.independent_cells),
        "typical": percent(cells["difference"].abs().mean(), 2),
        "largest": percent(cells["difference"].abs().max(), 2),
        "figures": [
            (against_published(pairs), "Each point is a cell. All should lie on the diagonal."),
            (
                z_scores(cells["z"].to_numpy()),
                "Differences over their Monte Carlo error. The bars should follow the curve.",
            ),
        ],
        "pooled": _beside_published(pooled, ["statistic", "interval"], "statistic, interval"),
        "extremes": _beside_published(extremes, factors, "cell"),
    }


def _beside_published(table: pd.DataFrame, factors: list[str], heading: str) -> Table:
    rows = [
        [
            cell_name(row, factors),
            percent(row["coverage"], 2),
            percent(row["published"], 2),
            with_error(row["difference"], row["difference_mcse"], 2, "+"),
            score(row["z"]),
            number(row["p_adjusted"], 2),
        ]
        for row in table.to_dict("records")
    ]
    return Table([heading, "ours", "theirs", "difference", "z", "adjusted p"], rows, 1)
