"""What every reader shares: the bytes of a file, limits, exact values and the draft network."""
