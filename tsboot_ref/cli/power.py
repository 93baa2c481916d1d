"""`tsboot-ref power`: measure what the checks catch, and how often they accuse correct code."""

from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.cli.check import write_report
from tsboot_ref.cli.console import Exit, command_line, progress

_SEEDS_HELP = "Seeds for each defect. Each takes about ten seconds of one core."


def command(
    out: Annotated[Path, typer.Option(help="Write report.html and report.json here.")] = Path(
        "reports/latest/power"
    ),
    seeds: Annotated[int, typer.Option(help=_SEEDS_HELP)] = 100,
    workers: Annotated[int | None, typer.Option(help="Processes; by default one a core.")] = None,
    peers: Annotated[bool, typer.Option(help="Also judge other libraries' samplers.")] = True,
) -> None:
    """Run the catalogue of defects, correct samplers and other libraries through `check`."""
    from tsboot_ref.base.files import require_writable
    from tsboot_ref.base.threads import core_count
    from tsboot_ref.report.power import conclusions, peers_sentence, power_files
    from tsboot_ref.validation.power.study import measure_power

    require_writable(out)
    workers = core_count() if workers is None else workers
    with progress() as advance:
        power = measure_power(seeds, workers=workers, peers=peers, advance=advance)
    again = command_line("power", "--seeds", seeds, *["--no-peers"] * (not peers))
    write_report(out, power_files(power, again))
    for met, sentence in conclusions(power):
        print(f"{'met' if met else 'NOT MET'}: {sentence}")
    print(peers_sentence(power))
    raise typer.Exit(Exit.OK if power else Exit.DIFFERS)
