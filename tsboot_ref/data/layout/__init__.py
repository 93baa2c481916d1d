"""Find the table among a file's cells."""
