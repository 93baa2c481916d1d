"""What a study's statistics estimate: a label and a true value for each of their numbers."""

from dataclasses import dataclass

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.studies.processes import Process

_SAME_QUANTITY = {"median": "q0.5", "lag1_corr": "acf1"}


@dataclass(frozen=True)
class Target:
    """One number of a statistic. `basis` says where its true value comes from."""

    label: str
    truth: float
    basis: str


def targets(name: str, bound: Statistic, sample: Sample, process: Process) -> list[Target]:
    """One for each value of the statistic. A value without a known truth is refused."""
    parts = bound.labels(sample)
    labels = [name] if parts is None else [_label(name, part) for part in parts]
    quantities = _quantities(parts or [bound.name])
    found = []
    for label, quantity in zip(labels, quantities, strict=True):
        if label in process.truths:
            found.append(Target(label, process.truths[label], "given with the process"))
            continue
        # A user's function may be called "mean" and estimate something else.
        truth = None if isinstance(bound, Function) else process.true_value(quantity)
        if truth is None:
            raise InputError(
                f"the true {label} of {process.label} is not known, so its coverage cannot be "
                f"counted. Leave the statistic out, or give {label!r} in the process's truths."
                f"{suggestion(label, process.truths)}"
            )
        found.append(Target(label, truth, process.basis))
    return found


def _label(name: str, part: str) -> str:
    return part if part in name.split(",") else f"{name} {part}"


def _quantities(names: list[str]) -> list[str]:
    """The names by which a process knows them. An AR coefficient depends on the fitted order."""
    order = sum(name.startswith("ar") for name in names)
    plain = (name.partition(" (ddof")[0].replace("quantile:", "q") for name in names)
    return [
        f"{name} of {order}" if name.startswith("ar") else _SAME_QUANTITY.get(name, name)
        for name in plain
    ]
