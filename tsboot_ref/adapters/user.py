"""Load anyone's function, in Python or in R."""

import contextlib
import importlib
import importlib.util
import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.adapters.r.installation import path_for_r
from tsboot_ref.adapters.r.process import RFailure, r_process
from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe

Sampler = Callable[..., Any]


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

    def parameters(self) -> list[tuple[str, bool, Any]]:
        """Each one's name, whether it is required, and its default: NaN if that is code."""
        try:
            declared = _decoded(self._run("parameters", 0), 0)[0]
        except RFailure as error:
            raise InputError(f"cannot load {self.file}: {error}") from None
        return [
            (name, required, default.flat[0] if isinstance(default, np.ndarray) else default)
            for name, required, default in declared
        ]

    def call(
        self,
        x: Floats,
        made: Mapping[str, str],
        given: Mapping[str, Any],
        seed: int,
        times: int = 1,
        by_name: bool = True,
    ) -> list[tuple[Any, list[Any]]]:
        """For each call, what it returned and what its statistic was given.

        R makes the arguments in `made`, whose kinds `user_function.R` lists; `given` are values.
        """
        arguments = {name: (kind, 0) for name, kind in made.items()}
        arguments |= {name: _encoded(name, value) for name, value in given.items()}
        job: dict[str, Any] = {"arguments": len(arguments), "times": times, "by_name": by_name}
        for at, (name, (kind, value)) in enumerate(arguments.items(), 1):
            job |= {f"name{at}": name, f"kind{at}": kind, f"value{at}": value}
        try:
            answer = self._run("call", seed, x=x, **job)
        except RFailure as error:
            raise SamplerFailed(str(error).removeprefix("R failed: ")) from None
        found = _items(answer, 0, 2 * times)[0]
        return list(zip(found[::2], found[1::2], strict=True))

    def __call__(self, x: Any, reps: int, rng: np.random.Generator) -> Any:
        """Call it as `function(x, reps)`."""
        made = {"x": "a vector" if np.ndim(x) == 1 else "a matrix"}
        seed = int(rng.integers(2**31))
        return self.call(np.asarray(x), made, {"reps": reps}, seed, by_name=False)[0][0]


def _encoded(name: str, value: Any) -> tuple[str, Any]:
    if value is None:
        return "null", 0
    if isinstance(value, str):
        return "value", value
    array = np.asarray(value)
    if array.dtype.kind not in "biuf" or array.ndim > 2:
        raise InputError(
            f"R can be given numbers, text, True, False or None; {name} is {value!r:.60}."
        )
    return "logical" if array.dtype.kind == "b" else "value", array


_ARRAY, _LIST, _NAMED_LIST, _TEXT, _FLAG = range(5)


def _decoded(numbers: Floats, at: int) -> tuple[Any, int]:
    """The value that R's `as_numbers` wrote from `at` on, and where the next one begins."""
    kind = int(numbers[at])
    if kind > _FLAG:
        return None, at + 1
    size, at = int(numbers[at + 1]), at + 2
    if kind == _ARRAY:
        shape = [int(side) for side in numbers[at : at + size]]
        end = at + size + math.prod(shape)
        return numbers[at + size : end].reshape(shape, order="F"), end
    if kind == _TEXT:
        return numbers[at : at + size].astype(np.uint8).tobytes().decode(
            errors="replace"
        ), at + size
    if kind == _FLAG:
        return bool(size), at
    names, at = _items(numbers, at, size * (kind == _NAMED_LIST))
    items, at = _items(numbers, at, size)
    if len(set(names)) == size > 0:
        return dict(zip(names, items, strict=True)), at
    return items, at


def _items(numbers: Floats, at: int, count: int) -> tuple[list[Any], int]:
    items = []
    for _ in range(count):
        item, at = _decoded(numbers, at)
        items.append(item)
    return items, at


def sampler_name(sampler: Sampler) -> str:
    if isinstance(sampler, RSampler):
        return sampler.function
    if isinstance(sampler, partial):
        return sampler_name(sampler.func)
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
