"""`tsboot-ref run`: one bootstrap of a user's series."""

from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.cli.console import command_line, notice
from tsboot_ref.cli.table_options import Columns, File, file_words, read_file, with_read_options
from tsboot_ref.data.options import ReadOptions

_INTERVALS = ("percentile", "basic", "normal", "calibrated")
_HELP = {
    "statistic": "mean, var, std, median, acf1, lag1_corr, quantile:0.9, acf:1,2, trend, ols, "
    "sharpe, corr, kendall, drawdown, or your own as file.py:function.",
    "method": "Such as stationary:12, circular:auto, residual:moving:12, autoregressive:aic or "
    "arima:1,1,1. By default stationary:auto; for a trend, of its residuals.",
    "interval": "percentile, basic, normal, t, studentized, bc, bca, recentered or calibrated; "
    "repeat it for several. By default the first three and the last.",
    "null": "Also print the two-sided p-value for this value of the statistic, by inverting the "
    "first kind of interval. Give 0 to test for no trend under blocks, or against surrogates.",
    "transform": "log or diff, applied first; repeat it for both.",
    "resamples": "Also write resamples.csv: replicate, time, value.",
}


@with_read_options
def command(
    file: File,
    column: Columns = None,
    statistic: Annotated[str, typer.Option("--statistic", "-s", help=_HELP["statistic"])] = "mean",
    method: Annotated[str | None, typer.Option("--method", "-m", help=_HELP["method"])] = None,
    reps: Annotated[int, typer.Option(help="The number of replicates.")] = 1999,
    seed: Annotated[int | None, typer.Option(help="By default a new one, which is shown.")] = None,
    backend: Annotated[str, typer.Option(help="Who draws: native, r or arch.")] = "native",
    level: Annotated[float, typer.Option(help="The intervals' level.")] = 0.95,
    interval: Annotated[list[str] | None, typer.Option(help=_HELP["interval"])] = None,
    convention: Annotated[str, typer.Option(help="Whose interval rules: r or arch.")] = "r",
    null: Annotated[float | None, typer.Option(metavar="VALUE", help=_HELP["null"])] = None,
    transform: Annotated[list[str] | None, typer.Option(help=_HELP["transform"])] = None,
    workers: Annotated[int | None, typer.Option(help="Threads; by default all cores.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")] = False,
    out: Annotated[
        Path | None, typer.Option(help="Write report.html and replicates.csv here.")
    ] = None,
    resamples: Annotated[bool, typer.Option("--resamples", help=_HELP["resamples"])] = False,
    *,
    reading: ReadOptions,
) -> None:
    """Bootstrap a statistic of the series in FILE."""
    from tsboot_ref import api
    from tsboot_ref.base.files import json_text, require_writable
    from tsboot_ref.cli import run_steps as steps
    from tsboot_ref.report.run import Run, run_document, run_text

    kinds, transforms = interval or list(_INTERVALS), transform or []
    if resamples and out is None:
        raise InputError("--resamples needs a folder to write to. Add --out DIR.")
    steps.check_intervals(level, kinds, convention)
    function = steps.load_statistic(statistic)
    scheme = steps.choose_method(method, statistic)
    with steps.collected_warnings() as warned:
        x = steps.transformed(read_file(file, column, reading), transforms)
        if out is not None:
            steps.require_disk(require_writable(out), reps * x.size * resamples)
        result = api.bootstrap(
            x, function, scheme, reps=reps, seed=seed, backend=backend, workers=workers
        )
        intervals = {kind: result.conf_int(level, kind, convention=convention) for kind in kinds}
        test = None if null is None else steps.test_of(result, null, kinds[0])
        diagnosed, diagnosis = steps.diagnose_for(result)
    flags = [
        ("statistic", statistic),
        ("method", scheme.spec),
        ("reps", reps),
        ("seed", result.seed),
    ]
    flags += [("backend", backend), ("level", level), ("convention", convention)]
    flags += [("interval", kind) for kind in interval or []]
    flags += [("null", null)] * (null is not None)
    flags += [("transform", name) for name in transforms]
    words = [word for name, value in flags for word in (f"--{name}", value)]
    again = command_line("run", *file_words(file, column, reading), *words)
    source = steps.describe_source(x, file, transforms)
    run = Run(
        source, result, level, intervals, diagnosis, diagnosed, warned, again, (*transforms,), test
    )
    written = steps.write_outputs(run, out, resamples) if out is not None else []
    for message in warned:
        notice(f"warning: {message}")
    print(json_text(run_document(run)).rstrip() if json else run_text(run))
    if written:
        notice(f"wrote {', '.join(written)} in {out}")
