"""Run a user's R script or document, or open its saved results, and collect its bootstraps."""

import codecs
import json
import os
import re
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

from tsboot_ref.adapters.r.installation import path_for_r, require_rscript, script_path
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.migration.recording import FORMAT

_SAVED_SUFFIXES = (".rds", ".rdata", ".rda")
_DOCUMENT_SUFFIXES = (".rmd", ".qmd", ".rmarkdown")
_INTERRUPTED = 130

# Resamplers that are not recorded. R reports each one that is called.
_OTHER_RESAMPLERS = {
    "blocklength": "hhj nppi",
    "boot": "censboot tilt.boot",
    "bootstrap": "bootstrap bcanon boott",
    "bootUR": "boot_adf boot_ur boot_union",
    "car": "Boot",
    "forecast": "bld.mbb.bootstrap baggedModel baggedETS",
    "maxbootR": "blockmax maxbootr",
    "meboot": "meboot mebootSpear",
    "rsample": "bootstraps",
    "rugarch": "ugarchboot",
    "sandwich": "vcovBS",
    "simpleboot": "one.boot two.boot lm.boot pairs_boot",
    "tseries": "surrogate",
    "tseriesEntropy": "surrogate.AR surrogate.ARs surrogate.SA",
}
_MAY_RESAMPLE = re.compile(
    r"(?<![\w.$])((?:\w+::)?(?:[\w.]*(?:[Bb]oot|surrogate|[Rr]esampl)[\w.]*|sample|sample\.int))\s*\("
)
_RECORDED_OR_HARMLESS = re.compile(
    r"(\w+::)?(tsboot|boot|tsbootstrap|boot\.\w+|(plot|print)\.boot)"
)


@dataclass(frozen=True)
class Run:
    """R's exit status, and a draft for each call that it finished, in the order they began.

    `others` names the resamplers that were called and are not recorded.
    """

    status: int
    drafts: list[Path]
    others: list[str]

    def documents(self) -> Iterator[dict[str, Any]]:
        for draft in self.drafts:
            # A script in an old code page may leave bytes that are not UTF-8.
            yield {"format": FORMAT, **json.loads(draft.read_text("utf-8", "replace"))}


def holds_saved_results(source: Path) -> bool:
    return source.suffix.lower() in _SAVED_SUFFIXES


def is_document(source: Path) -> bool:
    return source.suffix.lower() in _DOCUMENT_SUFFIXES


@contextmanager
def run_in_r(source: Path, arguments: Sequence[str], directory: Path | None) -> Iterator[Run]:
    """Run `source` as Rscript would, showing its output. The drafts last as long as the context."""
    rscript, path = require_rscript(), path_for_r(source.absolute())
    others = (
        f"{package}::{name}"
        for package, names in _OTHER_RESAMPLERS.items()
        for name in names.split()
    )
    with tempfile.TemporaryDirectory(prefix="tsboot-ref-") as folder:
        # Paths travel in the environment, where no character in them means anything to R.
        drafts = Path(folder)
        variables = {"TSBOOT_REF_DRAFTS": path_for_r(drafts), "TSBOOT_REF_OTHERS": " ".join(others)}
        if holds_saved_results(source):
            reader = script_path("capture_saved.R")
            command = [rscript, "--vanilla", path_for_r(reader), path_for_r(reader.parent)]
            variables["TSBOOT_REF_SAVED"] = path
        else:
            if is_document(source):  # knitting runs a document in its own folder
                variables["TSBOOT_REF_DOCUMENT"], directory = path, directory or source.parent
                path = path_for_r(script_path("capture_document.R"))
            command = [rscript, path, *arguments]
            variables["R_TESTS"] = path_for_r(script_path("capture.R"))
        status = _run(command, variables, directory)
        seen = sorted(note.stem.replace("-", "::", 1) for note in drafts.glob("*.seen"))
        yield Run(status, sorted(drafts.glob("*.json")), seen)


def possible_resamplers(source: Path) -> list[str]:
    """The calls in a script's text whose names suggest resampling."""
    if holds_saved_results(source):
        return []
    code = re.sub(r"#.*", "", source.read_text("utf-8", "replace"))
    names = dict.fromkeys(_MAY_RESAMPLE.findall(code))
    return [name for name in names if not _RECORDED_OR_HARMLESS.fullmatch(name)]


def require_source(source: Path, directory: Path | None) -> None:
    if not (source.is_file() and os.access(source, os.R_OK)):
        raise InputError(
            f"cannot read {source}. Give an R script, or an .Rmd, .qmd, .rds or .RData file."
        )
    if source.suffix.lower() == ".rnw":
        raise InputError(f"{source} is a Sweave document. Capture what knitr::purl makes of it.")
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
