"""`tsboot-ref capture`: record the `tsboot` calls of an R script, and write tests for its port."""

import shlex
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import writable_folder
from tsboot_ref.cli.console import notice

if TYPE_CHECKING:
    from tsboot_ref.migration.capture_folder import Stored

_CALLS_LISTED = 20


def command(
    script: Annotated[
        Path, typer.Argument(help="An R script, or an .rds or .RData file with saved results.")
    ],
    arguments: Annotated[
        list[str] | None, typer.Argument(help="Arguments for the script; put -- before them.")
    ] = None,
    out: Annotated[
        Path, typer.Option(help="The folder for the recordings and test_port.py.")
    ] = Path("recordings"),
    directory: Annotated[
        Path | None, typer.Option("--in", help="Run the script in this folder, not the current.")
    ] = None,
) -> None:
    """Record each tsboot call of an R script, and write the tests that prove a Python port."""
    from tsboot_ref.migration.capture import require_source, run_in_r
    from tsboot_ref.migration.capture_folder import store

    require_source(script, directory)
    folder = writable_folder(out)
    with run_in_r(script, arguments or [], directory) as run:
        if run.drafts:
            _summarise(store(folder, run.documents()), folder)
    if run.status:
        raise InputError(_failure(script, directory, run.status, len(run.drafts)))
    if not run.drafts:
        raise InputError(
            f"{script} gave no tsboot result, so nothing was recorded. Check that it calls "
            "boot's tsboot, or holds a result of it."
        )


def _calls(count: int) -> str:
    return f"{count:,} tsboot call{'' if count == 1 else 's'}"


def _failure(script: Path, directory: Path | None, status: int, recorded: int) -> str:
    from tsboot_ref.migration.capture import holds_saved_results

    if holds_saved_results(script):
        return f"R could not read the results in {script}; its message is above."
    text = f"{script} stopped with status {status}; any message from R is above. "
    text += f"Kept the {_calls(recorded)} before that." if recorded else "Nothing was recorded."
    if directory is None and script.parent.resolve() != Path.cwd():
        text += (
            f" If it expects to run in its own folder, add --in {shlex.quote(str(script.parent))}"
        )
    return text


def _summarise(stored: "Stored", folder: Path) -> None:
    from tsboot_ref.migration.port_tests import FILE_NAME, needs_porting

    recordings, tests = stored.recordings, folder / FILE_NAME
    print(f"Recorded {_calls(len(recordings))} in {folder}:")
    for recording in recordings[:_CALLS_LISTED]:
        print(f"  {recording.name}  {' '.join(recording.call.split()):.88}")
    if len(recordings) > _CALLS_LISTED:
        print(f"  and {len(recordings) - _CALLS_LISTED:,} more")
    obstacles = [(recording.name, recording.obstacle()) for recording in recordings]
    for obstacle, count in Counter(cause for _, cause in obstacles if cause).items():
        first = next(name for name, cause in obstacles if cause == obstacle)
        notice(f"warning: {_calls(count)}, from {first} on, cannot be repeated: {obstacle}")
    if stored.archive:
        print(f"The earlier recordings are now in {stored.archive}.")
    if stored.kept_edits:
        print(f"Kept your edits to {tests}; tests for any new R functions are at its end.")
    elif unported := {recording.key for recording in recordings if needs_porting(recording)}:
        print(f"{len(unported)} of the tests in {tests} will fail until you port their functions.")
    print(f"Next: pytest {shlex.quote(str(tests))}")
