"""Lower bounds on sensor sets, and the claims of `place`, `minimize` and `compare`."""
