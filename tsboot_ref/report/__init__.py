"""Results to HTML and JSON."""
