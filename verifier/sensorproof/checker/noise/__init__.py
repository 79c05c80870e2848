"""Claims about noisy sensors, replayed in ball arithmetic (docs/reference/noise.md)."""
