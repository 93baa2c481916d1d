"""Exact moments and autocovariances of the laws that methods describe."""
