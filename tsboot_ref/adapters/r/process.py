"""R in a process of its own, so that a hang or a crash there is an error here.

A job is a folder that holds `request.bin`. The worker reads the folder's name from its standard
input, writes `answer.bin` into it, and prints a line that starts with the marker and gives the
size of the answer.
"""

import atexit
import contextlib
import os
import queue
import signal
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

import numpy as np

from tsboot_ref.adapters.r.installation import path_for_r, require_rscript, script_path
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError, InputError

BRIDGES = ("rpy2", "rscript")
_MARKER = "@tsboot-ref "
_STALL_SECONDS = 120.0
_PROBE_BYTES = 2**16


def _stall_seconds() -> float:
    text = os.environ.get("TSBOOT_REF_R_TIMEOUT", _STALL_SECONDS)
    try:
        return float(text)
    except ValueError:
        raise InputError(
            f"TSBOOT_REF_R_TIMEOUT must be a number of seconds; got {text!r}."
        ) from None


def _encoded(job: Mapping[str, Any]) -> Iterator[bytes]:
    """Each field: its name, its rows and columns (-1 for text, 0 for a vector), then its data."""
    yield struct.pack("<i", len(job))
    for name, value in job.items():
        yield name.encode() + b"\0"
        if isinstance(value, str):
            yield struct.pack("<ii", 1, -1) + os.fsencode(value) + b"\0"
        else:
            array = np.atleast_1d(np.asarray(value, "<f8"))
            yield struct.pack("<ii", *(*array.shape, 0)[:2]) + array.tobytes(order="F")


class RFailure(BackendError):
    """R raised an error, and lives on."""


class _Silence(BackendError):
    """R stopped answering."""


def _no_room(cause: object) -> BackendError:
    return BackendError(
        f"R's numbers pass through the temporary folder, which cannot take them ({cause}). Free "
        "some space there, or set TMPDIR to a folder on another disk."
    )


@contextlib.contextmanager
def _writing_temporary_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _no_room(error) from error


class RProcess:
    """One running worker, reached through rpy2 or through Rscript.

    It reads no start-up file, unless it is given a `project`. It then starts as the user's own
    Rscript would in that folder, with their `.Rprofile`, `.Renviron` and libraries.
    """

    def __init__(self, bridge: str, rscript: str, project: Path | None = None) -> None:
        self.bridge, self.rscript = bridge, rscript
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._recent: deque[str] = deque(maxlen=4)
        worker = path_for_r(script_path("worker.R"))
        if bridge == "rpy2":
            program = str(Path(__file__).with_name("rpy2_worker.py"))
            command = [sys.executable, "-u", "-P", program, rscript]
        else:
            command = [rscript, worker] if project else [rscript, "--vanilla", worker]
        # R's own temporary files go here, and so are removed even if it is killed.
        with _writing_temporary_files():
            self._scratch = tempfile.TemporaryDirectory(
                prefix="tsboot-ref-", ignore_cleanup_errors=True
            )
        variables = {"TMPDIR": self._scratch.name, "TSBOOT_REF_WORKER": worker}
        if project:
            variables["TSBOOT_REF_FOLDER"] = path_for_r(Path.cwd())
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                cwd=project,
                env=os.environ | variables,
                start_new_session=True,
            )
            watchdog = Path(__file__).with_name("watchdog.py")
            self._watchdog = subprocess.Popen(
                [sys.executable, "-I", "-S", watchdog, str(self.pid), self._scratch.name],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        except OSError as error:
            self._scratch.cleanup()
            raise BackendError(f"R could not be started: {error}.") from error
        self.owner = os.getpid()
        atexit.register(self.close)
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()
        r_version, boot_version = self._reply().split()
        self.versions = {"R": r_version, "boot": boot_version}

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self.owner == os.getpid() and self._process.poll() is None

    def _listen(self, output: IO[str]) -> None:
        with output:
            for line in output:
                if line.startswith(_MARKER):
                    self._lines.put(line.removeprefix(_MARKER).strip())
                elif line.strip():
                    self._recent.append(line.strip())
        self._lines.put(None)

    def _await_line(self, answer: Path | None) -> str:
        """The next reply. Long work is no hang so long as its answer keeps growing."""
        patience, written, last_change = _stall_seconds(), 0, time.monotonic()
        while time.monotonic() - last_change < patience:
            try:
                line = self._lines.get(timeout=0.2)
            except queue.Empty:
                size = answer.stat().st_size if answer and answer.exists() else 0
                if size != written:
                    written, last_change = size, time.monotonic()
                continue
            if line is None:
                last_words = " ".join(self._recent) or "it printed nothing"
                raise BackendError(f"R stopped unexpectedly: {last_words}")
            return line
        raise _Silence(
            f"R made no progress for {patience:g} s and was stopped. To wait longer, set "
            "TSBOOT_REF_R_TIMEOUT to a number of seconds."
        )

    def _reply(self, answer: Path | None = None) -> str:
        try:
            status, _, rest = self._await_line(answer).partition(" ")
        except BaseException:
            self.close()
            raise
        if status != "ok":
            raise RFailure(f"R failed: {rest}")
        return rest

    def run(self, job: Mapping[str, Any]) -> Floats:
        """The numbers that R writes for `job`. A long answer is mapped, not read."""
        with _writing_temporary_files():
            folder = tempfile.TemporaryDirectory(dir=self._scratch.name, ignore_cleanup_errors=True)
        with folder as name:
            answer = Path(name, "answer.bin")
            with _writing_temporary_files():
                Path(name, "request.bin").write_bytes(b"".join(_encoded(job)))
            self._recent.clear()
            assert self._process.stdin
            with contextlib.suppress(OSError):  # a dead worker is reported with its last words
                print(path_for_r(Path(name)), file=self._process.stdin, flush=True)
            try:
                size = int(self._reply(answer))
            except RFailure:
                with _writing_temporary_files():  # if this fails too, the disk was the cause
                    Path(name, "probe.bin").write_bytes(bytes(_PROBE_BYTES))
                raise
            if answer.stat().st_size < size:  # R only warns when a write fails
                raise _no_room(f"only part of {size:,} bytes was written in {self._scratch.name}")
            if size > 2**26 and os.name == "posix":
                return np.asarray(np.memmap(answer, "<f8", "r"))
            return np.fromfile(answer, "<f8")

    def close(self) -> None:
        """End the worker and anything that it started."""
        atexit.unregister(self.close)
        if self.owner != os.getpid() or self._process.stdin is None:
            return
        with contextlib.suppress(OSError):
            if os.name == "posix":
                os.killpg(self.pid, signal.SIGKILL)
            self._process.kill()
        with self._watchdog:
            self._watchdog.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self._process.stdin = None
        self._scratch.cleanup()


def _bridges() -> tuple[str, ...]:
    wanted = os.environ.get("TSBOOT_REF_R_BRIDGE", "").lower()
    if wanted and wanted not in BRIDGES:
        raise InputError(f"TSBOOT_REF_R_BRIDGE must be rpy2 or rscript; got {wanted!r}.")
    return (wanted,) if wanted else BRIDGES if find_spec("rpy2") else BRIDGES[1:]


def _start(rscript: str, bridges: tuple[str, ...], project: Path | None) -> RProcess:
    for bridge in bridges[:-1]:
        try:
            return RProcess(bridge, rscript)
        except _Silence:
            raise
        except BackendError:  # this rpy2 cannot load this R
            continue
    return RProcess(bridges[-1], rscript, project)


_idle: dict[tuple[object, ...], list[RProcess]] = {}
_idle_lock = threading.Lock()


@contextlib.contextmanager
def r_process(project: Path | None = None) -> Iterator[RProcess]:
    """A worker for the caller alone. It is kept for the next caller, since R is slow to start.

    Workers for a user's `project` are kept apart, so that nothing in them reaches a reference run.
    """
    rscript = require_rscript()
    bridges = ("rscript",) if project else _bridges()
    setup = rscript, bridges, project, project and Path.cwd()
    with _idle_lock:
        waiting = _idle.setdefault(setup, [])
        while waiting and not waiting[-1].alive:
            waiting.pop().close()
        process = waiting.pop() if waiting else None
    process = process or _start(rscript, bridges, project)
    try:
        yield process
    finally:
        with _idle_lock:
            _idle[setup].append(process)
