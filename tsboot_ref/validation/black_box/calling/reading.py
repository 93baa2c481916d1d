"""Find the resamples in whatever a function returned."""

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.validation.black_box.calling.functions import Outcome

RECORDED, WHOLE = "recorded", "whole"
_AXES = COUNT, TIME, COLUMN = "count", "time", "column"
_MOST_PARTS = 6


class Unreadable(Exception):
    """The message says what there was, in place of resamples."""


@dataclass(frozen=True)
class Reading:
    """Where the resamples are: `WHOLE`, `RECORDED`, or (key,) for a part; and along which axes."""

    where: str | tuple[Any]
    axes: tuple[str, ...]
    are_indices: bool = False

    def words(self, first_index: int) -> str:
        kind = f"indices from {first_index}" if self.are_indices else "values"
        if self.where == RECORDED:
            return f"what it gave the statistic was read as {kind}"
        source = "its result" if self.where == WHOLE else f"item {self.where[0]!r} of its result"
        if self.where == (0,):
            source = "the first item of its result"
        if COUNT not in self.axes:
            return f"{source} was read as the {kind} of one resample"
        layout = "row" if self.axes.index(COUNT) < self.axes.index(TIME) else "column"
        return f"{source} was read as {kind}, one resample a {layout}"


def _numbers(thing: Any) -> np.ndarray:
    try:
        array = np.asarray(thing)
        if array.dtype.kind in "biufO" and array.ndim:
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise Unreadable(" ".join(f"{thing!r:.60}".split()))


def _first_of(item: Any) -> Any:
    while isinstance(item, tuple) and item and not np.isscalar(item[0]):
        item = item[0]
    return item


def _arrays(thing: Any) -> list[np.ndarray]:
    """One array, or one for each item where their lengths differ; each with no axis of 1."""
    if isinstance(thing, Mapping):
        thing = list(thing.values())
    if not isinstance(thing, list | tuple) or not thing or np.isscalar(thing[0]):
        return [_numbers(thing).squeeze()]
    items = [_numbers(_first_of(item)).squeeze() for item in thing]
    return [np.stack(items).squeeze()] if len({i.shape for i in items}) == 1 else items


def _only_resamples(records: list[Any], sample: Sample, count: int | None) -> list[Any]:
    """Without the calls for the estimate and for a jackknife, and without repeated calls."""
    if len(records) == count:
        return records
    series = sample.values.squeeze()
    records = [np.squeeze(record) for record in records]
    records = [record for record in records if not _is_deletion(record, series)]
    is_series = np.array([np.array_equal(record, series) for record in records], bool)
    if is_series.mean() < 0.25 if len(records) > 1 else True:
        is_series[2:-2] = False  # a resample may be the series by chance
    kept = [record for record, drop in zip(records, is_series, strict=True) if not drop]
    if len(kept) % 2 == 0 and all(map(np.array_equal, kept[::2], kept[1::2])):
        return kept[::2] if len(kept) != count else kept
    return records[-count:] if count and len(kept) < count <= len(records) else kept


def _is_deletion(record: np.ndarray, series: Floats) -> bool:
    """Whether it is the series with one stretch left out."""
    size = len(record) if record.ndim == series.ndim and record.shape[1:] == series.shape[1:] else 0
    if not 0 < size < len(series):
        return False
    front, back = (
        (record != part).reshape(size, -1).any(axis=1) for part in (series[:size], series[-size:])
    )
    return not back[front.argmax() if front.any() else size :].any()


def _found(outcome: Outcome, where: Any, sample: Sample, count: int | None) -> list[np.ndarray]:
    if where == RECORDED:
        return _arrays(_only_resamples(outcome.recorded, sample, count))
    try:
        return _arrays(outcome.returned if where == WHOLE else outcome.returned[where[0]])
    except (TypeError, IndexError, KeyError):
        raise Unreadable(summary(outcome)) from None


def summary(outcome: Outcome) -> str:
    """What a call returned, in a few words."""
    try:
        arrays = _arrays(outcome.returned)
    except Unreadable:
        words = " ".join(f"{outcome.returned!r:.60}".split())
    else:
        shapes = " and ".join(str(array.shape) for array in arrays[:3])
        words = f"shape{'s' * (len(arrays) > 1)} {shapes}"
    calls = len(outcome.recorded)
    return words + f", after {calls} calls of the statistic" * bool(calls)


def batches(reading: Reading, outcome: Outcome, sample: Sample, count: int | None) -> list[Floats]:
    """Arrays of shape (resamples, time[, columns]), `count` resamples in all if that is given."""
    arrays, axes = _found(outcome, reading.where, sample, count), reading.axes
    if len(arrays) > 1 or arrays[0].ndim < len(axes):  # separate resamples, or a lone one
        axes = tuple(axis for axis in axes if axis != COUNT)
    order = [axes.index(axis) for axis in _AXES if axis in axes]
    if any(array.ndim != len(axes) for array in arrays):
        raise Unreadable(summary(outcome))
    found = [a.transpose(order) if COUNT in axes else a.transpose(order)[None] for a in arrays]
    if count not in (None, sum(map(len, found))) or (
        COLUMN in axes and any(batch.shape[2] != sample.width for batch in found)
    ):
        raise Unreadable(summary(outcome))
    return found


def _places(outcome: Outcome, count: int | None) -> list[Any]:
    returned = outcome.returned
    keys: Collection[Any] = returned if isinstance(returned, Mapping) else ()
    if isinstance(returned, list | tuple):
        keys = range(len(returned))
    parts = [(key,) for key in itertools.islice(keys, _MOST_PARTS)]
    # With no count to go by, (resample, indices) must not pass for two resamples.
    is_record = count is None and 0 < len(keys) <= (
        2 if isinstance(returned, list) else _MOST_PARTS
    )
    if outcome.recorded:
        return [RECORDED]
    return [*parts, WHOLE] if is_record else [WHOLE, *parts]


def is_about(length: float, n: int) -> bool:
    """Whole blocks only can halve a resample, and uncut ones can treble it."""
    return n / 2 <= length <= 3 * n


def lengths(found: list[Floats]) -> np.ndarray:
    return np.repeat([batch.shape[1] for batch in found], [len(batch) for batch in found])


def readings(outcome: Outcome, sample: Sample, count: int | None) -> Iterator[Reading]:
    """Each way to find resamples of about the series' length; those of just that length first."""
    shapes = [(TIME,), (COUNT, TIME), (TIME, COUNT)]
    if sample.width > 1:
        shapes = [(TIME, COLUMN), (COLUMN, TIME), *itertools.permutations(_AXES), *shapes]
    for where in _places(outcome, count):
        misfits = {}
        for axes in shapes:
            reading = Reading(where, axes)
            try:
                found = batches(reading, outcome, sample, count)
            except Unreadable:
                continue
            if is_about(length := float(np.median(lengths(found))), sample.n):
                is_lone = sum(map(len, found)) == 1
                misfits[reading] = length != sample.n, is_lone == (COUNT in axes)
        yield from sorted(misfits, key=misfits.__getitem__)
