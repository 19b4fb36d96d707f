"""Has Coq check a folder of proofs, and asks it what they assume."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parent
AXIOMS_OF_THE_REALS = frozenset(
    {
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
    }
)
HOW_TO_GET_COQ = (
    "Coq is not installed: `coqc` and `coqdep` are not both on the PATH. On Debian or Ubuntu, run\n"
    "    sudo apt-get install --no-install-recommends coq\n"
    "For other systems see https://coq.inria.fr/download. The proofs were written for Coq 8.16."
)


class Rejected(Exception):
    """Coq did not accept the proofs, or they assume more than the real numbers."""


def is_installed() -> bool:
    return all(map(shutil.which, ("coqc", "coqdep")))


def claims(folder: Path) -> list[str]:
    """The names that Statement.v defines as propositions. The claim `Theorem_A` has the proof `theorem_A`."""
    text = (folder / "Statement.v").read_text(encoding="utf-8")
    return re.findall(r"^Definition\s+(\w+)\s*:\s*Prop\b", text, re.MULTILINE)


def _run(build: Path, program: str, *arguments: str) -> str:
    run = subprocess.run([program, "-Q", ".", "", *arguments], cwd=build, capture_output=True, encoding="utf-8")
    if run.returncode:
        raise Rejected(f"`{program} {' '.join(arguments)}` failed:\n{run.stderr.strip()}")
    return run.stdout


def _declared(source: Path) -> list[str]:
    """The full names of a compiled file's lemmas, definitions and axioms, from the index that Coq wrote for it."""
    index = source.with_suffix(".glob").read_text(encoding="utf-8")
    found = re.findall(r"^(?:prf|thm|def|inst|ax) \d+:\d+ (\S+) (\S+)$", index, re.MULTILINE)
    return [".".join(part for part in (source.stem, *path) if part != "<>") for path in found]


def _audit(sources: list[Path], claimed: list[str]) -> str:
    """A Coq file that uses each proof as one of its claim, and prints what all of them assume.

    It mentions every other lemma too, so that an admitted one is found even if nothing uses it.
    """
    modules = " ".join(source.stem for source in sources)
    terms = [f"({claim[0].lower()}{claim[1:]} : Statement.{claim})" for claim in claimed]
    terms += [f"@{name}" for source in sources for name in _declared(source)]
    uses = "".join(f"  let _ := {term} in\n" for term in terms)
    return f"Require Import {modules}.\nDefinition everything :=\n{uses}  tt.\nPrint Assumptions everything.\n"


def _assumptions(printed: str) -> set[str]:
    """The names in the output of `Print Assumptions`, where each starts a line and its type is indented."""
    if printed.strip() == "Closed under the global context":
        return set()
    heading, *names = re.findall(r"^\S+", printed, re.MULTILINE) or [""]
    if heading != "Axioms:":
        raise Rejected(f"Coq's list of assumptions was not understood:\n{printed}")
    return set(names)


def check(folder: Path) -> list[str]:
    """Compile a copy of the folder's proofs from scratch, and return the claims, which are then all proved.

    Raises Rejected if a file does not compile, if a claim has no proof, or if anything rests on an admitted proof or
    on an axiom other than those of the real numbers.
    """
    claimed = claims(folder)
    if not claimed:
        raise Rejected("Statement.v makes no claim")
    with tempfile.TemporaryDirectory(prefix="exacticm-formal-") as name:
        build = Path(name)
        files = [Path(shutil.copy(source, build)).name for source in sorted(folder.glob("*.v"))]
        sources = [build / file for file in _run(build, "coqdep", "-sort", *files).split()]
        for source in sources:
            _run(build, "coqc", source.name)
        (build / "Audit.v").write_text(_audit(sources, claimed), encoding="utf-8")
        assumed = _assumptions(_run(build, "coqc", "Audit.v"))
    if extra := sorted(assumed - AXIOMS_OF_THE_REALS):
        raise Rejected(f"these are admitted, or are axioms beyond those of the real numbers: {', '.join(extra)}")
    return claimed
