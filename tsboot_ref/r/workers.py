"""The random streams of R's parallel workers. The work itself stays in this process."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from tsboot_ref.base.arguments import choice, whole_number
from tsboot_ref.r import draws
from tsboot_ref.streams.r_stream import LECUYER, RStream

Value = TypeVar("Value")


@dataclass
class Workers:
    """The `parallel`, `ncpus` and `cl` arguments of `boot` and `tsboot`."""

    parallel: str = "no"
    ncpus: int = 1
    cl: Any = None

    def __post_init__(self) -> None:
        choice("parallel", self.parallel, ("no", "multicore", "snow"))
        self.ncpus = whole_number("ncpus", self.ncpus)

    def run(self, replicate: Callable[[int], Value], reps: int) -> Iterator[Value]:
        """`replicate(0)`, `replicate(1)` and so on, each drawing from the stream of its worker."""
        streams = self._streams(reps)
        if streams is None:
            yield from map(replicate, range(reps))
            return
        for row, stream in enumerate(streams):
            with draws.drawing_from(stream):
                value = replicate(row)
            yield value

    def _streams(self, reps: int) -> list[RStream] | None:
        """A stream for each replicate, or None where R's seed does not decide the workers'."""
        stream = draws.stream()
        if stream.kind != LECUYER or self.ncpus == 1:
            return None
        if self.parallel == "multicore" and reps > 1:
            first, workers = stream.following(), np.arange(reps) % self.ncpus
        elif self.parallel == "snow" and self.cl is None:
            first, workers = stream.copy().switched(LECUYER), _in_runs(reps, self.ncpus)
        else:
            return None
        streams = [first]
        for _ in range(workers.max()):
            streams.append(streams[-1].following())
        return [streams[worker] for worker in workers]


def _in_runs(reps: int, workers: int) -> np.ndarray:
    """The worker of each replicate when a cluster cuts them into runs of nearly equal length."""
    margin = min((reps - 1) / 1000, 0.4 * reps / workers)
    cuts = np.linspace(1 - margin, reps + margin, workers + 1)[1:-1]
    return np.searchsorted(cuts, np.arange(1, reps + 1))
