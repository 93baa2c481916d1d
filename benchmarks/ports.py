"""How many of the R analyses in r_analyses/ port with no edit. Run with `make ports`.

A script counts if `capture` succeeds, every generated test passes and analysis.py runs.
"""

import contextlib
import io
import runpy
import sys
import tempfile
import warnings
from pathlib import Path

from tsboot_ref.migration.capture import run_in_r
from tsboot_ref.migration.capture_folder import store
from tsboot_ref.migration.proof import Outcome

SCRIPTS = sorted(Path(__file__).with_name("r_analyses").iterdir())


def problems(script: Path, folder: Path) -> list[str]:
    with run_in_r(script, [], folder) as run:
        if run.status or not run.drafts:
            return ["R failed, or nothing was recorded"]
        stored = store(folder, run.documents())
    unproved = [proof for proof in stored.proofs if proof.outcome is not Outcome.PROVED]
    if not unproved:
        port = runpy.run_path(str(folder / "test_port.py"))
        for recording in port["RECORDINGS"]:
            port[f"test_{recording.key}"](recording)
        runpy.run_path(str(stored.analysis))
    return [f"{proof.outcome.value}: {proof.detail}" for proof in unproved]


def main() -> int:
    warnings.simplefilter("ignore")
    ported = 0
    for script in SCRIPTS:
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            found = problems(script, Path(folder))
        ported += not found
        print(f"{script.name:36}{'; '.join(found) or 'ported'}")
    print(f"{ported} of {len(SCRIPTS)} scripts port with no edit.")
    return int(ported < len(SCRIPTS))


if __name__ == "__main__":
    sys.exit(main())
