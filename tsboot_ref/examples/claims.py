"""A published figure or statement, beside what this package finds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Claim:
    """`reproduces` is computed from the two; `note` says how near is near enough, or why not."""

    what: str
    published: str
    ours: str
    reproduces: bool
    note: str = ""


def to_printed_digits(what: str, published: str, ours: float) -> Claim:
    """A figure that must round to what was printed."""
    decimals = len(published.partition(".")[2])
    same = f"{ours:.{decimals}f}" == published
    return Claim(what, published, f"{ours:.{decimals + 2}f}", same)
