"""What the commands share: exit statuses, and messages and progress on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from enum import IntEnum

from tsboot_ref.base.shell import shell_line

_SECONDS_BETWEEN_LINES = 5.0


class Exit(IntEnum):
    OK = 0
    DIFFERS = 1
    BAD_INPUT = 2
    PEER_FAILED = 3
    INCONCLUSIVE = 4


def notice(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def command_line(*words: object) -> str:
    """A `tsboot-ref` command that a shell reads back word for word."""
    return shell_line("tsboot-ref", *words)


@contextmanager
def progress() -> Iterator[Callable[[int, int, str], None]]:
    """Yield `advance(done, total, label)`: a bar on a terminal, and occasional lines in a log."""
    if not sys.stderr.isatty():
        yield _ProgressLines().advance
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    label_column = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(), TimeRemainingColumn(), TextColumn("left"), label_column)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda done, total, label: bar.update(
            task, completed=done, total=total, description=label
        )


class _ProgressLines:
    def __init__(self) -> None:
        self.first: tuple[float, int] | None = None
        self.printed, self.done = float("-inf"), 0

    def advance(self, done: int, total: int, label: str) -> None:
        now = time.monotonic()
        if self.first is None or done < self.done:  # a new stage counts from the start again
            self.first = now, done  # resumed work does not count towards the rate
        self.done = done
        if done < total and now - self.printed < _SECONDS_BETWEEN_LINES:
            return
        self.printed = now
        started, done_before = self.first
        left = ""
        if done_before < done < total:
            seconds = (now - started) * (total - done) / (done - done_before)
            left = f", about {timedelta(seconds=round(seconds))} left"
        notice(f"[{done}/{total}] {label}{left}")
