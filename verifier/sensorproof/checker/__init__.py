"""Replays certificates in exact or interval arithmetic, with no solver and no search.

This package is all that a `checked` verdict asks you to trust, with python-flint. It derives the
equations from the question itself. `replay.RULES` lists the rules; each rule's docstring is its
lemma and the reason why it holds.
"""
