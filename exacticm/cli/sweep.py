"""The command `exacticm sweep`, which verifies many seeded instances."""

from typing import TYPE_CHECKING

import click

from exacticm.cli import common
from exacticm.errors import InputError
from exacticm.output import require_writable
from exacticm.report.extras import require_extra

if TYPE_CHECKING:
    from exacticm.sweep.cluster import ClusterWorkers
    from exacticm.sweep.local import LocalWorkers
    from exacticm.sweep.settings import Settings
    from exacticm.sweep.summary import Summary


@click.command()
@click.option(
    "--out",
    metavar="FILE",
    required=True,
    help="Write one line of JSON for each instance to this file. If it holds a sweep already, that one is resumed.",
)
@click.option("--dim", metavar="N,...", help="The numbers n of variables to try.  [default: 2,3]")
@click.option("--bound", metavar="B,...", help="The sides B of the box [0, B]^n to try.  [default: 1000,10^9]")
@click.option(
    "--count",
    type=click.IntRange(0),
    metavar="N",
    default=100,
    help="How many instances to run in all.  [default: 100]",
)
@click.option("--seed", metavar="S", help="The seed from which the instances are drawn.  [default: 0]")
@click.option("--time-limit", metavar="SECONDS", help="The processor time that each instance may take.  [default: 60]")
@click.option(
    "--workers", type=click.IntRange(1, 1024), metavar="N", help="How many processes to use.  [default: all cores]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address, not on this machine.")
@common.json_option
def sweep(
    out: str,
    dim: str | None,
    bound: str | None,
    count: int,
    seed: str | None,
    time_limit: str | None,
    workers: int | None,
    scheduler: str | None,
    as_json: bool,
) -> int:
    """Check the paper's claims on many random problems.

    The summary shows, for each claim, the instance that came closest to its bound. To replay one, run
    `exacticm verify FILE --instance INDEX`.
    """
    from exacticm.sweep.campaign import lines_in_order
    from exacticm.sweep.display import progress_bar
    from exacticm.sweep.journal import open_journal, read_journal
    from exacticm.sweep.settings import read_choices
    from exacticm.sweep.summary import Summary

    choices = read_choices(dim, bound, seed, time_limit)
    summary, code = Summary(out), common.Exit.ANSWER
    if count == 0:
        return _sum_up(summary, read_journal(out, choices, summary.add), as_json)
    require_writable(out)
    with _workers(workers, scheduler) as pool, open_journal(out, choices, summary.add) as journal:
        if missing := range(journal.done, count):
            journal.require_extendable()
            if journal.done:
                click.echo(f"resuming after {journal.done:,} instances", err=True)
        try:
            with progress_bar(summary, count) as advance:
                for line in lines_in_order(pool, journal.settings, missing):
                    journal.append(line)
                    summary.add(line)
                    advance()
        except KeyboardInterrupt:
            click.echo("interrupted: run the same command again to go on from here", err=True)
            code = common.Exit.INTERRUPTED
    verdict = _sum_up(summary, journal.settings, as_json)
    return code or verdict


def _sum_up(summary: "Summary", settings: "Settings", as_json: bool) -> common.Exit:
    from exacticm.sweep.display import summary_lines

    totals = summary.as_json(settings)
    if as_json:
        common.print_json(totals)
    else:
        click.echo("\n".join(summary_lines(totals)))
    if summary.is_clean:
        return common.Exit.ANSWER
    return common.Exit.REFUTED if summary.outcomes["violated"] else common.Exit.INTERNAL


def _workers(count: int | None, scheduler: str | None) -> "LocalWorkers | ClusterWorkers":
    if scheduler is None:
        from exacticm.sweep.local import LocalWorkers, cores

        return LocalWorkers(count or cores())
    if count is not None:
        raise InputError("--workers counts processes on this machine, so it does not go with --scheduler")
    if not scheduler.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    require_extra("dask", "--scheduler")
    from exacticm.sweep.cluster import ClusterWorkers

    cluster = ClusterWorkers(scheduler)
    if not cluster.threads:
        common.warn("the cluster has no workers yet, so the sweep waits for one")
    return cluster
