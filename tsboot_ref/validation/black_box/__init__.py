"""`check` and `identify`: judge code of which only the inputs and outputs can be seen."""
