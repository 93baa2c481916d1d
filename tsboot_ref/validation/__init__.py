"""Exact laws, checks, verdicts and the catalogue of defects."""
