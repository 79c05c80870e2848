"""Near twins: distant weights whose records the noise hides. Failing to find one proves nothing."""
