"""Samplers whose verdict is known: defects that `check` must catch, and code that it must pass.

All are model-written from the methods' definitions. None calls this package's kernels.
"""

from tsboot_ref.validation.power.catalogue import (
    block_defects,
    conduct_defects,
    correct,
    fitted,
    intervals,
    model_defects,
    shapes,
    stationary_defects,
    surrogates,
    weighted,
)
from tsboot_ref.validation.power.catalogue.entry import Entry

__all__ = ["CORRECT", "CORRECT_INTERVALS", "DEFECTS", "INTERVAL_DEFECTS", "Entry"]

_BOTH = (weighted, surrogates, fitted, shapes)
_FAULTY = (block_defects, stationary_defects, model_defects, conduct_defects, *_BOTH)
DEFECTS = {entry.name: entry for module in _FAULTY for entry in module.defect.entries}
CORRECT = {entry.name: entry for module in (correct, *_BOTH) for entry in module.right.entries}
#: For `check_interval`, of the mean at 95%.
INTERVAL_DEFECTS, CORRECT_INTERVALS = intervals.defect.by_name(), intervals.right.by_name()
