"""`tsboot-ref assess`: how often each interval would really cover on series like a user's."""

from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.cli.console import command_line, notice, progress
from tsboot_ref.cli.table_options import Columns, File, file_words, read_file, with_read_options
from tsboot_ref.data.options import ReadOptions

_HELP = {
    "statistic": "As for run: a name such as mean, acf1 or quantile:0.9, or file.py:function.",
    "method": "A method to try, such as circular:12; repeat it for several. By default "
    "stationary:auto, circular:auto and autoregressive:aic.",
    "interval": "A kind of interval to try, such as bca or calibrated; repeat it for several.",
    "value": "The label of the value to assess, if the statistic has several. By default the first "
    "that is not an intercept.",
    "transform": "log or diff, applied first; repeat it for both.",
    "series": "The simulated series in all. By default 1,000, and fewer if they are slow.",
    "reps": "The replicates of each simulated bootstrap. By default 199.",
}


@with_read_options
def command(
    file: File,
    column: Columns = None,
    statistic: Annotated[str, typer.Option("--statistic", "-s", help=_HELP["statistic"])] = "mean",
    method: Annotated[
        list[str] | None, typer.Option("--method", "-m", help=_HELP["method"])
    ] = None,
    interval: Annotated[list[str] | None, typer.Option(help=_HELP["interval"])] = None,
    level: Annotated[float, typer.Option(help="The intervals' level.")] = 0.95,
    value: Annotated[str | None, typer.Option(help=_HELP["value"])] = None,
    transform: Annotated[list[str] | None, typer.Option(help=_HELP["transform"])] = None,
    series: Annotated[int | None, typer.Option(help=_HELP["series"])] = None,
    reps: Annotated[int | None, typer.Option(help=_HELP["reps"])] = None,
    seed: Annotated[int | None, typer.Option(help="By default a new one, which is shown.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")] = False,
    out: Annotated[Path | None, typer.Option(help="Write report.html here.")] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Estimate how often each interval would really cover, on series like the one in FILE."""
    from tsboot_ref.assessment.assess import assess
    from tsboot_ref.base.files import json_text, require_writable, write_files
    from tsboot_ref.cli import run_steps as steps
    from tsboot_ref.report import assessment as report

    transforms = transform or []
    steps.check_intervals(level, interval or [], "r")
    function = steps.load_statistic(statistic)
    if out is not None:
        require_writable(out)
    with steps.collected_warnings() as warned, progress() as advance:
        x = steps.transformed(read_file(file, column, reading), transforms)
        found = assess(
            x,
            function,
            level=level,
            seed=seed,
            methods=method or None,
            intervals=interval or None,
            value=value,
            series=series,
            reps=reps,
            progress=advance,
        )
    flags = [("statistic", statistic), ("level", level), ("seed", found.seed)]
    flags += [("value", value), ("series", series), ("reps", reps)]
    for name, given in (("method", method), ("interval", interval), ("transform", transforms)):
        flags += [(name, each) for each in given or []]
    words = [word for name, given in flags if given is not None for word in (f"--{name}", given)]
    assessed = report.Assessed(
        found,
        steps.describe_source(x, file, transforms),
        [message for message in warned if message not in found.warnings],
        command_line("assess", *file_words(file, column, reading), *words),
    )
    for message in warned:
        notice(f"warning: {message}")
    if out is not None:
        with steps.collected_warnings():  # a user's function runs again, and may print
            write_files(out, {"report.html": report.assessment_page(assessed)})
    document = report.assessment_document
    print(json_text(document(assessed)).rstrip() if json else report.assessment_text(assessed))
    if out is not None:
        notice(f"wrote report.html in {out}")
