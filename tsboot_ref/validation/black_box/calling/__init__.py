"""Call someone's function as they wrote it, and read what it returns."""
