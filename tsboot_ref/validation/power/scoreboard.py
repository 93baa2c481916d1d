"""Judge real libraries' samplers, and run the snippets that show their differences."""

import subprocess
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tsboot_ref.adapters.r.installation import require_rscript
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods import as_method
from tsboot_ref.validation.black_box.check import check
from tsboot_ref.validation.power.more_peers import MORE_PEERS
from tsboot_ref.validation.power.peers import PEERS, R_PACKAGES, Peer, why_skipped

ALL_PEERS = (*PEERS, *MORE_PEERS)
AGREES, VARIANT, UNEXPECTED = "agrees", "documented variant", "worth a look"


@dataclass(frozen=True)
class Row:
    library: str
    version: str | None
    call: str
    claim: str
    outcome: str
    effort: str
    #: The likeliest cause, or why it was not judged.
    cause: str = ""
    effect: str = ""
    #: From its source and documentation, where it does not agree.
    reading: str = ""
    snippet: str = ""
    #: What the snippet printed in this run.
    printed: str = ""

    @property
    def standing(self) -> str:
        """A difference that the library documents has a reading, and needs no snippet."""
        if self.outcome == "agree":
            return AGREES
        if self.outcome != "differ" and not self.snippet:
            return "not judged"
        return VARIANT if self.reading and not self.snippet else UNEXPECTED


def _printed(peer: Peer) -> str:
    in_r = peer.library in R_PACKAGES
    command = [require_rscript(), "--vanilla", "-"] if in_r else [sys.executable, "-"]
    done = subprocess.run(command, input=peer.snippet, capture_output=True, text=True, timeout=600)
    errors = [line for line in done.stderr.splitlines() if "Error" in line]
    return done.stdout.strip() or "".join(errors[-1:])


def judged(peer: Peer) -> Row:
    version, absence = why_skipped(peer)
    row = Row(peer.library, version, peer.call, repr(as_method(peer.claim)), "skipped", peer.effort)
    if absence:
        return replace(row, cause=absence)
    try:
        with warnings.catch_warnings(action="ignore"):
            verdict = check(peer.function(), peer.claim, args=peer.args, effort=peer.effort)
        row = replace(row, outcome=verdict.outcome, cause=verdict.cause, effect=verdict.effect)
    except InputError:
        row = replace(row, cause="no call of it returned resamples.")
    if row.outcome == "agree":
        return row
    printed = _printed(peer) if peer.snippet else ""
    return replace(row, reading=peer.reading, snippet=peer.snippet, printed=printed)


def scoreboard(
    peers: Sequence[Peer], advance: Callable[[int, int, str], None] = lambda *_: None
) -> list[Row]:
    rows = []
    for done, peer in enumerate(peers, 1):
        rows.append(judged(peer))
        advance(done, len(peers), peer.library)
    return sorted(rows, key=lambda row: row.library)
