"""`tsboot-ref examples`: the published worked examples, done again."""

from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.files import require_writable, write_files
from tsboot_ref.cli.console import command_line, notice, progress

_MOST_REPS = 10**6


def command(
    out: Annotated[Path, typer.Option(help="Write report.html here.")] = Path(
        "reports/latest/examples"
    ),
    reps: Annotated[int, typer.Option(help="Replicates, and runs of each simulation.")] = 1000,
    seed: Annotated[int, typer.Option(help="The seed of every draw.")] = 1,
) -> None:
    """Redo the published examples, with each printed figure beside ours."""
    from tsboot_ref import datasets
    from tsboot_ref.examples import air_passengers, cholesky_paper, misery
    from tsboot_ref.report.examples import Examples, examples_page, examples_text

    whole_number("--reps", reps, 20, _MOST_REPS)
    whole_number("--seed", seed, 0)
    require_writable(out)
    with progress() as advance:
        advance(0, 3, "air passengers")
        air = air_passengers.redo(reps, seed)
        advance(1, 3, "misery index")
        index = misery.redo(reps, seed)
        advance(2, 3, "Cholesky paper")
        examples = Examples(air, index, cholesky_paper.redo(reps, seed))
    settings = {
        "replicates": f"{reps:,}",
        "seed": seed,
        "air passengers": datasets.credit("air_passengers"),
        "misery index": datasets.credit("macro"),
    }
    again = command_line("examples", "--reps", reps, "--seed", seed)
    write_files(out, {"report.html": examples_page(examples, again, settings)})
    print(examples_text(examples))
    notice(f"wrote {out / 'report.html'}")
