"""The proof rules. Each rule's docstring is its lemma and the reason why it holds."""
