"""Repeat a recorded R call in Python, and say what differs first and whose fault it is."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import probability
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.migration.recorded_call import RecordedCall
from tsboot_ref.r import draws
from tsboot_ref.r.evaluation import Evaluator
from tsboot_ref.r.scheme import Scheme
from tsboot_ref.r.series import numbers_in
from tsboot_ref.r.vectors import c
from tsboot_ref.streams.r_stream import RStream

# A statistic that is zero in theory, such as the mean of centred data, is only rounding error.
_ROUNDING_ERROR = 1e-14
_VALUES_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Verification:
    """`fault` is None, "statistic" or "resampling".

    `replicate` is the first that differs, counted from 1 as in R, and `resample` is Python's for
    it. `expected` is R's value there, and `actual` is Python's.
    """

    explanation: str
    fault: str | None = None
    replicate: int | None = None
    resample: Any = None
    expected: Floats | None = None
    actual: Floats | None = None

    @property
    def matches(self) -> bool:
        return self.fault is None

    def __bool__(self) -> bool:
        return self.matches

    def __repr__(self) -> str:
        return self.explanation


def verify(
    recording: RecordedCall, statistic: Any, ran_gen: Callable[..., Any] | None, tolerance: float
) -> Verification:
    tolerance = probability("tolerance", tolerance)
    scheme = recording.scheme(ran_gen)
    if recording.ran_gen_source and ran_gen is None and recording.sim != "scramble":
        return _with_source(
            recording, "resampling", "R used a generator. Pass its port as ran_gen."
        )
    evaluator = Evaluator(statistic, scheme.series, recording.args, recording.kwargs)
    with draws.drawing_from(RStream.from_random_seed(recording.random_seed)):
        try:
            return _Replay(recording, scheme, evaluator, tolerance).run()
        except InputError as error:
            if not isinstance(error.__cause__, NotImplementedError):
                raise
            fault = "resampling" if str(error).startswith("ran_gen") else "statistic"
            return _with_source(recording, fault, "A function has not been ported yet.")


class _Replay:
    def __init__(
        self, recording: RecordedCall, scheme: Scheme, evaluator: Evaluator, tolerance: float
    ) -> None:
        self.recording, self.scheme, self.evaluator = recording, scheme, evaluator
        self.tolerance = tolerance
        self.typical = np.median(_magnitudes(recording.t), axis=0)
        largest = _magnitudes(numbers_in(recording.data)).max(initial=0)
        self.noise = _ROUNDING_ERROR * min(1.0, float(largest))

    def run(self) -> Verification:
        recording, scheme = self.recording, self.scheme
        original = None if recording.t0 is None else self._original_difference(recording.t0)
        blocks = scheme.draw_blocks(recording.R)
        for row, resample in enumerate(scheme.resamples(recording.R, blocks)):
            kept = resample.copy() if hasattr(resample, "copy") else resample
            actual = self.evaluator.value(resample, row + 1)
            same_resample = self._same_resample(kept, row)
            if same_resample is False or not self._close(actual, recording.t[row]):
                return self._difference(row, kept, actual, same_resample, original)
        return self._match() if original is None else original

    def _close(self, actual: Floats, expected: Floats) -> bool:
        if actual.shape != expected.shape:  # R fills a whole row with a lone NA
            return actual.size == 1 and bool(np.isnan([*actual, *expected]).all())
        typical = self.typical if self.typical.shape == expected.shape else 0.0
        margin = self.tolerance * np.maximum(_magnitudes(expected), typical) + self.noise
        return bool(np.isclose(actual, expected, rtol=0, atol=margin, equal_nan=True).all())

    def _original_difference(self, expected: Floats) -> "Verification | None":
        actual = self.evaluator.value(self.scheme.series.original(), 0)
        if self._close(actual, expected):
            return None
        text = f"On the original series R gives {_brief(expected)} and Python {_brief(actual)}."
        found = _with_source(self.recording, "statistic", text)
        return replace(found, expected=expected, actual=actual)

    def _same_resample(self, resample: Any, row: int) -> bool | None:
        """None when R's resamples were not seen: they were saved, or made in other processes."""
        if self.recording.fingerprints is None:
            return None
        size, weighted, scale = self.recording.fingerprints[row]
        values = np.nan_to_num(_flat(resample), nan=0, posinf=0, neginf=0)
        distance = abs(values @ np.sin(np.arange(1, len(values) + 1)) - weighted)
        return bool(len(values) == size and distance <= self.tolerance * scale)

    def _difference(
        self,
        row: int,
        resample: Any,
        actual: Floats,
        same_resample: bool | None,
        original: Verification | None,
    ) -> Verification:
        recording, expected = self.recording, self.recording.t[row]
        lines = [
            f"Replicate {row + 1} of {recording.R} is the first that differs: R gives "
            f"{_brief(expected)} and Python {_brief(actual)}.",
            f"Python's resample is {_brief(_flat(resample))}.",
        ]
        if same_resample is None:
            generated = recording.ran_gen_source is not None and original is None
            fault = "resampling" if generated else "statistic"
            lines.append("R's resamples were not recorded, so the fault is inferred.")
        else:
            fault = "statistic" if same_resample or original is not None else "resampling"
            first = recording.first_resample if row == 0 else None
            other = "differs" if first is None else f"is {_brief(first)}"
            lines.append(f"R's resample {'is the same' if same_resample else other}.")
        if original is not None:
            lines.append("The statistic differs on the original series too.")
        lines += _hints(recording, fault, len(_flat(resample)), actual, expected)
        found = _with_source(recording, fault, "\n".join(lines))
        return replace(
            found, replicate=row + 1, resample=resample, expected=expected, actual=actual
        )

    def _match(self) -> Verification:
        recording = self.recording
        text = f"{recording.name} matches R in all {recording.R} replicates."
        after = recording.random_seed_after
        if after is not None and not np.array_equal(after, draws.random_seed()):
            text += " But the stream ends elsewhere than R's, so later draws will differ."
        return Verification(text)


def _hints(
    recording: RecordedCall, fault: str, n: int, actual: Floats, expected: Floats
) -> list[str]:
    hints = []
    if fault == "statistic" and _divides_by_n(actual, expected, (n, recording.n_sim)):
        hints.append(
            "That is the divisor: numpy's std and var divide by n, and R's sd and var by n - 1. "
            "Pass ddof=1, or use r.sd and r.var."
        )
    if recording.parallel:
        hints.append(
            "R ran in parallel. What is drawn in its workers cannot be repeated; capture it with "
            'parallel = "no".'
        )
    elif fault == "resampling" and {"xts", "zoo"} & set(recording.data_class):
        hints.append("zoo and xts may sort a resample into time order. Give tsboot coredata(x).")
    elif fault == "resampling":
        hints.append(
            "The port must draw what R draws, in the same order, with r.sample, r.rnorm and so "
            "on. R evaluates an argument when it is first used, not when it is passed."
        )
    return hints


def _divides_by_n(actual: Floats, expected: Floats, sizes: tuple[float, ...]) -> bool:
    if actual.shape != expected.shape:
        return False
    ratios = [((n - 1) / n) ** power for n in sizes if n > 1 for power in (0.5, 1)]
    return any(
        (np.abs(actual - ratio * expected) < 1e-12 * np.abs(expected)).any() for ratio in ratios
    )


def _with_source(recording: RecordedCall, fault: str, text: str) -> Verification:
    lines = [f"{recording.name} differs from R, and the {fault} is at fault.", text]
    sources = {"statistic": recording.statistic_source, "generator": recording.ran_gen_source}
    for role, source in sources.items():
        if source is not None:
            lines += [f"The {role}, in R:", textwrap.indent(source, "    ")]
    return Verification("\n".join(lines), fault)


def _flat(resample: Any) -> Floats:
    """A resample's numbers in R's order. A generator may return a list or dict of series."""
    is_list = isinstance(resample, Mapping | list | tuple)
    return c(resample if is_list else numbers_in(resample))


def _magnitudes(values: Floats) -> Floats:
    return np.where(np.isfinite(values), np.abs(values), 0.0)


def _brief(values: Floats) -> str:
    shown = ", ".join(f"{value:.12g}" for value in values[:_VALUES_SHOWN])
    if len(values) > _VALUES_SHOWN:
        return f"({shown}, ...; {len(values)} values)"
    return shown if len(values) == 1 else f"({shown})"
