"""Twins in which two branches exchange a term of their admittances (docs/reference/legs.md)."""
