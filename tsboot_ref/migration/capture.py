"""Run a user's R script, or open its saved results, and collect its `tsboot` calls."""

import codecs
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path
from typing import Any, TextIO

from tsboot_ref.adapters.r.process import INSTALL_R, find_rscript, script_path
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.migration.recording import FORMAT

_SAVED_SUFFIXES = (".rds", ".rdata", ".rda")
_INTERRUPTED = 130


@dataclass(frozen=True)
class Run:
    """R's exit status, and a draft for each call that it finished, in the order they began."""

    status: int
    drafts: list[Path]

    def documents(self) -> Iterator[dict[str, Any]]:
        for draft in self.drafts:
            # A script in an old code page may leave bytes that are not UTF-8.
            yield {"format": FORMAT, **json.loads(draft.read_text("utf-8", "replace"))}


def holds_saved_results(source: Path) -> bool:
    return source.suffix.lower() in _SAVED_SUFFIXES


@contextmanager
def run_in_r(source: Path, arguments: Sequence[str], directory: Path | None) -> Iterator[Run]:
    """Run `source` as Rscript would, showing its output. The drafts last as long as the context."""
    rscript = find_rscript()
    if rscript is None:
        raise BackendError(f"capture needs R, which is not on the PATH. Install it: {INSTALL_R}.")
    with tempfile.TemporaryDirectory(prefix="tsboot-ref-") as drafts:
        # Paths travel in the environment, where no character in them means anything to R.
        variables = {"TSBOOT_REF_DRAFTS": drafts}
        if holds_saved_results(source):
            reader = script_path("capture_saved.R")
            command = [rscript, "--vanilla", str(reader), str(reader.parent)]
            variables["TSBOOT_REF_SAVED"] = str(source.absolute())
        else:
            command = [rscript, str(source.absolute()), *arguments]
            variables["R_TESTS"] = str(script_path("capture.R"))
        status = _run(command, variables, directory)
        yield Run(status, sorted(Path(drafts).glob("*.json")))


def require_source(source: Path, directory: Path | None) -> None:
    if not (source.is_file() and os.access(source, os.R_OK)):
        raise InputError(f"cannot read {source}. Give an R script, or an .rds or .RData file.")
    if source.suffix.lower() in (".rmd", ".qmd", ".rnw"):
        raise InputError(
            f"{source} is a document, not a script. Capture what knitr::purl makes of it."
        )
    if directory is not None and not directory.is_dir():
        raise InputError(f"--in must name a folder; {directory} is none.")


def _run(command: list[str], variables: dict[str, str], directory: Path | None) -> int:
    try:
        process = subprocess.Popen(
            command,
            cwd=directory,
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
    except OSError as error:
        raise BackendError(f"R could not be started: {error}.") from error
    with process, ThreadPoolExecutor(2) as relays:
        relays.submit(_relay, process.stdout, sys.stdout)
        relays.submit(_relay, process.stderr, sys.stderr)
        try:
            return process.wait()
        except KeyboardInterrupt:  # what was recorded so far is still worth keeping
            process.kill()
            return _INTERRUPTED


def _relay(pipe: Any, console: TextIO) -> None:
    assert isinstance(pipe, BufferedReader)
    with pipe:  # closed even if the console is, so that R is never left waiting
        for text in codecs.iterdecode(iter(pipe.read1, b""), "utf-8", "replace"):
            print(text, end="", file=console, flush=True)
