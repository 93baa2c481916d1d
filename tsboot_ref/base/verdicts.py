"""The terms of every verdict. This module imports nothing, so pytest's plugin can afford it."""

#: The most that correct code risks being found to differ, over a whole run.
ALPHA = 0.001
#: From worst to best.
OUTCOMES = ("differ", "inconclusive", "skipped", "agree")
#: The checks that need only a sampler's resamples.
RESAMPLE_CHECKS = ("law", "moments", "acf", "distribution")
CHECKS = ("fit", "identity", *RESAMPLE_CHECKS, "statistic", "interval", "coverage")
