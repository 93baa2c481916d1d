"""Anyone's sampler: a Python function `(x, reps, rng)` or an R function `(x, reps)`."""

import contextlib
import importlib
import importlib.util
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.adapters.r.installation import path_for_r
from tsboot_ref.adapters.r.process import RFailure, r_process
from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe

Sampler = Callable[[Any, int, np.random.Generator], Any]


class SamplerFailed(Exception):
    """An R sampler raised an error."""


def _project_of(file: Path) -> Path:
    """The nearest folder above `file` with an `.Rprofile`, as renv makes; else the current one."""
    for folder in file.parents:
        if folder == Path.home():  # R falls back on this profile by itself
            break
        # A profile is code. One that somebody else left in a shared folder must not run.
        with contextlib.suppress(OSError):
            if (folder / ".Rprofile").stat().st_uid == file.stat().st_uid:
                return folder
    return Path.cwd()


@dataclass(frozen=True)
class RSampler:
    """A function in an R file. R's stream is seeded from `rng` before each call.

    R reads the user's start-up files, and so finds their libraries, unless it is `isolated`.
    """

    file: Path
    function: str
    isolated: bool = False

    def _run(self, task: str, seed: int, **more: Any) -> Floats:
        file = self.file.resolve()
        job = {"task": task, "file": path_for_r(file), "name": self.function}
        with r_process(None if self.isolated else _project_of(file)) as process:
            return process.run(job | more | {"seed": seed, "sample_kind": "Rejection"})

    def load(self) -> None:
        try:
            self._run("load_sampler", 0)
        except RFailure as error:
            raise InputError(f"cannot load {self.file}: {error}") from None

    def __call__(self, x: Any, reps: int, rng: np.random.Generator) -> Floats:
        try:
            answer = self._run("sampler", int(rng.integers(2**31)), x=np.asarray(x), reps=reps)
        except RFailure as error:
            raise SamplerFailed(str(error)) from None
        dimensions = int(answer[0])
        shape = answer[1 : 1 + dimensions].astype(int)
        return answer[1 + dimensions :].reshape(shape, order="F")


def sampler_name(sampler: Sampler) -> str:
    if isinstance(sampler, RSampler):
        return sampler.function
    return str(getattr(sampler, "__name__", type(sampler).__name__)).strip("<>")


def split_target(target: str) -> tuple[str, str]:
    """The module or file, and the function. The colon of a drive letter parts nothing."""
    where, _, name = target.rpartition(":")
    if not where or not name or "/" in name or "\\" in name:
        raise InputError(
            f"a target is module:function, file.py:function or file.R:function; got {target!r}."
        )
    return where, name


def load_sampler(target: str) -> Sampler:
    """The function named `module:function`, `file.py:function` or `file.R:function`."""
    where, name = split_target(target)
    path = Path(where)
    is_file = path.suffix.lower() in (".py", ".r")
    if is_file and not path.is_file():
        raise InputError(f"there is no file {where}.")
    if path.suffix.lower() == ".r":
        sampler = RSampler(path, name)
        sampler.load()
        return sampler
    try:
        found = _import_file(path) if is_file else _import_module(where)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {where}: {describe(error)}") from error
    for part in name.split("."):
        if not hasattr(found, part):
            raise InputError(f"{where} has no function {name!r}.{suggestion(part, dir(found))}")
        found = getattr(found, part)
    if not callable(found):
        raise InputError(f"{target} is not a function.")
    return found


def _look_in(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))


def _import_module(name: str) -> Any:
    _look_in(Path.cwd())
    return importlib.import_module(name)


def _import_file(path: Path) -> Any:
    _look_in(path.resolve().parent)  # as when it is run, it may import its neighbours
    spec = importlib.util.spec_from_file_location(f"_sampler_{path.stem}", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
