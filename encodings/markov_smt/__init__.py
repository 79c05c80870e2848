"""Numbered system -> polynomials -> SMT-LIB -> solver answer."""
