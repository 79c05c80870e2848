"""Mathematics that several verbs share. No verdict trusts it."""
