"""The results of `place`, `minimize` and `compare` in words, tables and pictures."""
