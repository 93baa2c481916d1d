"""Published worked examples, done again."""
