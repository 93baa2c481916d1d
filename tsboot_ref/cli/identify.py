"""`tsboot-ref identify`: which method does someone's sampler really implement?"""

import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

from tsboot_ref.base.files import require_writable
from tsboot_ref.cli.check import Args, Out, Seed, Tables, Target, call_words, parsed, write_report
from tsboot_ref.cli.console import Exit, command_line

_N_HELP = "The length of the series to guess from; it must exceed the block length."


def command(
    target: Target,
    out: Out = None,
    n: Annotated[int, typer.Option(help=_N_HELP)] = 60,
    seed: Seed = 0,
    arg: Args = None,
    columns: Tables = True,
) -> None:
    """Name the method that a sampler implements. Exits 0 if one fits, and 1 if none does."""
    from tsboot_ref.validation.black_box.identification import identify

    if out is not None:
        require_writable(out)
    with redirect_stdout(sys.stderr):  # what the sampler prints is no result
        found = identify(target, args=parsed(arg), columns=columns, n=n, seed=seed)
    print(found)
    if out is not None:
        from tsboot_ref.report.check import identify_files

        again = command_line(
            "identify", target, "--n", n, "--seed", seed, *call_words(arg, columns)
        )
        write_report(out, identify_files(found, again))
    raise typer.Exit(Exit.OK if found.method else Exit.DIFFERS)
