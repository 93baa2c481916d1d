"""One small protocol, "resample this with that method", and the implementations behind it."""

from tsboot_ref.adapters.arch.garch import ARCH_GARCH
from tsboot_ref.adapters.arch.peer import Arch
from tsboot_ref.adapters.native import Native
from tsboot_ref.adapters.neurokit import NEUROKIT
from tsboot_ref.adapters.protocol import Adapter, Peer
from tsboot_ref.adapters.r.packages import FORECAST, TSERIES
from tsboot_ref.adapters.r.peer import LiveR
from tsboot_ref.adapters.tsbootstrap import TSBOOTSTRAP

__all__ = ["BACKENDS", "PEERS", "Adapter", "Peer"]

_REGISTERED: tuple[Peer, ...] = (
    LiveR(),
    Arch(),
    FORECAST,
    TSERIES,
    TSBOOTSTRAP,
    ARCH_GARCH,
    NEUROKIT,
)
PEERS = {peer.name: peer for peer in _REGISTERED}
BACKENDS: dict[str, Adapter] = {"native": Native(), **PEERS}
