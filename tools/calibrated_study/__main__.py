"""The published study of the calibrated interval and of `assess`.

python tools/calibrated_study reports/calibrated
"""

import argparse
from pathlib import Path

import measure
import pandas as pd
from joblib import Parallel, delayed
from peers import REAL
from processes import OTHERS, SLOPE, STATISTICS, TWELVE, gaussian, regression

from tsboot_ref.base.files import write_files


def _coverage_jobs(series):
    cells = [("mean", process, n, "mean", "mean") for n in (100, 1000) for process in TWELVE]
    cells += [("others", process, 100, "mean", "mean") for process in OTHERS]
    for ar in (0.5, 0.8):
        cells += [("statistics", gaussian(ar), 200, *named) for named in STATISTICS.items()]
        cells.append(("statistics", regression(ar), 200, SLOPE, "ols"))
    jobs = [delayed(measure.coverage)(*cell, series) for cell in cells]
    return jobs + [delayed(measure.real)(name) for name in REAL]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--series", type=int, default=2000, help="series a cell")
    parser.add_argument("--assessed", type=int, default=30, help="series a process for assess")
    parser.add_argument("--workers", type=int, default=-1, help="by default one a core")
    parser.add_argument(
        "--only",
        choices=["coverage", "assess", "report"],
        help="remake just this file; the report is made from the two tables",
    )
    given = parser.parse_args()
    tables = {
        "coverage": _coverage_jobs(given.series),
        "assess": [delayed(measure.assessments)(each, 100, given.assessed) for each in TWELVE],
    }
    for name, jobs in tables.items():
        if given.only in (None, name):
            rows = [row for piece in Parallel(given.workers, verbose=10)(jobs) for row in piece]
            text = pd.DataFrame(rows).to_csv(index=False, float_format="%.5g", lineterminator="\n")
            write_files(given.out, {f"{name}.csv": text})
    if given.only in (None, "report"):
        from page import page

        read = (pd.read_csv(given.out / f"{name}.csv") for name in tables)
        write_files(given.out, {"report.html": page(*read)})


if __name__ == "__main__":
    main()
