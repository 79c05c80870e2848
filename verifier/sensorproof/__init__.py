"""Prove or refute that sensors identify the edge weights of a consensus network."""
