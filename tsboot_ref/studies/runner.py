"""Run a study: find what the store lacks, compute that, and summarise."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike
from tsboot_ref.base.threads import MAX_WORKERS, core_count, spans
from tsboot_ref.studies import workers as pools
from tsboot_ref.studies.chunk import Chunk, Measure
from tsboot_ref.studies.layout import Group, lay_out
from tsboot_ref.studies.result import StudyResult, manifest
from tsboot_ref.studies.store import CellKey, Store
from tsboot_ref.studies.study import Study

Progress = Callable[[int, int, str], None]


def run_study(
    study: Study,
    out: PathLike | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> StudyResult:
    """Run a coverage study, or finish one that was interrupted.

    Parameters
    ----------
    study : Study
        What to run. `read_study` makes one from a file.
    out : str or path, optional
        The folder for the raw results and ``coverage.csv``. Whatever it already holds of this study
        is reused. By default nothing is kept.
    workers : int, optional
        The number of processes, by default one for each core. It never changes the result.
    scheduler : str, optional
        The address of a Dask cluster, to use instead of this machine's cores.
    progress : callable, optional
        ``progress(done, total, label)`` is called as the work goes on. It counts bootstraps.

    Returns
    -------
    StudyResult
        The coverage of each cell, and the raw rows behind it.

    Examples
    --------
    >>> from tsboot_ref.studies import Arma, Study, run_study
    >>> study = Study(processes=Arma(ar=[0.4]), n=[50, 100], methods="circular:5", series=20)
    >>> run_study(study, workers=1).table["series"].tolist()
    [20, 20]
    """
    if not isinstance(study, Study):
        raise InputError(f"study must be a Study; got {study!r:.60}. For a file, use read_study.")
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers.")
    processes = (
        core_count() if workers is None else whole_number("workers", workers, 1, MAX_WORKERS)
    )
    groups, cells = lay_out(study)
    store = Store(out)
    store.require_writable()
    chunks = _interleaved([list(_missing(group, store, study.series)) for group in groups])
    tally = _Tally(store, len(groups) * study.series, chunks, progress)
    if chunks and scheduler is not None:
        pools.run_on_cluster(chunks, tally.deliver, scheduler)
    elif min(processes, len(chunks)) > 1 and pools.may_start_processes():
        pools.run_on_processes(chunks, tally.deliver, min(processes, len(chunks)))
    else:
        pools.run_here(chunks, tally.deliver)
    result = StudyResult(manifest(study, cells), store, tally.computed, tally.reused)
    if out is not None:
        result.save()
    return result


class _Tally:
    """Stores each chunk as it arrives, and reports progress."""

    def __init__(
        self, store: Store, total: int, chunks: list[Chunk], progress: Progress | None
    ) -> None:
        self.store, self.total, self.progress = store, total, progress
        self.computed, self.reused = 0, total - sum(chunk.count for chunk in chunks)

    def deliver(self, chunk: Chunk, content: bytes) -> None:
        self.store.add(chunk, content)
        self.computed += chunk.count
        if self.progress:  # first called after a chunk, so start-up does not count as pace
            self.progress(self.reused + self.computed, self.total, "series bootstrapped")


def _missing(group: Group, store: Store, series: int) -> Iterator[Chunk]:
    """Chunks for just the series, statistics and intervals that are not yet stored."""
    cells = [(key, kind) for m in group.measures for key in m.keys for kind in m.intervals]
    lacking = ~store.finished(group.key, cells, series)
    for start, size in spans(series, group.chunk_size):
        window = lacking[:, start : start + size]
        if (numbers := np.flatnonzero(window.any(axis=0))).size:
            wanted = {cell for cell, row in zip(cells, window, strict=True) if row.any()}
            narrowed = (_narrowed(measure, wanted) for measure in group.measures)
            measures = tuple(measure for measure in narrowed if measure.intervals)
            first, last = start + int(numbers[0]), start + int(numbers[-1])
            yield Chunk(group.key, group.recipe, measures, first, last - first + 1)


def _narrowed(measure: Measure, wanted: set[CellKey]) -> Measure:
    kinds = [k for k in measure.intervals if any((key, k) in wanted for key in measure.keys)]
    return replace(measure, intervals=tuple(kinds))


def _interleaved(by_group: list[list[Chunk]]) -> list[Chunk]:
    """All groups advance together, so that the pace so far foretells the time left."""
    placed = [(i / len(chunks), chunk) for chunks in by_group for i, chunk in enumerate(chunks)]
    return [chunk for _, chunk in sorted(placed, key=lambda pair: pair[0])]
