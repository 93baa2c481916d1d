"""Find and read the time of each row, and put the rows in order."""
