"""Checks proofs of answers without any solver. The proofs are written in `exacticm.auto.proof`.

Start with `checker.py`. `document.py` reads the format, `claim.py` checks the claimed point or ray, `facts.py` the
linear inequalities that a proof starts from, and `regions.py` and `enumeration.py` its steps. `vipr.py` exports the
proof of a linear problem, and `coq` writes a proof as a theorem.
docs/certificates.md specifies the format.
"""
