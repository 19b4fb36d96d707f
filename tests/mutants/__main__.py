"""python -m tests.mutants: exits with 1 if the mutants miss a target for wrong answers that are called checked."""

import random
import sys
from collections import Counter

import click

from tests.mutants.sites import MODEL, all_sites
from tests.mutants.targets import missed_targets
from tests.mutants.trial import Bench, Verdict, all_cases


@click.command()
@click.option("--only", multiple=True, metavar="PATTERN", help="Only these files, such as model/ or '*/steered/'.")
@click.option("--sample", type=click.IntRange(1), help="Try only so many sites, drawn at random.")
@click.option("--seed", default=0, show_default=True, help="Of the sample, and of the order.")
@click.option("--problems", type=click.IntRange(1), default=10, show_default=True, help="The most for one mutant.")
@click.option("--workers", type=click.IntRange(1), default=1, show_default=True, help="Mutants that run at once.")
@click.option("--verbose", is_flag=True, help="Print every mutant's verdict.")
def main(only: tuple[str, ...], sample: int | None, seed: int, problems: int, workers: int, verbose: bool) -> None:
    """Plant one fault at a time in the code that the judges do not trust, and in the model that they read."""
    try:
        sites = list(all_sites(only))
    except LookupError as error:
        raise click.UsageError(str(error)) from None
    chosen = random.Random(seed).sample(sites, min(sample or len(sites), len(sites)))
    bench, counts = Bench(all_cases(), chosen), {False: Counter(), True: Counter()}
    for site, (verdict, detail) in zip(chosen, bench.try_all(chosen, problems, workers), strict=True):
        counts[site.is_in_model][verdict] += 1
        if verbose or verdict is Verdict.SILENT:
            print(f"{verdict.name} {site} {detail}", flush=True)
    print(f"{len(chosen):,} of {len(sites):,} mutants\noutside  inside {MODEL}")
    for verdict in Verdict:
        print(f"{counts[False][verdict]:7,} {counts[True][verdict]:7,}  {verdict.value}")
    reached = counts[True].total() - counts[True][Verdict.UNREACHED]
    is_whole = len(chosen) == len(sites) and not only
    misses = missed_targets(counts[False][Verdict.SILENT], counts[True][Verdict.SILENT], reached, is_whole=is_whole)
    sys.exit("\n".join(misses) or 0)


main(prog_name="python -m tests.mutants")
