"""`power`: measure what the checks catch."""
