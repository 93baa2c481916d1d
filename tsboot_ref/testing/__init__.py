"""Helpers for pytest. Heavy imports wait for first use, since pytest loads this in every run."""

from tsboot_ref.testing.baselines import Baselines
from tsboot_ref.testing.samplers import assert_samples_like, for_each_check

__all__ = ["Baselines", "assert_samples_like", "for_each_check"]
