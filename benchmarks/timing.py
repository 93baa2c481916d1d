"""What the benchmarks share: paired timing, and a table that shows a miss as a miss."""

import math
import time
from collections.abc import Callable

Work = Callable[[], object]


def best_seconds(*works: Work, budget: float = 1.5) -> list[float]:
    """The least time of each, warm. They take turns, so that a busy moment slows all alike."""
    for work in works:
        work()
    best, rounds, started = [math.inf] * len(works), 0, time.perf_counter()
    while rounds < 3 or time.perf_counter() - started < budget:
        for at, work in enumerate(works):
            spent = 0.0
            while spent < 0.05:  # quick work is repeated, so that it finds its caches warm
                before = time.perf_counter()
                work()
                took = time.perf_counter() - before
                best[at], spent = min(best[at], took), spent + took
        rounds += 1
    return best


class Scoreboard:
    """Prints Markdown rows, and remembers whether any target was missed or skipped."""

    def __init__(self, *header: str) -> None:
        self.all_met = True
        self._print(*header, "target", "met")
        self._print(*["---"] * (len(header) + 2))

    def _print(self, *cells: str) -> None:
        print("| " + " | ".join(cells) + " |", flush=True)

    def row(
        self, *cells: str, value: float, at_least: float = 0, at_most: float = math.inf
    ) -> None:
        met = at_least <= value <= at_most
        self.all_met &= met
        target = f"≥ {at_least:g}" if at_least else f"≤ {at_most:g}"
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        self._print(
            *cells, shown, target, "skipped" if math.isnan(value) else "yes" if met else "MISS"
        )
