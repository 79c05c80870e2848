"""Searches for twins. Floats only suggest; each search ends in exact values or in nothing."""
