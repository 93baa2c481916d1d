"""A finished study. All of it is read from the store, whether just computed or long ago."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike, json_text, read_document, spreadsheet_text, write_files
from tsboot_ref.base.provenance import versions
from tsboot_ref.studies import comparisons, summary
from tsboot_ref.studies.comparisons import LABELS
from tsboot_ref.studies.layout import Cell
from tsboot_ref.studies.store import FORMAT, Columns, Store
from tsboot_ref.studies.study import Study

if TYPE_CHECKING:
    import pandas as pd

_SETTINGS = ("title", "seed", "series", "reps", "level", "convention", "jackknife")


def manifest(study: Study, cells: list[Cell]) -> dict[str, Any]:
    """The content of `study.json`: the settings, and where in the store each cell is."""
    published = study.published and {
        "source": study.published.source,
        "note": study.published.note,
        "series": study.published.series,
        "rows": len(study.published.rows),
    }
    return {
        "format": FORMAT,
        "settings": {name: getattr(study, name) for name in _SETTINGS},
        "processes": {process.label: process.spec for process in study.processes},
        "published": published,
        "versions": versions(),
        "cells": cells,
    }


def open_study(folder: PathLike) -> "StudyResult":
    """Open the study that last finished in a folder. Nothing is simulated again.

    Parameters
    ----------
    folder : str or path
        The folder that was given to `run_study`, or to the command as ``--out``.

    Returns
    -------
    StudyResult
        The same results as the run gave.

    Examples
    --------
    >>> import tempfile
    >>> from tsboot_ref.studies import Arma, Study, open_study, run_study
    >>> study = Study(processes=Arma(ar=[0.4]), n=[50, 100], methods="circular:5", series=20)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ran = run_study(study, folder, workers=1)
    ...     open_study(folder).table.equals(ran.table)
    True
    """
    path = Path(folder, "study.json")
    document = read_document(path, "study record", FORMAT)
    if not {"settings", "processes", "published", "versions", "cells"} <= document.keys():
        raise InputError(f"{path} is not a study record. Run the study again.")
    return StudyResult(document, Store(folder))


class StudyResult:
    """The results of a coverage study, as `run_study` and `open_study` return them.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each cell, with the columns of ``coverage.csv``.
    settings : dict
        The settings that all cells share, such as the seed and the level.
    computed, reused : int
        How many bootstraps this run computed, and how many it found in the folder.

    Examples
    --------
    >>> from tsboot_ref.studies import Arma, Study, run_study
    >>> study = Study(processes=Arma(ar=[0.4]), n=[50, 100], methods="circular:5", series=20)
    >>> result = run_study(study, workers=1)
    >>> len(result.table), len(result.rows(0)), result.computed
    (2, 20, 40)
    """

    def __init__(
        self, manifest: dict[str, Any], store: Store, computed: int = 0, reused: int = 0
    ) -> None:
        import pandas as pd

        self.manifest, self._store = manifest, store
        self.computed, self.reused = computed, reused
        self.settings: dict[str, Any] = manifest["settings"]
        #: Each cell's labels, its method's `family`, and the `basis` of its true value.
        self.cells = pd.DataFrame(manifest["cells"])
        figures, hits = {}, {}
        for _, cells in self.cells.groupby("group_key", sort=False):
            for cell, rows in zip(cells.itertuples(), self._read(cells), strict=True):
                figures[cell.Index] = summary.summarise(rows, cell.truth)
                hits[cell.Index] = summary.hits(rows, cell.truth)
        self._hits: list[np.ndarray] = [hits[cell] for cell in self.cells.index]
        self.table = self.cells[LABELS].join(pd.DataFrame.from_dict(figures, orient="index"))
        if manifest["published"]:
            self.table["published"] = self.cells["published"].astype(float)

    def _read(self, cells: "pd.DataFrame") -> list[Columns]:
        """The raw rows of cells of one group."""
        keys = list(zip(cells["value_key"], cells["interval"], strict=True))
        columns = self._store.read(cells["group_key"].iloc[0], keys, self.settings["series"])
        return [{name: values[row] for name, values in columns.items()} for row in range(len(keys))]

    def rows(self, cell: int) -> "pd.DataFrame":
        """The raw rows, one a series, of the cell at this index of `table`."""
        import pandas as pd

        if cell not in self.cells.index:
            raise InputError(
                f"cell must be an index of table, below {len(self.cells)}; got {cell}."
            )
        return pd.DataFrame(self._read(self.cells.loc[[cell]])[0])

    @cached_property
    def paired(self) -> "pd.DataFrame | None":
        """Each other backend's coverage less the first's, series by series; None with one."""
        if self.table["backend"].nunique() == 1:
            return None
        return comparisons.paired(self.table, self._hits)

    @cached_property
    def replication(self) -> comparisons.Replication | None:
        """The comparison with the published table, if the study names one."""
        published = self.manifest["published"]
        return published and comparisons.replication(self.table, self._hits, published["series"])

    @property
    def differs(self) -> bool:
        """Whether backends, or this study and the published one, differ by more than chance."""
        if self.replication and self.replication.outcome == "differ":
            return True
        return self.paired is not None and comparisons.overall(self.paired["outcome"]) == "differ"

    def csv(self) -> str:
        """The text of `coverage.csv`."""
        table = self.table.copy()
        if self.replication:
            table["z"] = self.replication.cells["z"]
        for name in ("process", "method", "statistic", "failure", "warning"):
            table[name] = table[name].map(spreadsheet_text)
        return str(table.to_csv(index=False, float_format="%.8g", lineterminator="\n"))

    def save(self) -> None:
        """Write `coverage.csv` and `study.json` beside the store."""
        record = json_text(self.manifest, indent=None)
        write_files(self._store.folder, {"coverage.csv": self.csv(), "study.json": record})

    def __repr__(self) -> str:
        return str(self.table[[*LABELS, "failed", "coverage", "mcse", "width"]])
