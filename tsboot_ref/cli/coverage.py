"""`tsboot-ref coverage`: a simulation study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tsboot_ref.cli.console import Exit, command_line, notice, progress

if TYPE_CHECKING:
    from tsboot_ref.studies import StudyResult

_INTERRUPTED = 130
_MOST_PRINTED = 40


def command(
    study_file: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study to run.")],
    out: Annotated[
        Path | None,
        typer.Option(
            help="The folder for the report, coverage.csv and the store.",
            show_default="the study file's name, with -results",
        ),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(help="Worker processes.", show_default="one a core")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The study file's encoding, if it is not Unicode.")
    ] = None,
) -> None:
    """Measure how often intervals cover the truth, on simulated series. Run it again to resume."""
    from tsboot_ref.base.files import write_file
    from tsboot_ref.studies import read_study, run_study

    study = read_study(study_file, encoding=encoding)
    folder = out or Path(f"{study_file.stem}-results")
    try:
        with progress() as advance:
            result = run_study(
                study, folder, workers=workers, scheduler=scheduler, progress=advance
            )
    except KeyboardInterrupt:
        notice(f"stopped. Finished chunks are kept in {folder}; the same command resumes.")
        raise typer.Exit(_INTERRUPTED) from None

    from tsboot_ref.report.study import study_report

    again = command_line("coverage", study_file, "--out", folder)
    write_file(folder / "report.html", study_report(result, again))
    print(_summary(result))
    notice(
        f"{result.computed:,} bootstraps computed and {result.reused:,} reused. "
        f"Wrote {folder / 'report.html'} and {folder / 'coverage.csv'}."
    )
    raise typer.Exit(Exit.DIFFERS if result.differs else Exit.OK)


def _summary(result: "StudyResult") -> str:
    from tsboot_ref.studies.comparisons import LABELS, overall

    table = result.table[[*LABELS, "failed", "coverage", "mcse", "width"]]
    lines = [table.head(_MOST_PRINTED).to_string(index=False, float_format="{:.4g}".format)]
    if len(table) > _MOST_PRINTED:
        lines.append(f"... and {len(table) - _MOST_PRINTED:,} more cells, in coverage.csv")
    if failures := int((table["failed"] > 0).sum()):
        lines.append(f"cells with failed series: {failures}; the report says why")
    if result.paired is not None:
        lines.append(f"backends: {overall(result.paired['outcome'])}")
    if result.replication:
        lines.append(f"published table: {result.replication.outcome}")
    return "\n".join(lines)
