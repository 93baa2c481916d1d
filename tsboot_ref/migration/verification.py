"""Repeat a recorded R call in Python, and say what differs first and whose fault it is."""

import math
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import probability
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.migration.recorded_call import RecordedCall
from tsboot_ref.migration.replay import Replay, Stop
from tsboot_ref.r import draws
from tsboot_ref.r.series import numbers_in
from tsboot_ref.r.values import Frame
from tsboot_ref.r.vectors import c
from tsboot_ref.streams.r_stream import RStream

TOLERANCE = 1e-9
SORTED_BY_TIME = (
    "R sorts each resample of a zoo or xts series by date, which takes its blocks apart. For a "
    "statistic that depends on order the R analysis itself is invalid. In R, give tsboot "
    "coredata(x); in Python, drop sort_by_time."
)
DRAWS_IN_WORKERS = (
    "it draws in parallel workers, whose streams R does not keep. Capture it with "
    'parallel = "no", or after RNGkind("L\'Ecuyer-CMRG") and set.seed, with no cl.'
)

# A statistic that is zero in theory, such as the mean of centred data, is only rounding error.
_ROUNDING_ERROR = 1e-14
# A larger relative difference is never put down to rounding.
_LARGEST_ROUNDING = 1e-3
_VALUES_SHOWN = 6
_WITHOUT_GENERATOR = ("scramble", "ordinary", "balanced", "permutation")
_DIVISOR = (
    "That is the divisor: numpy's std and var divide by n, and R's sd and var by n - 1. "
    "Pass ddof=1, or use r.sd and r.var."
)


@dataclass(frozen=True, eq=False, repr=False)
class Verification:
    """Whether a port gave R's numbers, and if not, what differs first.

    Attributes
    ----------
    matches : bool
    fault : str or None
        "statistic" or "resampling".
    replicate : int or None
        The first that differs, counted from 1 as in R.
    resample, expected, actual
        Python's resample there, R's value, and Python's.
    tolerance_needed : float or None
        A tolerance that would hold, if every difference is as small as rounding.
    missing : str or None
        What the port lacks, if it raised NotImplementedError.
    obstacle : str or None
        Why no port can match, if that turned out to be so.
    invalid_in_r : bool
        Whether R sorted the resamples by date under a statistic that depends on order.

    Examples
    --------
    >>> bool(Verification("call-001 matches R in all 20 replicates."))
    True
    """

    explanation: str
    fault: str | None = None
    replicate: int | None = None
    resample: Any = None
    expected: Floats | None = None
    actual: Floats | None = None
    tolerance_needed: float | None = None
    missing: str | None = None
    obstacle: str | None = None
    invalid_in_r: bool = False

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
    if obstacle := recording.obstacle():
        raise InputError(obstacle)
    if recording.ran_gen_source and ran_gen is None and recording.sim not in _WITHOUT_GENERATOR:
        return _with_source(
            recording, "resampling", "R used a generator. Pass its port as ran_gen."
        )
    with draws.drawing_from(RStream.from_random_seed(recording.random_seed)):
        try:
            return _Comparison(Replay(recording, statistic, ran_gen), tolerance).run()
        except InputError as error:
            if (gap := _gap_behind(error)) is None:
                raise
            fault = "resampling" if str(error).startswith("ran_gen") else "statistic"
            missing = str(gap) or "a function"
            found = _with_source(recording, fault, f"This has not been ported yet: {missing}.")
            return replace(found, missing=missing)


def _gap_behind(error: BaseException | None) -> BaseException | None:
    if error is None or isinstance(error, NotImplementedError):
        return error
    return _gap_behind(error.__cause__)


class _Comparison:
    """`worst` is the largest relative difference so far, and `first` the first too large."""

    def __init__(self, replay: Replay, tolerance: float) -> None:
        self.replay, self.recording, self.tolerance = replay, replay.recording, tolerance
        self.typical = np.median(_magnitudes(self.recording.t), axis=0)
        largest = _magnitudes(_flat(self.recording.data)).max(initial=0)
        self.noise = _ROUNDING_ERROR * min(1.0, float(largest))
        self.worst = 0.0
        self.original: Verification | None = None
        self.first: Verification | None = None

    def run(self) -> Verification:
        self.replay.run(self._see)
        if (found := self.original if self.first is None else self.first) is None:
            return self._match()
        if self.replay.drew_in_unknown_streams:
            text = f"{self.recording.name} cannot be repeated: {DRAWS_IN_WORKERS}"
            return replace(found, explanation=text, fault="resampling", obstacle=DRAWS_IN_WORKERS)
        if self.worst > _LARGEST_ROUNDING or _DIVISOR in found.explanation:
            return found
        needed = 10.0 ** math.ceil(math.log10(self.worst))
        advice = (
            f"No value is off by more than {self.worst:.1e}, so tolerance={needed:.0e} would hold. "
            "Set it only if you know the cause, such as an optimiser or single precision."
        )
        return replace(found, explanation=f"{found.explanation}\n{advice}", tolerance_needed=needed)

    def _see(self, number: int, resample: Any, actual: Floats) -> None:
        """Compare replicate `number`, where 0 is the original series."""
        recording = self.recording
        if number == 0:
            if recording.t0 is not None and not self._holds(self._error(actual, recording.t0)):
                values = f"R gives {_brief(recording.t0)} and Python {_brief(actual)}"
                text = f"On the original series {values}."
                found = _with_source(recording, "statistic", text)
                self.original = replace(found, expected=recording.t0, actual=actual)
            return
        distance = self._distance(resample, number - 1)
        same_resample = None if distance is None else self._holds(distance)
        close = self._holds(self._error(actual, recording.t[number - 1]))
        if self.first is None and (same_resample is False or not close):
            self.first = self._difference(
                number - 1, resample, actual, same_resample, self.original
            )
        if self.first is not None and self.worst > _LARGEST_ROUNDING:
            raise Stop

    def _holds(self, error: float) -> bool:
        self.worst = max(self.worst, error)
        return error <= self.tolerance

    def _error(self, actual: Floats, expected: Floats) -> float:
        """The largest difference, relative to the value or to the statistic's usual size."""
        if actual.shape != expected.shape:  # R fills a whole row with a lone NA
            return 0 if actual.size == 1 and np.isnan([*actual, *expected]).all() else math.inf
        differ = ~np.isclose(actual, expected, rtol=0, atol=self.noise, equal_nan=True)
        typical = self.typical if self.typical.shape == expected.shape else 0.0
        with np.errstate(all="ignore"):
            errors = np.abs(actual - expected) / np.maximum(_magnitudes(expected), typical)
        return float(np.nan_to_num(errors[differ], nan=math.inf).max(initial=0))

    def _distance(self, resample: Any, row: int) -> float | None:
        """None when R's resamples were not seen: they were saved, or made in other processes."""
        if self.recording.fingerprints is None:
            return None
        size, weighted, scale = self.recording.fingerprints[row]
        values = np.nan_to_num(_flat(resample), nan=0, posinf=0, neginf=0)
        distance = abs(values @ np.sin(np.arange(1, len(values) + 1)) - weighted)
        if len(values) != size or (distance and not scale):
            return math.inf
        return float(distance and distance / scale)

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
        if invalid := self.replay.sorting_matters():
            warn(f"{recording.name}: {SORTED_BY_TIME}")
        return Verification(f"{text} {SORTED_BY_TIME}" if invalid else text, invalid_in_r=invalid)


def _hints(
    recording: RecordedCall, fault: str, n: int, actual: Floats, expected: Floats
) -> list[str]:
    hints = []
    if fault == "statistic" and _divides_by_n(actual, expected, (n, recording.n_sim)):
        hints.append(_DIVISOR)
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
    is_list = isinstance(resample, Mapping | list | tuple) and not isinstance(resample, Frame)
    return c(resample if is_list else numbers_in(resample))


def _magnitudes(values: Floats) -> Floats:
    return np.where(np.isfinite(values), np.abs(values), 0.0)


def _brief(values: Floats) -> str:
    shown = ", ".join(f"{value:.12g}" for value in values[:_VALUES_SHOWN])
    if len(values) > _VALUES_SHOWN:
        return f"({shown}, ...; {len(values)} values)"
    return shown if len(values) == 1 else f"({shown})"
