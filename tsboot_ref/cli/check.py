"""`tsboot-ref check`: does someone's sampler implement a method?"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import require_writable, write_files
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.cli.console import Exit, command_line, notice
from tsboot_ref.cli.table_options import Columns, file_words, read_file, with_read_options
from tsboot_ref.data.options import ReadOptions

_TARGET_HELP = (
    "A Python function (x, reps, rng) as module:function or file.py:function, or an R function "
    "(x, reps) as file.R:function. It returns one resample a row."
)
_METHOD_HELP = "What it should implement, such as stationary:8, moving:5 or autoregressive:2."
_DATA_HELP = "Try it on the series in this file, and not on the built-in probes."
_STATUS = {"agree": Exit.OK, "differ": Exit.DIFFERS, "inconclusive": Exit.INCONCLUSIVE}

Target = Annotated[str, typer.Argument(metavar="TARGET", help=_TARGET_HELP, show_default=False)]
Out = Annotated[Path | None, typer.Option(help="Write report.html and report.json here.")]
Seed = Annotated[int, typer.Option(help="The seed of every random stream.")]


@with_read_options
def command(
    target: Target,
    method: Annotated[str, typer.Option("--method", "-m", help=_METHOD_HELP)],
    out: Out = None,
    data: Annotated[str | None, typer.Option(metavar="FILE", help=_DATA_HELP)] = None,
    column: Columns = None,
    effort: Annotated[str, typer.Option(help="quick, standard or thorough.")] = "standard",
    alpha: Annotated[float, typer.Option(help="The most that correct code may risk.")] = ALPHA,
    seed: Seed = 0,
    *,
    reading: ReadOptions,
) -> None:
    """Judge a sampler against a method. Exits 0 if it agrees, 1 if it differs, 4 if unsettled."""
    from tsboot_ref.validation.black_box.check import check

    if data is None and column:
        raise InputError("--column needs a file to read. Add --data FILE.")
    series = None if data is None else read_file(data, column, reading)
    if out is not None:
        require_writable(out)
    with redirect_stdout(sys.stderr):  # what the sampler prints is no result
        verdict = check(target, method, data=series, seed=seed, alpha=alpha, effort=effort)
    print(verdict)
    if out is not None:
        from tsboot_ref.report.check import check_files

        words = [target, "--method", method, "--effort", effort, "--alpha", alpha, "--seed", seed]
        words += [] if data is None else ["--data", *file_words(data, column, reading)]
        write_report(out, check_files(verdict, command_line("check", *words)))
    raise typer.Exit(_STATUS[verdict.outcome])


def write_report(out: Path, files: dict[str, str]) -> None:
    write_files(out, files)
    notice(f"wrote {', '.join(files)} in {out}")
