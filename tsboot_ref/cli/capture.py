"""`tsboot-ref capture`: record an R script's bootstraps, translate them, and prove the port."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import require_writable
from tsboot_ref.base.shell import shell_line
from tsboot_ref.cli.console import notice, progress

if TYPE_CHECKING:
    from tsboot_ref.migration.capture_folder import Stored
    from tsboot_ref.migration.proof import Proof

_CALLS_LISTED = 20


def command(
    script: Annotated[
        Path,
        typer.Argument(
            help="An R script, an .Rmd or .qmd file, or an .rds or .RData file of results."
        ),
    ],
    arguments: Annotated[
        list[str] | None, typer.Argument(help="Arguments for the script; put -- before them.")
    ] = None,
    out: Annotated[
        Path, typer.Option(help="The folder for the recordings, analysis.py and test_port.py.")
    ] = Path("recordings"),
    directory: Annotated[
        Path | None, typer.Option("--in", help="Run the script in this folder, not the current.")
    ] = None,
) -> None:
    """Record the bootstraps of an R script, translate them to Python, and prove the translation."""
    from tsboot_ref.migration.capture import require_source, run_in_r
    from tsboot_ref.migration.capture_folder import store

    require_source(script, directory)
    require_writable(out)
    with run_in_r(script, arguments or [], directory) as run:
        if run.drafts:
            with progress() as advance:
                stored = store(out, run.documents(), advance)
            _summarise(stored, out)
    if run.others and (run.drafts or run.status):
        notice(f"warning: {_not_recorded(run.others)}")
    if run.status:
        raise InputError(_failure(script, directory, run.status, len(run.drafts)))
    if not run.drafts:
        raise InputError(_nothing_recorded(script, run.others))


def _calls(count: int, kind: str = "") -> str:
    return f"{count:,} {kind}{' ' * bool(kind)}call{'' if count == 1 else 's'}"


def _not_recorded(others: list[str]) -> str:
    return f"it also resamples with {', '.join(others)}, which capture does not record."


def _nothing_recorded(script: Path, others: list[str]) -> str:
    from tsboot_ref.migration.capture import possible_resamplers

    text = f"{script} gave no result of tsboot, boot or tsbootstrap, so nothing was recorded."
    if others:
        return f"{text} It resamples with {', '.join(others)}, which capture does not record."
    if names := possible_resamplers(script):
        return f"{text} It may resample with {', '.join(names)}, which capture does not record."
    return f"{text} No other resampler was seen either. Check that such a call is reached."


def _failure(script: Path, directory: Path | None, status: int, recorded: int) -> str:
    from tsboot_ref.migration.capture import holds_saved_results, is_document

    if holds_saved_results(script):
        return f"R could not read the results in {script}; its message is above."
    text = f"{script} stopped with status {status}; any message from R is above. "
    text += f"Kept the {_calls(recorded)} before that." if recorded else "Nothing was recorded."
    if directory is None and script.parent.resolve() != Path.cwd() and not is_document(script):
        text += f" If it expects to run in its own folder, add {shell_line('--in', script.parent)}"
    return text


def _summarise(stored: "Stored", folder: Path) -> None:
    from tsboot_ref.migration.port_tests import FILE_NAME
    from tsboot_ref.migration.proof import Outcome

    proofs, tests = stored.proofs, folder / FILE_NAME
    kinds = Counter(proof.recording.resampler for proof in proofs)
    print(f"Recorded {' and '.join(_calls(n, kind) for kind, n in kinds.items())} in {folder}:")
    # When there are too many to list, those that need attention come first.
    listed = sorted(proofs, key=lambda proof: proof.outcome is Outcome.PROVED)[:_CALLS_LISTED]
    for proof in sorted(listed, key=proofs.index):
        print(f"  {proof.recording.name}  {' '.join(proof.recording.call.split()):.88}")
        print(f"    {proof.outcome.value}{': ' * bool(proof.detail)}{proof.detail}")
    if len(proofs) > _CALLS_LISTED:
        print(f"  and {len(proofs) - _CALLS_LISTED:,} more")
    proved = sum(proof.outcome is Outcome.PROVED for proof in proofs)
    print(f"The translation gives R's numbers in {proved:,} of {_calls(len(proofs))}.")
    _warn(proofs)
    if stored.archive:
        print(f"The earlier recordings are now in {stored.archive}.")
    if stored.kept_edits:
        print(f"Kept your edits to {tests}; tests for any new R functions are at its end.")
    elif failing := {p.recording.key for p in proofs if p.outcome is not Outcome.PROVED}:
        print(f"{len(failing)} of the tests in {tests} will fail until that is put right.")
    print(f"The analysis in Python is {stored.analysis}.")
    print(f"Next: {shell_line('pytest', tests)}")


def _warn(proofs: list["Proof"]) -> None:
    from tsboot_ref.migration.proof import Outcome
    from tsboot_ref.migration.verification import SORTED_BY_TIME

    affected: dict[str, list[str]] = {}
    for proof in proofs:
        if proof.outcome is Outcome.UNREPEATABLE:
            affected.setdefault(f"cannot be repeated: {proof.detail}", []).append(
                proof.recording.name
            )
        if proof.recording.sorts_by_time and proof.invalid_in_r is not False:
            verdict = "cannot be trusted" if proof.invalid_in_r else "may be invalid"
            affected.setdefault(f"{verdict}: {SORTED_BY_TIME}", []).append(proof.recording.name)
    for problem, names in affected.items():
        notice(f"warning: {_calls(len(names))}, from {names[0]} on, {problem}")
