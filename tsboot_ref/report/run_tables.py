"""A run's replicates and resamples as CSV, at full precision and a piece at a time."""

import csv
import io
from collections.abc import Iterable, Iterator

import numpy as np

from tsboot_ref.base.files import spreadsheet_text
from tsboot_ref.base.threads import spans
from tsboot_ref.inference.result import Result

_ROWS_A_PIECE = 2**16


def replicates_csv(result: Result) -> Iterator[str]:
    """One row a replicate, and one column a value of the statistic."""
    table = result.replicates.reshape(result.reps, -1)
    yield _header(["replicate", *(result.labels or [result.statistic.name])])
    for first, count in spans(result.reps, _ROWS_A_PIECE):
        rows = enumerate(table[first : first + count].tolist(), first + 1)
        yield _text([number, *row] for number, row in rows)


def resamples_csv(result: Result) -> Iterator[str]:
    """The resamples behind the replicates, in long form: replicate, time, value."""
    sample, source = result.sample, result.resamples()
    index = sample.like_input(np.zeros((result.length, *sample.values.shape[1:]))).index
    times = index.astype(str).tolist()
    yield _header(["replicate", "time", *(sample.column_names if sample.width > 1 else ["value"])])
    for first, count in spans(result.reps, 1 + _ROWS_A_PIECE // result.length):
        batch = source.values(first, count).reshape(count, result.length, -1).tolist()
        for number, resample in enumerate(batch, first + 1):
            yield _text([number, time, *row] for time, row in zip(times, resample, strict=True))


def _header(names: list[str]) -> str:
    return _text([map(spreadsheet_text, names)])


def _text(rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
