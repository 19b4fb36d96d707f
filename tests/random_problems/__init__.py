"""Random problems, written as text, on which every method is compared with a brute force.

`drawing.draw(seed, index)` gives a case, and `icm.Problem(**case.arguments)` states it. `truth.Truth(case)` evaluates
it without the package, and its `fault(result)` says what is wrong with an answer. `comparison.compare` does all this
for every method, and `python -m tests.random_problems` is the long run.
"""
