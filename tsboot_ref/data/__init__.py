"""Read and check a user's table; the bundled series."""
