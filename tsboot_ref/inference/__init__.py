"""Statistics, the batched loop, results, intervals, block length and diagnostics."""
