"""All about arch as a peer: its classes, its order of draws, and which methods it has."""
