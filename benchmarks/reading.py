"""Reading a clean CSV, against `pandas.read_csv`. The exit status is 1 on a miss."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
from pyarrow import csv
from resources import in_python
from timing import Scoreboard, best_seconds

import tsboot_ref as tb

# Each reader first reads a shorter file, so that the code which it loads is not counted.
PEAK = """
import pandas as pd, tsboot_ref as tb

def memory(kind):
    return int(open("/proc/self/status").read().split(kind)[1].split()[0])

{read}({shorter!r})
before = memory("VmRSS:")
{read}({path!r})
print(memory("VmHWM:") - before)
"""
LAYOUTS = ("dates and values", "row numbers and values", "values alone")


def write(path: Path, layout: str, n: int) -> str:
    columns = {"x": np.random.default_rng(1).normal(size=n)}
    if layout == "dates and values":
        columns = {"date": np.datetime64("2000-01-01", "s") + 60 * np.arange(n), **columns}
    elif layout == "row numbers and values":
        columns = {"t": np.arange(n), **columns}
    csv.write_csv(pyarrow.table(columns), path)
    return str(path)


def time_ratio(path: str) -> float:
    ours, pandas = best_seconds(lambda: tb.read_series(path), lambda: pd.read_csv(path), budget=0)
    return ours / pandas


def memory_ratio(path: str, shorter: str) -> float:
    if sys.platform != "linux":
        return np.nan
    ours, pandas = (
        float(in_python(PEAK.format(read=read, path=path, shorter=shorter)))
        for read in ("tb.read_series", "pd.read_csv")
    )
    return ours / pandas


def main() -> bool:
    board = Scoreboard("reading a CSV of", "over pandas")
    with tempfile.TemporaryDirectory() as folder:
        long, short = Path(folder, "long.csv"), Path(folder, "short.csv")
        for layout in LAYOUTS:
            ratio = time_ratio(write(long, layout, 10**6))
            board.row(f"{layout}, a million rows: time", value=ratio, at_most=3)
        for layout in LAYOUTS[:2]:
            ratio = memory_ratio(write(long, layout, 10**7), write(short, layout, 30_000))
            board.row(f"{layout}, ten million rows: peak memory", value=ratio, at_most=2)
    return board.all_met


if __name__ == "__main__":
    raise SystemExit(not main())
