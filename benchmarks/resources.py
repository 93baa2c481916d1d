"""Memory, scaling, import time and Ctrl-C. The exit status is 1 on a miss."""

import signal
import subprocess
import sys
import time

import numpy as np
from timing import Scoreboard, Work, best_seconds

import tsboot_ref as tb

# The baseline is the bare import, so loading numpy, numba and the kernels counts against us.
PEAK = """
import tsboot_ref as tb

def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024

before = peak()
import numpy as np
x = np.random.default_rng(1).normal(size=1_000_000)
tb.bootstrap(x, "{statistic}", tb.Stationary(20), reps=10_000, seed=1).conf_int()
print((peak() - before) / 1e6)
"""
ENDLESS = """
import signal, numpy as np, tsboot_ref as tb
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
x = np.random.default_rng(1).normal(size=1_000_000)
tb.bootstrap(x, "median", tb.Stationary(20), reps=2, seed=1)
print("ready", flush=True)
tb.bootstrap(x, "median", tb.Stationary(20), reps=10_000_000, seed=1)
"""


def in_python(code: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout


def seconds_to_stop() -> float:
    command = [sys.executable, "-c", ENDLESS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        child.stdout.readline()
        time.sleep(1)
        child.send_signal(signal.SIGINT)
        sent = time.perf_counter()
        child.wait()
    return time.perf_counter() - sent


def means(method: tb.Method, n: int, reps: int) -> Work:
    x = np.random.default_rng(1).normal(size=n)
    return lambda: tb.bootstrap(x, "mean", method, reps=reps, seed=1, workers=1)


def main() -> bool:
    board = Scoreboard("measure", "value")
    for method in (tb.Stationary(20), tb.Circular(20)):
        sizes = ((2000, 10_000), (20_000, 10_000), (2000, 100_000))
        base, longer, more = best_seconds(*(means(method, *size) for size in sizes))
        board.row(f"time for ten times the n, {method.name}", value=longer / base, at_most=12)
        board.row(
            f"time for ten times the replicates, {method.name}", value=more / base, at_most=12
        )
    for statistic in ("mean", "acf1"):
        peak = (
            float(in_python(PEAK.format(statistic=statistic)))
            if sys.platform == "linux"
            else np.nan
        )
        board.row(
            f"peak MB, `{statistic}`, n = 1,000,000, 10,000 replicates", value=peak, at_most=300
        )
    ours, pandas = best_seconds(
        lambda: in_python("import tsboot_ref"), lambda: in_python("import pandas")
    )
    board.row("`import tsboot_ref` over `import pandas`", value=ours / pandas, at_most=1)
    board.row("seconds from Ctrl-C to exit", value=seconds_to_stop(), at_most=2)
    return board.all_met


if __name__ == "__main__":
    raise SystemExit(not main())
