"""The command `python -m proofs.formal`."""

import sys

from proofs.formal import coq


def main() -> None:
    """Print the claims that Coq has checked. Exits with 1, and the reason, if Coq is missing or rejects a proof."""
    if not coq.is_installed():
        sys.exit(coq.HOW_TO_GET_COQ)
    try:
        proved = coq.check(coq.FOLDER)
    except coq.Rejected as reason:
        sys.exit(f"The formal proofs are rejected: {reason}")
    print("Coq has checked these claims of proofs/formal/Statement.v:", *proved, sep="\n  ")
    print("Nothing is admitted, and no axiom is used but those of Coq's real numbers:")
    print(*(f"  {axiom}" for axiom in sorted(coq.AXIOMS_OF_THE_REALS)), sep="\n")


if __name__ == "__main__":
    main()
