"""All about R as a peer: its process, its order of draws, and how it does each method."""
