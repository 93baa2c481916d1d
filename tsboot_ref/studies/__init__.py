"""Simulated processes, coverage, the runner and its store."""
