"""One small protocol, "resample this with that method", and the implementations behind it."""

from tsboot_ref.adapters.arch.peer import Arch
from tsboot_ref.adapters.native import Native
from tsboot_ref.adapters.protocol import Adapter, Peer
from tsboot_ref.adapters.r.peer import LiveR

__all__ = ["BACKENDS", "PEERS", "Adapter", "Peer"]

_REGISTERED: tuple[Peer, ...] = (LiveR(), Arch())
PEERS = {peer.name: peer for peer in _REGISTERED}
BACKENDS: dict[str, Adapter] = {"native": Native(), **PEERS}
