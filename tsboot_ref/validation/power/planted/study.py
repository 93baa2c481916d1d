"""Plant each fault in a copy of the package, and see whether `validate` reports a difference."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.adapters.r.installation import find_rscript, script_path
from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.errors import BackendError
from tsboot_ref.base.threads import MAX_WORKERS, run_batches
from tsboot_ref.validation.power.planted.chosen import CHOSEN
from tsboot_ref.validation.power.planted.fault import AREAS, PACKAGE, Fault, faulty_source
from tsboot_ref.validation.power.planted.mutation import random_faults

#: The share of the faults that change a result which `validate` must catch.
REQUIRED = 0.95
OUTCOMES = ("caught", "survived", "changes no result", "gives no result")
CAUGHT, SURVIVED, HARMLESS, FATAL = OUTCOMES
_ROUNDING = 1e-7
_SECONDS_FOR_CALLS, _SECONDS_FOR_VALIDATE = 400, 1800


@dataclass(frozen=True)
class Planted:
    """What became of one fault."""

    fault: Fault
    area: str
    file: str
    outcome: str
    #: The check that caught it and what that said, or else why it was not caught.
    reason: str


@dataclass(frozen=True)
class PlantedBugs:
    faults: list[Planted]
    #: Of the faults that were drawn at random.
    seed: int
    live_r: bool

    def having(self, *outcomes: str) -> list[Planted]:
        return [each for each in self.faults if each.outcome in outcomes]

    def __bool__(self) -> bool:
        return len(self.having(CAUGHT)) >= REQUIRED * len(self.having(CAUGHT, SURVIVED))


class NoResult(Exception):
    """A process ended, or was stopped, before it wrote its file."""


class Copy:
    """The package in a folder of its own, with its compiled kernels."""

    def __init__(self, folder: Path, source: Path = PACKAGE) -> None:
        self.folder, self.package = folder, folder / PACKAGE.name
        shutil.copytree(source, self.package)
        if not (self.package / "r_scripts").exists():
            shutil.copytree(script_path("worker.R").parent, self.package / "r_scripts")

    def _read(self, result: Path, seconds: float, *words: str) -> Any:
        """Run a module of the copy, and read the JSON that it writes."""
        environment = os.environ | {"PYTHONPATH": str(self.folder), "OPENBLAS_NUM_THREADS": "1"}
        environment.setdefault("TSBOOT_REF_R_BRIDGE", "rscript")  # it starts sooner
        environment.pop("NUMBA_CACHE_DIR", None)
        result.unlink(missing_ok=True)
        try:
            done = subprocess.run(
                [sys.executable, "-m", *words],
                cwd=self.folder,
                env=environment,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=seconds,
            )
        except subprocess.TimeoutExpired:
            raise NoResult(f"it was stopped after {seconds} s") from None
        if not result.exists():
            last_words = done.stderr.strip().rpartition("\n")[2]
            raise NoResult(f"it ended with status {done.returncode}. {last_words}".strip())
        return json.loads(result.read_text(encoding="utf-8"))

    def results(self) -> list[Any]:
        path = self.folder / "results.json"
        return list(self._read(path, _SECONDS_FOR_CALLS, f"{__package__}.public_calls", str(path)))

    def differences(self, method: str | None) -> list[dict[str, Any]]:
        """The findings that differ in the report of `validate --effort quick`."""
        out = self.folder / "report"
        words = [PACKAGE.name, "validate", "--effort", "quick", "--out", str(out)]
        words += ["--method", method] if method else []
        words += ["--require-r"] if find_rscript() else []
        report = self._read(out / "report.json", _SECONDS_FOR_VALIDATE, *words)
        return [finding for finding in report["findings"] if finding["outcome"] == "differ"]


class Experiment:
    """Holds the unchanged copy, which is the control for every faulty one."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.control = folder, Copy(folder / "unchanged")
        self._agrees: set[str | None] = set()
        self._lock = threading.Lock()
        self.expected = self.control.results()

    def _require_control_to_agree(self, method: str | None) -> None:
        with self._lock:
            if not self._agrees & {method, None} and (found := self.control.differences(method)):
                raise BackendError(
                    f"validate differs on unchanged code, so a catch would show nothing: "
                    f"{found[0]['message']} Run tsboot-ref validate to see more."
                )
            self._agrees.add(method)

    def plant(self, fault: Fault) -> Planted:
        definition, source = faulty_source(fault)
        with tempfile.TemporaryDirectory(dir=self.folder) as folder:
            with self._lock:
                copy = Copy(Path(folder), self.control.package)
            (copy.package / definition.file).write_text(source, encoding="utf-8")
            return Planted(fault, definition.area, definition.file, *self._fate(copy))

    def _fate(self, copy: Copy) -> tuple[str, str]:
        try:
            pairs = zip(copy.results(), self.expected, strict=True)
        except NoResult as error:
            return FATAL, f"Python cannot get through the public calls: {error}"
        changed = [(call[0], call[1]) for call, before in pairs if not _same(call[2], before[2])]
        if not changed:
            return HARMLESS, f"All {len(self.expected):,} public calls return what they did."
        change = f"It changes {len(changed)} public calls, first {changed[0][1]}"
        # One method's findings are part of the whole run's, and cost a tenth as much.
        for method in (changed[0][0], None):
            try:
                found = copy.differences(method)
            except NoResult as error:
                return SURVIVED, f"{change}, and validate wrote no report: {error}"
            if found:
                self._require_control_to_agree(method)
                return CAUGHT, "{check}, {method} on {series}: {message}".format(**found[0])
        return SURVIVED, f"{change}, but no finding differs."


def _same(after: list[float] | str, before: list[float] | str) -> bool:
    if isinstance(after, str) or isinstance(before, str) or len(after) != len(before):
        return after == before
    size = np.abs(np.nan_to_num(before, posinf=0, neginf=0)).max(initial=0)
    return bool(np.allclose(after, before, rtol=0, atol=_ROUNDING * size, equal_nan=True))


def plant_all(
    faults: Sequence[Fault],
    workers: int = 1,
    advance: Callable[[int, int, str], None] = lambda done, total, label: None,
) -> list[Planted]:
    """What becomes of each fault, in order."""
    fates: dict[int, Planted] = {}
    with tempfile.TemporaryDirectory(prefix="tsboot-ref-planted-") as folder:
        try:
            experiment = Experiment(Path(folder))

            def work(at: int, _: int) -> None:
                fates[at] = experiment.plant(faults[at])
                advance(len(fates), len(faults), "planted bugs")

            run_batches(work, len(faults), 1, workers)
        except NoResult as error:
            raise BackendError(f"an unchanged copy of the package does not run: {error}") from None
    return [fates[at] for at in range(len(faults))]


def all_faults(seed: int) -> list[Fault]:
    """The chosen faults, and as many that are drawn at random."""
    each_area = -(-len(CHOSEN) // len(AREAS))
    return [*CHOSEN, *random_faults(each_area, whole_number("the faults' seed", seed, 0))]


def plant_bugs(
    count: int | None,
    seed: int,
    *,
    workers: int = 1,
    advance: Callable[[int, int, str], None] = lambda done, total, label: None,
) -> PlantedBugs:
    """Plant the first `count` faults, or all of them."""
    faults = all_faults(seed)[: None if count is None else whole_number("faults", count)]
    fates = plant_all(faults, whole_number("workers", workers, 1, MAX_WORKERS), advance)
    return PlantedBugs(fates, seed, live_r=find_rscript() is not None)
