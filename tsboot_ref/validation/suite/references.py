"""A method on one series, and the references that a run can consult about it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.r.peer import ask
from tsboot_ref.adapters.r.recorded import Answer, RecordedR, key_of
from tsboot_ref.adapters.r.table import Job
from tsboot_ref.api import settle
from tsboot_ref.base.errors import BackendError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import IID
from tsboot_ref.methods.method import Fitted, Method
from tsboot_ref.validation.effort import Effort
from tsboot_ref.validation.findings import Comparison


@dataclass(eq=False)
class Case:
    #: The label of its row in the report.
    family: str
    series: str
    sample: Sample
    #: The method as it was asked for: "auto" and "aic" are still words.
    method: Method
    bundled: bool = True
    #: Whether it is the first of its family, and so is tried on the checks' own series too.
    leads_family: bool = True
    #: Why a peer's resamples cannot be compared in this case, by the peer's name.
    excused: dict[str, str] = field(default_factory=dict)

    @cached_property
    def fitted(self) -> Fitted:
        return settle(self.sample, self.method).fitted(self.sample)

    def peers(self) -> list[str]:
        """The names of the peers that have the method."""
        return [name for name, peer in PEERS.items() if peer.has(self.fitted.method, self.sample)]


@dataclass(frozen=True)
class Peers:
    """Which peers are there, and the settings that every check of a run shares."""

    seed: int
    effort: Effort
    #: Why each peer that cannot be called is missing.
    missing: dict[str, str]
    #: What stands in for R, if it is missing.
    recorded: RecordedR | None = None
    #: The peers whose failure ends the run.
    required: tuple[str, ...] = ()
    cancelled: threading.Event = field(default_factory=threading.Event)
    #: R's failures on our resamples. They end a run that requires R only if nothing differs.
    refusals: list[BackendError] = field(default_factory=list)
    #: What live R has answered, for `make recordings`.
    answers: dict[str, Answer] = field(default_factory=dict)

    def ask_r(self, job: Job, live: Callable[[Job], Answer] = ask) -> Answer | None:
        """R's answer, live or else recorded. With None, `missing["r"]` says why there is none."""
        if "r" in self.missing:
            return self.recorded.answer(key_of(job)) if self.recorded else None
        answer = self.answers[key_of(job)] = live(job)
        return answer

    def why_absent(self, name: str) -> str | None:
        """Why a peer cannot be called, if it cannot. arch may be installed and yet fail."""
        if name == "arch" and name not in self.missing:
            try:
                PEERS[name].open(IID().fitted(Sample(np.arange(2.0))), 2, 1, seed=0)
            except BackendError as error:
                return str(error)
        return self.missing.get(name)

    def comparison(
        self, case: Case, reference: str, own_r_code: bool = False, subject: str = "native"
    ) -> Comparison:
        source = "exact" if reference == "exact" else "live"
        if self.recorded and "r" in (subject, reference):
            source = "recorded"
        spec = case.method.spec
        return Comparison(spec, subject, reference, source, case.series, case.family, own_r_code)
