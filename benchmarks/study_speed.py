"""How many times faster than R's `tsboot` the published study runs, on equal cores.

    python benchmarks/study_speed.py [--series 10000] [--workers 2] [--r-series 2]

Our time is all of `run_study`, from an empty folder: starting workers, simulating, every interval,
the store and the summary. R's is that of `tsboot` alone on a few series of each process, n and
block length, with the three statistics in one call, in as many R processes at once as we have
workers. It is scaled to as many series. The exit status is 1 if the ratio is under the target.
"""

import argparse
import dataclasses
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from tsboot_ref.base.threads import core_count
from tsboot_ref.studies import Study, read_study, run_study
from tsboot_ref.studies.rates import method_at

STUDY = Path(__file__).parents[1] / "reports" / "chandy2024" / "study.toml"
TARGET = 300

# Reads lines of phi, n, l, reps and series; prints the seconds for one series of every line.
R_TIMER = """
statistics <- function(x) c(mean(x), sd(x), cor(x[-1], x[-length(x)]))
seconds <- function(phi, n, l, reps, series) {
  xs <- replicate(series, arima.sim(list(ar = phi[phi != 0]), n), simplify = FALSE)
  took <- system.time(for (x in xs) boot::tsboot(as.vector(x), statistics, reps, l, "fixed"))
  (took[["user.self"]] + took[["sys.self"]]) / series
}
invisible(seconds(0.4, 100, 5, 100, 2))  # load and compile before timing
cat(sum(do.call(mapply, c(seconds, unname(read.table(file("stdin")))))))
"""


def r_seconds(study: Study, r_series: int, workers: int) -> float:
    """The time that R would need for the whole study, shared perfectly among its processes."""
    with ThreadPoolExecutor(workers) as threads:
        times = list(threads.map(lambda _: r_seconds_a_series(study, r_series), range(workers)))
    return study.series / sum(1 / seconds for seconds in times)


def r_seconds_a_series(study: Study, r_series: int) -> float:
    """The processor time for one series of every setting."""
    sizes = f"{study.reps} {r_series}"
    lines = [
        f"{sum(process.ar)} {n} {method_at(method, n).used_block_length()} {sizes}\n"
        for process, n, method in product(study.processes, study.n, study.methods)
    ]
    command = ["Rscript", "--vanilla", "-e", R_TIMER]
    answer = subprocess.run(
        command, input="".join(lines), stdout=subprocess.PIPE, text=True, check=True
    )
    return float(answer.stdout)


def our_seconds(study: Study, workers: int) -> float:
    run_study(dataclasses.replace(study, series=2), workers=1)  # fills numba's cache
    started = time.perf_counter()
    run_study(study, workers=workers)
    return time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--series", type=int, default=10_000, help="ours, a cell")
    parser.add_argument("--r-series", type=int, default=2, help="R's, a cell and worker")
    parser.add_argument("--workers", type=int, default=min(2, core_count()))
    options = parser.parse_args()
    if not shutil.which("Rscript"):
        parser.error("R is not on the PATH.")
    study = dataclasses.replace(read_study(STUDY), series=options.series)
    theirs = r_seconds(study, options.r_series, options.workers)
    print(f"{study.series:,} series a cell, workers: {options.workers}")
    print(f"R's tsboot: {theirs / 3600:,.1f} h, scaled up", flush=True)
    ours = our_seconds(study, options.workers)
    print(f"tsboot-ref: {ours:,.0f} s")
    print(f"ratio:      {theirs / ours:,.0f} (target {TARGET})")
    return int(theirs / ours < TARGET)


if __name__ == "__main__":
    sys.exit(main())
