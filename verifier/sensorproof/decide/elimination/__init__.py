"""Branch and eliminate: prove that twins share a weight, or find twins that differ on it.

`goal` states the problem, `search` takes it apart with the rules of `checker.calculus`, and
`leaves` settles what remains. Facts remember how they were derived, so the proof is the ancestry of
the last one (`lines`).
"""
