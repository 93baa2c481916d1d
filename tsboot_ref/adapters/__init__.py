"""One small protocol, "resample this with that method", and the implementations behind it."""

from tsboot_ref.adapters.arch_peer import Arch
from tsboot_ref.adapters.native import Native
from tsboot_ref.adapters.protocol import Adapter
from tsboot_ref.adapters.r_peer import LiveR

__all__ = ["BACKENDS", "Adapter"]

_REGISTERED: tuple[Adapter, ...] = (Native(), LiveR(), Arch())
BACKENDS = {adapter.name: adapter for adapter in _REGISTERED}
