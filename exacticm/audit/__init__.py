"""The judge of a run: it checks each step against the paper's claims, and the answer against the problem.

Start with `auditor.py`, which follows the steps. `claims/` has one function for each statement, so that Lemma 9 is
asserted by `claims.cuts.lemma_9`. `geometry/` measures the polytopes afresh, since the audit imports nothing from
`exacticm.geometry` or `exacticm.linear`. `as_typed/` compares an answer with the problem's original text.
"""
