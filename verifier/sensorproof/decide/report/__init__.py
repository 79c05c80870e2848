"""The result of `check` in words, tables and pictures."""
