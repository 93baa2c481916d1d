"""The report of a coverage study."""

import math
from typing import Any

import pandas as pd

from tsboot_ref.report import study_comparisons, study_figures
from tsboot_ref.report.page import number, render
from tsboot_ref.report.study_text import (
    Table,
    amount,
    cell_name,
    counted,
    level_name,
    percent,
    score,
    varying,
    with_error,
)
from tsboot_ref.studies import StudyResult
from tsboot_ref.studies.comparisons import ALPHA, LABELS, MARGIN

# A study of at most this many cells is shown unfolded.
_FEW_CELLS = 24
_MOST_CELLS, _MOST_CAUSES = 3000, 5


def study_report(result: StudyResult, command: str = "tsboot_ref.studies.run_study(study)") -> str:
    """One self-contained HTML page. `command` is shown as the way to make it again."""
    level, manifest = result.settings["level"], result.manifest
    table = result.table.join(result.cells[["family", "basis"]])
    published, paired = result.replication, result.paired
    if published:
        table["z"] = published.cells["z"]
    return render(
        "study.html",
        study=result.settings,
        nominal=f"{100 * level:g}%",
        alpha=ALPHA,
        margin=f"{100 * MARGIN:g}",
        counted=counted,
        cells=len(table),
        unfolded=len(table) <= _FEW_CELLS,
        headline=_headline(table, level),
        published=published and study_comparisons.publication(published, manifest["published"]),
        backends=None if paired is None else study_comparisons.backends(paired),
        troubles=_troubles(table),
        overview=_overview(table),
        along_n=study_figures.along_n(table, level),
        along_block_length=study_figures.along_block_length(table, level),
        zip_plots=study_figures.zip_plots(result),
        details=_details(table.head(_MOST_CELLS)),
        left_out=max(0, len(table) - _MOST_CELLS),
        truths=_truths(table, manifest["processes"]),
        command=command,
        settings=_settings(result),
        versions=manifest["versions"],
    )


def _headline(table: pd.DataFrame, level: float) -> dict[str, Any] | None:
    table = table.dropna(subset=["coverage"])
    if table.empty:
        return None
    error = (level * (1 - level) / (table["series"] - table["failed"])) ** 0.5
    distance = (table["coverage"] - level) / error
    lowest = table.loc[table["coverage"].idxmin()]
    return {
        "lowest": percent(lowest["coverage"]),
        "highest": percent(table["coverage"].max()),
        "lowest_cell": cell_name(lowest, varying(table, LABELS)),
        "below": int((distance < -2).sum()),
        "above": int((distance > 2).sum()),
        "error": percent(math.sqrt(level * (1 - level) / table["series"].max()), 2),
    }


def _troubles(table: pd.DataFrame) -> list[str]:
    """Failures and warnings, the worst first, and once for all cells that share them."""
    factors = varying(table, LABELS) or ["method"]
    lines = []
    for count, note, verb in (
        ("failed", "failure", "gave no interval and are left out"),
        ("warned", "warning", "raised a warning"),
    ):
        troubled = table[table[count] > 0].sort_values(count, ascending=False, kind="stable")
        causes = troubled[note].str.replace(r"[\d.]+", "", regex=True)  # alike but for figures
        for _, cells in list(troubled.groupby(causes, sort=False))[:_MOST_CAUSES]:
            cell = cells.iloc[0]
            alike = f" (the most of {len(cells):,} such cells)" if len(cells) > 1 else ""
            lines.append(
                f"In the cell {cell_name(cell, factors)}{alike}, {cell[count]:,} of "
                f"{cell['series']:,} series {verb}; for example: {cell[note]}"
            )
        if causes.nunique() > _MOST_CAUSES:
            lines.append(f"The column {count} of coverage.csv counts them for all cells.")
    if (spoiled := table["failed_reps"] > 0).any():
        lines.append(
            f"In {counted(int(spoiled.sum()), 'cell')}, some replicates failed or were not finite "
            f"(at most {table['failed_reps'].max():,} in a cell). Their intervals rest on the rest."
        )
    return lines


def _overview(table: pd.DataFrame) -> Table:
    """Mean coverage of each statistic and interval, at each n."""
    means = table.groupby(["statistic", "interval", "n"], sort=False)["coverage"].mean()
    lengths = sorted(table["n"].unique())
    rows = [
        [*key, *(percent(means[*key, n]) for n in lengths), percent(cells["coverage"].min())]
        for key, cells in table.groupby(["statistic", "interval"], sort=False)
    ]
    header = ["statistic", "interval", *(level_name("n", n) for n in lengths), "lowest cell"]
    return Table(header, rows[:_MOST_CELLS], 2)


def _details(table: pd.DataFrame) -> dict[str, Table]:
    """A table of cells for each statistic and process."""
    factors = ["n", "method", "interval", *varying(table, ["backend"])]
    beside = ["published", "z"] if "z" in table else []
    header = [*factors, "coverage", *beside, "miss low", "miss high", "width", "SE bias", "failed"]
    details = {}
    for (statistic, process), cells in table.groupby(["statistic", "process"], sort=False):
        rows = [_detail(cell, factors, 2 if beside else 1) for cell in cells.to_dict("records")]
        details[f"{statistic} of {process}"] = Table(header, rows, len(factors))
    return details


def _detail(cell: dict[str, Any], factors: list[str], digits: int) -> list[str]:
    labels = [f"{cell[f]:,}" if f == "n" else level_name(f, cell[f]) for f in factors]
    return [
        *labels,
        with_error(cell["coverage"], cell["mcse"], digits),
        *([percent(cell["published"], digits), score(cell["z"])] if "z" in cell else []),
        with_error(cell["miss_low"], cell["miss_low_mcse"]),
        with_error(cell["miss_high"], cell["miss_high_mcse"]),
        amount(cell["width"], cell["width_mcse"]),
        with_error(cell["se_bias"], cell["se_bias_mcse"], sign="+"),
        f"{cell['failed']:,}",
    ]


def _truths(table: pd.DataFrame, specs: dict[str, str]) -> Table:
    rows = []
    for process, cells in table.drop_duplicates(["process", "statistic"]).groupby(
        "process", sort=False
    ):
        name = process if specs[process] == process else f"{process}: {specs[process]}"
        for basis, alike in cells.groupby("basis", sort=False):
            values = (f"{cell.statistic} {number(cell.truth, 6)}" for cell in alike.itertuples())
            rows.append([name, ", ".join(values), basis])
    return Table(["process", "true values", "source"], rows, 3)


def _settings(result: StudyResult) -> dict[str, str]:
    settings = result.settings
    listed = {
        name: ", ".join(map(str, result.table[column].unique()))
        for name, column in (("n", "n"), ("methods", "method"), ("backends", "backend"))
    }
    return listed | {
        "seed": str(settings["seed"]),
        "series a cell": f"{settings['series']:,}",
        "replicates": f"{settings['reps']:,}",
        "convention": f"{settings['convention']}; BCa's jackknife deletes one "
        f"{settings['jackknife']} at a time",
    }
