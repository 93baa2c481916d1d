"""Other libraries' bootstraps, each checked against what its name suggests and then identified."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.adapters.arch.table import why_absent
from tsboot_ref.adapters.r.installation import find_rscript, script_path
from tsboot_ref.adapters.user import RSampler, Sampler
from tsboot_ref.base.provenance import installed_version
from tsboot_ref.methods import Method, as_method
from tsboot_ref.validation.black_box.check import check
from tsboot_ref.validation.black_box.identification import identify

R_PACKAGES = ("boot", "forecast", "tseries")


@dataclass(frozen=True)
class Peer:
    library: str
    #: How a user of the library would ask for it.
    call: str
    #: The method that the call is commonly taken for.
    claim: Method | str
    sampler: Sampler | None = None
    #: What its source shows, where that is not the claim.
    reading: str = ""
    #: Code that shows a difference which the library does not document.
    snippet: str = ""
    args: dict[str, Any] | None = None
    effort: str = "standard"
    #: In place of `sampler`: imports the library's own function, to be judged with no wrapper.
    load: Callable[[], Sampler] | None = None

    def function(self) -> Sampler:
        found = self.load() if self.load else self.sampler
        assert found is not None
        return found


@dataclass(frozen=True)
class PeerResult:
    library: str
    call: str
    claim: str
    outcome: str
    version: str | None = None
    identified: str | None = None
    #: The chief finding, or why the peer was skipped.
    message: str = ""
    reading: str = ""


def _arch(name: str, claim: str, *arguments: int) -> Peer:
    def sampler(x: Any, reps: int, rng: np.random.Generator) -> Any:
        from arch import bootstrap

        drawn = getattr(bootstrap, name)(*arguments, x, seed=rng).bootstrap(reps)
        return [positional[0] for positional, _ in drawn]

    return Peer("arch", f"{name}({', '.join(map(str, arguments))})", claim, sampler)


def _tsbootstrap(call: str, claim: str, spec: Callable[[Any], Any], reading: str = "") -> Peer:
    def sampler(x: Any, reps: int, rng: np.random.Generator) -> Any:
        import tsbootstrap

        method, seed = spec(tsbootstrap), int(rng.integers(2**31))
        return tsbootstrap.bootstrap(
            x, method=method, n_bootstraps=reps, random_state=seed
        ).values()

    return Peer("tsbootstrap", call, claim, sampler, reading)


def in_r(function: str) -> RSampler:
    return RSampler(script_path("peer_samplers.R"), function, isolated=True)


PEERS = (
    _arch("IIDBootstrap", "iid"),
    _arch("MovingBlockBootstrap", "moving:5", 5),
    _arch("CircularBlockBootstrap", "circular:5", 5),
    _arch("StationaryBootstrap", "stationary:8", 8),
    _arch("LocalBlockBootstrap", "local:5:7", 5, 7),
    Peer(
        "boot",
        'tsboot(l = 5, sim = "fixed")',
        "moving:5",
        in_r("tsboot_fixed"),
        "By default endcorr is TRUE, so starts are drawn from the whole series and blocks wrap.",
    ),
    Peer(
        "boot",
        'tsboot(l = 5, sim = "fixed", endcorr = FALSE)',
        "moving:5",
        in_r("tsboot_fixed_no_endcorr"),
    ),
    Peer("boot", 'tsboot(l = 8, sim = "geom")', "stationary:8", in_r("tsboot_geom")),
    Peer("boot", 'tsboot(sim = "scramble")', "phase-scramble", in_r("tsboot_scramble")),
    Peer("tseries", 'tsbootstrap(b = 5, type = "block")', "moving:5", in_r("tseries_block")),
    Peer(
        "tseries",
        'tsbootstrap(b = 8, type = "stationary")',
        "stationary:8",
        in_r("tseries_stationary"),
    ),
    _tsbootstrap("IID()", "iid", lambda t: t.IID()),
    _tsbootstrap(
        "NonOverlappingBlock(5)",
        "non-overlapping:5",
        lambda t: t.NonOverlappingBlock(block_length=5),
    ),
    _tsbootstrap("MovingBlock(5)", "moving:5", lambda t: t.MovingBlock(block_length=5)),
    _tsbootstrap("CircularBlock(5)", "circular:5", lambda t: t.CircularBlock(block_length=5)),
    _tsbootstrap(
        "StationaryBlock(8)", "stationary:8", lambda t: t.StationaryBlock(avg_block_length=8)
    ),
    _tsbootstrap(
        "ResidualBootstrap(AR(2))",
        "autoregressive:2",
        lambda t: t.ResidualBootstrap(model=t.AR(order=2)),
        'By default burn_in is 0 and initial is "fixed", so every resample begins with the first '
        "two observations.",
    ),
    _tsbootstrap(
        "ResidualBootstrap(AR(2, burn_in=100))",
        "autoregressive:2",
        lambda t: t.ResidualBootstrap(model=t.AR(order=2, burn_in=100)),
    ),
)


def _version(library: str) -> str | None:
    """None if the library is missing."""
    if library not in R_PACKAGES:
        return installed_version(library)
    if find_rscript() is None:
        return None
    parts = in_r(f"{library}_version")(np.zeros(2), 1, np.random.default_rng(0))
    return ".".join(f"{part:g}" for part in parts) or None


def why_skipped(peer: Peer) -> tuple[str | None, str | None]:
    """The library's version, and why the sampler cannot be judged here, if it cannot."""
    if (version := _version(peer.library)) is None:
        return None, f"{peer.library} is not installed."
    return version, why_absent(peer.call.partition("(")[0])


def judge_peer(peer: Peer) -> PeerResult:
    names = peer.library, peer.call, repr(as_method(peer.claim))
    version, absence = why_skipped(peer)
    if absence:
        return PeerResult(*names, "skipped", version, message=absence)
    verdict, method = check(peer.function(), peer.claim), identify(peer.function()).method
    identified = repr(method) if method else None
    if verdict:
        return PeerResult(*names, "agree", version, identified)
    chief = verdict.exceptions()[0].message
    return PeerResult(*names, verdict.outcome, version, identified, chief, peer.reading)
