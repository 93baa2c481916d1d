"""`tsboot-ref check`: does someone's sampler implement a method?"""

import ast
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import require_writable, write_files
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.cli.console import Exit, command_line, notice
from tsboot_ref.cli.table_options import Columns, file_words, read_file, with_read_options
from tsboot_ref.data.options import ReadOptions

_TARGET_HELP = (
    "A function, as module:function, file.py:function or file.R:function. It takes a series or its "
    "length, and gives resamples or their indices."
)
_METHOD_HELP = "What it should implement, such as stationary:8, moving:5 or autoregressive:2."
_DATA_HELP = "Try it on the series in this file, and not on the built-in probes."
_ARG_HELP = "A value for one of the function's parameters, such as width=6. Repeat it for more."
_TABLES_HELP = "Try it on a table too, where the method takes tables."
_INTERVAL_HELP = "The function returns only an interval; compare its limits with the method's."
_STATUS = {"agree": Exit.OK, "differ": Exit.DIFFERS, "inconclusive": Exit.INCONCLUSIVE}
_WORDS = {"true": True, "false": False, "none": None, "null": None}

Target = Annotated[str, typer.Argument(metavar="TARGET", help=_TARGET_HELP, show_default=False)]
Out = Annotated[Path | None, typer.Option(help="Write report.html and report.json here.")]
Seed = Annotated[int, typer.Option(help="The seed of every random stream.")]
Args = Annotated[list[str] | None, typer.Option("--arg", metavar="NAME=VALUE", help=_ARG_HELP)]
Tables = Annotated[bool, typer.Option("--columns/--no-columns", help=_TABLES_HELP)]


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
    arg: Args = None,
    columns: Tables = True,
    interval: Annotated[bool, typer.Option("--interval", help=_INTERVAL_HELP)] = False,
    statistic: Annotated[str | None, typer.Option(help="With --interval; by default mean.")] = None,
    kind: Annotated[
        str | None, typer.Option(help="With --interval; by default percentile.")
    ] = None,
    level: Annotated[float | None, typer.Option(help="With --interval; by default 0.95.")] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Judge a sampler against a method. Exits 0 if it agrees, 1 if it differs, 4 if unsettled."""
    from tsboot_ref.validation.black_box.check import check
    from tsboot_ref.validation.black_box.interval import check_interval

    named = {"statistic": statistic, "kind": kind, "level": level}
    wanted: dict[str, Any] = {name: value for name, value in named.items() if value is not None}
    if wanted and not interval:
        raise InputError(f"--{next(iter(wanted))} describes an interval. Add --interval.")
    if interval and data is not None:
        raise InputError("--interval compares limits on many simulated series. Leave out --data.")
    if data is None and column:
        raise InputError("--column needs a file to read. Add --data FILE.")
    series = None if data is None else read_file(data, column, reading)
    if out is not None:
        require_writable(out)
    settings: dict[str, Any] = {"args": parsed(arg), "seed": seed, "alpha": alpha, "effort": effort}
    with redirect_stdout(sys.stderr):  # what the sampler prints is no result
        if interval:
            verdict = check_interval(target, method, **wanted, **settings)
        else:
            verdict = check(target, method, data=series, columns=columns, **settings)
    print(verdict)
    if out is not None:
        from tsboot_ref.report.check import check_files

        words = [target, "--method", method, "--effort", effort, "--alpha", alpha, "--seed", seed]
        words += [*call_words(arg, columns), *["--interval"] * interval]
        words += [word for name, value in wanted.items() for word in (f"--{name}", value)]
        words += [] if data is None else ["--data", *file_words(data, column, reading)]
        write_report(out, check_files(verdict, command_line("check", *words)))
    raise typer.Exit(_STATUS[verdict.outcome])


def parsed(pairs: list[str] | None) -> dict[str, Any]:
    """Each NAME=VALUE. A value is a Python literal, R's TRUE, FALSE or NULL, or else text."""
    found = {}
    for pair in pairs or ():
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"--arg is written NAME=VALUE, such as width=6; got {pair!r}.")
        try:
            found[name] = ast.literal_eval(text)
        except (ValueError, SyntaxError, TypeError):
            found[name] = _WORDS.get(text.lower(), text)
    return found


def call_words(pairs: list[str] | None, columns: bool) -> list[str]:
    return [word for pair in pairs or () for word in ("--arg", pair)] + ["--no-columns"] * (
        not columns
    )


def write_report(out: Path, files: dict[str, str]) -> None:
    write_files(out, files)
    notice(f"wrote {', '.join(files)} in {out}")
