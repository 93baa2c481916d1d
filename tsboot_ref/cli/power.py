"""`tsboot-ref power`: measure what the checks catch, and how often they accuse correct code."""

from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.cli.check import write_report
from tsboot_ref.cli.console import Exit, progress

_SEEDS_HELP = "Seeds for each defect. Each takes about half a minute of one core."
_FAULTS_HELP = (
    "Plant only this many bugs, each about half a minute of one core. By default all of them, or "
    "with under 100 seeds that many in 100."
)
_ONLY_HELP = "Remake only this section, catalogue or planted. The other stays as it is in --out."


def command(
    out: Annotated[Path, typer.Option(help="Write report.html and report.json here.")] = Path(
        "reports/latest/power"
    ),
    seeds: Annotated[int, typer.Option(help=_SEEDS_HELP)] = 100,
    workers: Annotated[int | None, typer.Option(help="Processes; by default one a core.")] = None,
    peers: Annotated[bool, typer.Option(help="Also judge other libraries' samplers.")] = True,
    only: Annotated[str | None, typer.Option(help=_ONLY_HELP)] = None,
    faults: Annotated[int | None, typer.Option(help=_FAULTS_HELP)] = None,
    fault_seed: Annotated[int, typer.Option(help="The seed of the bugs drawn at random.")] = 3,
) -> None:
    """Run defects and correct samplers through `check`, and planted bugs through `validate`."""
    from tsboot_ref.base.arguments import choice
    from tsboot_ref.base.files import require_writable
    from tsboot_ref.base.threads import core_count
    from tsboot_ref.report.power import conclusions, peers_sentence, power_files, stored_sections
    from tsboot_ref.validation.power.planted.study import all_faults, plant_bugs
    from tsboot_ref.validation.power.study import measure_power

    require_writable(out)
    workers = core_count() if workers is None else workers
    power, planted = None, None
    if only and choice("--only", only, ("catalogue", "planted")):
        power, planted = stored_sections(out / "report.json")
    if faults is None and seeds < 100:
        faults = len(all_faults(fault_seed)) * max(seeds, 0) // 100
    with progress() as advance:
        if only != "planted":
            power = measure_power(seeds, workers=workers, peers=peers, advance=advance)
        if only == "planted" or (only is None and faults != 0):
            planted = plant_bugs(faults, fault_seed, workers=workers, advance=advance)
    write_report(out, power_files(power, planted))
    found = conclusions(power, planted)
    for met, sentence in found:
        print(f"{'met' if met else 'NOT MET'}: {sentence}")
    if power is not None and power.peers:
        print(peers_sentence(power))
    raise typer.Exit(Exit.OK if all(met for met, _ in found) else Exit.DIFFERS)
