"""The "auto" block length of a wide table, beside arch. The exit status is 1 on a miss."""

import numpy as np
from arch.bootstrap import optimal_block_length
from threadpoolctl import threadpool_limits
from timing import Scoreboard, best_seconds

import tsboot_ref as tb
from tsboot_ref.api import settle
from tsboot_ref.data.sample import as_sample
from tsboot_ref.studies.processes import Arma

ROWS, COLUMNS = 500, 2000


def main() -> bool:
    table = Arma(ar=[0.5]).simulate(ROWS, COLUMNS, np.random.default_rng(1)).T.copy()
    ours, theirs = best_seconds(
        lambda: settle(as_sample(table), tb.Stationary("auto")),
        lambda: optimal_block_length(table),
    )
    board = Scoreboard("work", "peer", "ours (ms)", "peer (ms)", "ratio")
    work = f'`"auto"` block length, {COLUMNS:,} columns of {ROWS} rows'
    board.row(
        work, "arch", f"{ours * 1e3:.3g}", f"{theirs * 1e3:,.0f}", value=theirs / ours, at_least=20
    )
    return board.all_met


if __name__ == "__main__":
    with threadpool_limits(1):
        raise SystemExit(not main())
