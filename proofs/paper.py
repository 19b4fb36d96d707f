"""Every statement, in the order and under the headings of the output, and the paper's own numbered ones."""

from typing import NamedTuple

from proofs.statements import (
    accuracy,
    costs,
    epsilon,
    extensions,
    forms,
    induction,
    iteration_bound,
    lemma_3,
    lemma_5,
    lemma_6,
    lemma_9,
    lemma_10,
    observation_2,
    observation_4,
    observation_7,
    observation_8,
    slices,
    theorem_1_section_3,
    theorem_1_section_4,
    theorem_a,
    theorem_e,
    theorem_f,
    theorem_g,
    theorem_h,
)

_PARTS = {
    "The lemmas": (
        observation_2,
        lemma_3,
        observation_4,
        lemma_5,
        lemma_6,
        observation_7,
        observation_8,
        lemma_9,
        lemma_10,
    ),
    "Their sharp forms": (theorem_e, theorem_f, theorem_g),
    "The steps of the two proofs": (theorem_1_section_3, theorem_1_section_4, slices, iteration_bound, induction),
    "Theorem 1 as stated": (theorem_a,),
    "The forms of Theorem 1 that hold": (forms,),
    "Remarks and costs": (accuracy, extensions, epsilon, theorem_h, costs),
}

HEADINGS = {each.id: title for title, parts in _PARTS.items() for part in parts for each in part.STATEMENTS}
STATEMENTS = {each.id: each for parts in _PARTS.values() for part in parts for each in part.STATEMENTS}


class Numbered(NamedTuple):
    """A numbered statement of the paper, with its evidence.

    `row` gives its verdict on cases, and `symbolic` is a row that decides the algebra of a proof of that verdict. `coq`
    is the claim of `formal/Statement.v` that settles it. `steps` are the rows on single steps of the printed proof.
    """

    name: str
    row: str
    symbolic: str = ""
    coq: str = ""
    steps: tuple[str, ...] = ()


NUMBERED = (
    Numbered("Theorem 1", "theorem-1", "hidden-dip-algebra", "Theorem_1_fails"),
    Numbered("Observation 2", "observation-2", steps=("observation-2-plane",)),
    Numbered("Lemma 3", "lemma-3"),
    Numbered("Observation 4", "observation-4", "observation-4-algebra", "Observation_4"),
    Numbered("Lemma 5", "lemma-5", steps=("lemma-5-integral", "lemma-5-ball", "lemma-5-slab")),
    Numbered("Lemma 6", "lemma-6"),
    Numbered("Observation 7", "observation-7"),
    Numbered("Observation 8", "observation-8", "observation-8-rows", "Observation_8"),
    Numbered("Lemma 9", "lemma-9"),
    Numbered("Lemma 10", "lemma-10"),
)

NOTE = (
    "In the authors' version of the paper, Theorem 1 is false when n ≥ 2, ε > 0 and δ > 0: the accuracy 2ε takes "
    "(B + 1)^(n-1) calls in the worst case, and neither δ ∈ O(B^-n) nor the MILP oracle helps. Only the exact constant "
    "2 fails, and the paper's idea stands. The theorem holds if δ = 0. By other algorithms than the paper's, it also "
    "holds if ε = 0, and with (2 + η)ε for any η > 0. Those two proofs, in docs/theorem-1.md, are neither refereed nor "
    "machine-checked."
)
