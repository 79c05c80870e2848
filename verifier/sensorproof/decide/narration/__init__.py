"""Proofs in words: a reason in one sentence, and each step with the user's names."""
