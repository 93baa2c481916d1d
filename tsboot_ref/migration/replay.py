"""Make a recorded call again, and show each resample and its statistic to whoever compares them."""

import contextlib
import copy
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.migration.recorded_call import RecordedCall
from tsboot_ref.r import draws
from tsboot_ref.r.evaluation import Evaluator, evaluate
from tsboot_ref.r.ordinary import boot
from tsboot_ref.r.resampling import depends_on_order, in_time_order
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.r.tseries import tsbootstrap
from tsboot_ref.r.workers import Workers
from tsboot_ref.streams.r_stream import LECUYER

#: Takes a replicate's number, 0 for the original series; its resample; and its statistic.
Observer = Callable[[int, Any, Floats], None]


class Stop(BaseException):
    """The observer has seen enough. It is no Exception, so that no statistic is blamed for it."""


class Replay:
    """Draws from the current stream, which the caller has set to the recording's."""

    def __init__(self, recording: RecordedCall, statistic: Any, ran_gen: Any) -> None:
        self.recording, self.statistic, self.ran_gen = recording, statistic, ran_gen
        self.drew_in_unknown_streams = False
        self._blocks: Blocks | None = None

    def run(self, see: Observer) -> None:
        with contextlib.suppress(Stop):
            (self._tsboot if self.recording.resampler == "tsboot" else self._other)(see)

    def _evaluator(self, series: TimeSeries) -> Evaluator:
        return Evaluator(self.statistic, series, self.recording.args, self.recording.kwargs)

    def _watching_stream(self, step: Callable[..., Any], *args: Any) -> Any:
        """Note if `step`, which R gave to a worker with a stream of its own, draws."""
        recording = self.recording
        known = draws.stream().kind == LECUYER and "cl" not in recording.options
        if known or not recording.parallel:
            return step(*args)
        before, result = draws.random_seed(), step(*args)
        self.drew_in_unknown_streams |= not np.array_equal(before, draws.random_seed())
        return result

    def _tsboot(self, see: Observer) -> None:
        recording, scheme = self.recording, self.recording.scheme(self.ran_gen)
        evaluator = self._evaluator(scheme.series)
        if recording.t0 is not None:
            see(0, None, evaluator.value(scheme.series.original(), 0))
        blocks = self._blocks = scheme.draw_blocks(recording.R)
        if blocks is not None and recording.sorts_by_time:
            blocks = in_time_order(blocks)
        resamples = scheme.resamples(recording.R, blocks)

        def replicate(row: int) -> tuple[Any, Floats]:
            resample = next(resamples)
            return copy.copy(resample), evaluator.value(resample, row + 1)

        results = Workers(**recording.options).run(
            lambda row: self._watching_stream(replicate, row), recording.R
        )
        for number, (resample, value) in enumerate(results, 1):
            see(number, resample, value)

    def _other(self, see: Observer) -> None:
        recording, numbers = self.recording, itertools.count()
        is_boot = recording.resampler == "boot"
        statistic = (
            self.statistic if is_boot else self._evaluator(TimeSeries(recording.data)).function
        )

        def watched(*given: Any) -> Floats:
            number = next(numbers)
            resample = given[-1] + 1 if recording.gives_positions else copy.copy(given[-1])
            arguments = (statistic, (*given, *recording.args), recording.kwargs, number)
            value = self._watching_stream(evaluate, *arguments) if number else evaluate(*arguments)
            see(number, resample, value)
            return value

        def generated(*given: Any) -> Any:
            return self._watching_stream(self.ran_gen, *given)

        if is_boot:
            boot(
                recording.data, watched, ran_gen=self.ran_gen and generated, **recording.settings()
            )
        else:
            tsbootstrap(recording.data, statistic=watched, **recording.settings())

    def sorting_matters(self) -> bool:
        """After a run: whether R's sorting of the resamples by date changed the statistic."""
        if self._blocks is None or not self.recording.sorts_by_time:
            return False
        scheme = self.recording.scheme(self.ran_gen)
        return depends_on_order(self._evaluator(scheme.series), scheme, self._blocks)
