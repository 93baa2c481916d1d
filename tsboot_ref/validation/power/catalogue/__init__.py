"""Samplers whose verdict is known: defects that `check` must catch, and code that it must pass.

All are written from the methods' definitions. None calls this package's kernels.
"""

from tsboot_ref.validation.power.catalogue import (
    block_defects,
    conduct_defects,
    correct,
    model_defects,
    stationary_defects,
)
from tsboot_ref.validation.power.catalogue.entry import Entry

__all__ = ["CORRECT", "DEFECTS", "Entry"]

_MODULES = (block_defects, stationary_defects, model_defects, conduct_defects)
DEFECTS = {entry.name: entry for module in _MODULES for entry in module.defect.entries}
CORRECT = {entry.name: entry for entry in correct.right.entries}
