"""`validate`: every method on every implementation."""
