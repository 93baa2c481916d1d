"""The series on which a sampler is tried when the caller gives none: each method's `probes`."""

import math
import warnings

import numpy as np

from tsboot_ref.api import settle
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import IndexMethod, Method
from tsboot_ref.methods.probing import CANDIDATES, LEVEL, SCALE, Probe, noise

_MOST_FITS = 40
# Primes, so that no block length divides them. A sampler may factor an n × n matrix for a model.
_LONG_FOR_BLOCKS, _LONG_FOR_MODELS = 2111, 1051


def _lengths(method: Method, probe: Probe) -> tuple[int, ...]:
    """One length that the block length divides, and one that it does not."""
    try:
        block = math.ceil(method.used_block_length() or 1)
    except InputError:  # "auto"
        block = 1
    shortest = max(48, 5 * block, probe.shortest)
    divided = -(-shortest // block) * block
    remainder = (block + 1) // 2 if block > 1 else 3  # with no blocks: an odd length
    if probe.name != Probe.name:  # it looks for one mistake, which either length shows
        return (divided + remainder,)
    return divided, divided + -(-24 // block) * block + remainder


def _suited(method: Method, probe: Probe, n: int) -> Sample:
    """The first candidate that fits; if possible one that needs no repair, since repairs vary."""
    problems: list[InputError] = []
    fitting: list[Sample] = []
    for candidate in range(CANDIDATES):
        sample = Sample(LEVEL + probe.deviations(n, candidate))
        if not probe.suits(sample.values):
            continue
        with warnings.catch_warnings(record=True, action="always") as warned:
            try:
                settle(sample, method).plan(sample)
                fitting.append(sample)
            except InputError as error:
                problems.append(error)
        if fitting and fitting[-1] is sample and not warned:
            return sample
        if len(problems) + len(fitting) >= _MOST_FITS:
            break
    if not fitting:
        cause = f" The cause: {problems[0]}" if problems else ""
        raise InputError(f"no probing series suits {method!r}, so give data.{cause}")
    return fitting[0]


def probes(method: Method) -> dict[str, Sample]:
    """The series that show the most about `method`, by name."""
    samples = {}
    for probe in method.probes():
        if probe.series is not None:
            samples[f"{probe.name} of {len(probe.series)}"] = Sample(probe.series)
            continue
        for n in _lengths(method, probe):
            try:
                samples[f"{probe.name} of {n}"] = _suited(method, probe, n)
            except InputError:  # such as a user's model that fits no table
                if probe.name == Probe.name:
                    raise
    return samples


def long_probe(method: Method) -> Sample | None:
    """A series on which overflows, caps and other code paths show; None if there can be none."""
    n = _LONG_FOR_BLOCKS if isinstance(method, IndexMethod) else _LONG_FOR_MODELS
    probe = method.probes()[0]
    if probe.series is not None or _lengths(method, probe)[-1] > n:
        return None
    try:
        sample = _suited(method, probe, n)
    except InputError:
        return None
    return ranked(sample) if isinstance(method, IndexMethod) else sample


def ranked(sample: Sample) -> Sample:
    """Each column's ranks: the same ups and downs, in values that no rounding can confuse."""
    order = np.argsort(sample.values, axis=0, kind="stable")
    return sample.with_values(np.argsort(order, axis=0) + 0.5)


def jittered(sample: Sample) -> Sample:
    """The series with its ties broken by a little noise."""
    scales = sample.values.std(axis=0)
    jitter = noise(sample.values.size).reshape(sample.values.shape) / (100 * SCALE)
    return sample.with_values(sample.values + jitter * np.where(scales > 0, scales, 1))


def has_ties(sample: Sample) -> bool:
    return not np.diff(np.sort(sample.values, axis=0), axis=0).all()
