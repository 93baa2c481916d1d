"""`tsboot-ref validate`."""

import warnings
from pathlib import Path
from typing import Annotated

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import require_writable, write_file, write_files
from tsboot_ref.cli.console import Exit, command_line, notice, progress
from tsboot_ref.cli.table_options import (
    Columns,
    OptionalFile,
    file_words,
    read_file,
    with_read_options,
)
from tsboot_ref.data.options import ReadOptions


@with_read_options
def command(
    file: OptionalFile = None,
    column: Columns = None,
    out: Annotated[Path, typer.Option(help="The report's folder.")] = Path("tsboot-report"),
    effort: Annotated[str, typer.Option(help="quick, standard or thorough.")] = "standard",
    method: Annotated[
        list[str] | None, typer.Option(help="Only this method, such as stationary. Repeatable.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of every random stream.")] = 1,
    require_r: Annotated[
        bool, typer.Option("--require-r", help="Exit with 3 if R is missing or fails.")
    ] = False,
    junit: Annotated[Path | None, typer.Option(help="Also write JUnit XML to this file.")] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Check every method against R, arch and its exact law, on FILE or on the bundled series."""
    from tsboot_ref.inference.diagnostics import diagnose
    from tsboot_ref.report.junit import junit_xml
    from tsboot_ref.report.validation import report_files
    from tsboot_ref.validation.suite.run import validate

    if column and file is None:
        raise InputError("--column names a column of FILE, but no file was given.")
    with warnings.catch_warnings(record=True, action="always") as caught:
        x = None if file is None else read_file(file, column, reading)
    notices = [str(warning.message) for warning in caught]
    diagnosis = None if x is None else diagnose(x)
    for message in notices + (diagnosis.warnings if diagnosis else []):
        notice(f"warning: {message}")
    for folder in [out, *([junit.parent] if junit else [])]:
        require_writable(folder)

    with progress() as advance:
        run = validate(
            x, methods=method, effort=effort, seed=seed, require_r=require_r, progress=advance
        )
    notice("writing the report")
    words = [] if file is None else file_words(file, column, reading)
    words += [word for name in method or () for word in ("--method", name)]
    words += ["--effort", effort, "--seed", str(seed), *(["--require-r"] if require_r else [])]
    write_files(out, report_files(run, command_line("validate", *words), notices, diagnosis))
    if junit:
        write_file(junit, junit_xml(run.findings))
    print(f"{run}\nReport: {out / 'report.html'}")
    raise typer.Exit(Exit.DIFFERS if run.outcome == "differ" else Exit.OK)
