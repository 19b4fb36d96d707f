"""Every statement, in the order and under the headings of the output."""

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

NOTE = (
    "All this refers to the authors' version of the paper. The journal's may differ, and `lemma-5-integral`, `slices` "
    "and `iteration-bound` may be misprints.\n\n"
    "As stated there, Theorem 1 is false when n ≥ 2, ε > 0 and δ > 0: with only the oracles of assumption (ii), no "
    "method guarantees 2ε in a number of calls polynomial in log B. The failure concerns only the exact constant 2. "
    "The theorem holds if δ = 0, if n = 1 and δ < 1, if ε = 0, and with (2 + η)ε for any fixed η > 0; the last two by "
    "other algorithms than the paper's. Nothing is shown against stronger oracles. The paper's idea stands, and that "
    "integer convex minimization is polynomial in fixed dimension is not in question. See docs/theorem-1.md."
)
