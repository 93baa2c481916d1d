"""One sampler of the catalogue, and the decorator that lists it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from tsboot_ref.adapters.user import Sampler
from tsboot_ref.methods import Method, as_method

Listed = TypeVar("Listed", bound=Sampler)


@dataclass(frozen=True)
class Entry:
    name: str
    #: The method that the sampler claims to implement.
    method: Method
    sampler: Sampler
    #: For a defect, the mistake that it stands for; for correct code, how it is written.
    story: str


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)

    def __call__(self, method: Method | str, story: str) -> Callable[[Listed], Listed]:
        def listed(sampler: Listed) -> Listed:
            self.entries.append(Entry(sampler.__name__, as_method(method), sampler, story))
            return sampler

        return listed

    def by_name(self) -> dict[str, Entry]:
        return {entry.name: entry for entry in self.entries}
