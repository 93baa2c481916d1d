"""An optional Python library as a peer. It starts from the raw series, with its own stream."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from tsboot_ref.base.errors import BackendError, InputError, describe
from tsboot_ref.base.provenance import installed_version
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.method import Fitted, Method
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed

#: Takes the library's module, the number of replicates and a seed, and returns the resamples.
Draw = Callable[[Any, int, int], Any]

_importing = threading.Lock()  # large packages cannot always be imported by two threads at once


@dataclass
class Library:
    #: The name of its module.
    name: str
    #: How it does a settled method on a series, if it can.
    row: Callable[[Method, Sample], Draw | None]

    def has(self, method: Method, sample: Sample) -> bool:
        return self.row(method, sample) is not None

    def versions(self) -> dict[str, str]:
        package = self.name.partition(".")[0]
        version = installed_version(package)
        if version is None:
            raise BackendError(f"{package} is not installed. To add it: pip install {package}.")
        return {package: version}

    def runs_own_code(self, method: Method, sample: Sample) -> bool:
        return False

    def open(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Source:
        sample, draw = fitted.sample, self.row(fitted.method, fitted.sample)
        if draw is None or length != sample.n:
            raise InputError(
                f'backend "{self.name}" cannot do {fitted.method!r} on this series with length '
                f"{length}. Use the native backend."
            )
        if isinstance(seed, RSeed | ArchSeed):
            raise InputError(f'backend "{self.name}" has its own stream. Give an int as the seed.')
        self.versions()
        try:
            with _importing:
                module = import_module(self.name)
            resamples = np.asarray(draw(module, reps, seed), float)
            return Source.of_array(resamples.reshape(reps, *sample.values.shape))
        except Exception as error:
            raise BackendError(f"{self.name} failed ({describe(error)}).") from error
