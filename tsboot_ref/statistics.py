"""Statistics that `bootstrap` computes in batches."""
