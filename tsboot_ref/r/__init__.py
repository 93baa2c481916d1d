"""R's own interface in Python."""
