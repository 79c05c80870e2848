"""Exact and interval arithmetic. Nothing here knows of proof steps."""
