"""Helpers for pytest."""
