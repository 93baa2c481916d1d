"""From an R script to a proved Python port: capture, recordings, translation and port tests."""
