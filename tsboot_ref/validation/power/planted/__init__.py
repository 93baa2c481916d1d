"""Planted bugs: one-line faults in a copy of the package, and whether `validate` notices them."""
