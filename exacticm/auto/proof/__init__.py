"""The link between a search and the certificate checker. Nothing here is trusted.

Start with `prover.py`, which hands the tree's steps to the checker as they are made. `transcript.py` keeps a copy if
a certificate is wanted, and `conclusion.py` returns the verdict or the certificate.
"""
