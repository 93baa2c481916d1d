"""`tsboot-ref scoreboard`: judge the samplers of real libraries."""

from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.cli.check import write_report
from tsboot_ref.cli.console import progress

_OUT_HELP = "Write report.html and report.json here."
_LIBRARY_HELP = "Judge only this library. Repeat it for more."


def command(
    out: Annotated[Path, typer.Option(help=_OUT_HELP)] = Path("reports/latest/scoreboard"),
    library: Annotated[list[str] | None, typer.Option(help=_LIBRARY_HELP)] = None,
) -> None:
    """Judge other libraries' samplers. A library that is not installed is shown as skipped."""
    from tsboot_ref.base.arguments import choice
    from tsboot_ref.base.files import require_writable
    from tsboot_ref.report.scoreboard import scoreboard_files, summary
    from tsboot_ref.validation.power.scoreboard import ALL_PEERS, scoreboard

    known = sorted({peer.library for peer in ALL_PEERS})
    wanted = [choice("--library", name, known) for name in library or known]
    require_writable(out)
    with progress() as advance:
        rows = scoreboard([peer for peer in ALL_PEERS if peer.library in wanted], advance)
    write_report(out, scoreboard_files(rows))
    print(summary(rows))
