"""Tables that look across the sections."""

import statistics
from collections.abc import Container, Iterator

from benchmarks.results import Part, Results, Series
from benchmarks.sections import Cell
from benchmarks.solvers import BASELINE, OURS, PEERS
from benchmarks.tables import Table, milliseconds, number, ratio

_OUTCOMES = ("right", "close", "wrong", "refused", "failed", "timeout")


def _families(results: Results) -> list[Part]:
    return [part for part in results.values() if not part.section.folder]


def _pairs(part: Part, ours: str, other: str) -> Iterator[tuple[str, Series, Series]]:
    """The cells that both were given."""
    for cell in part.cells:
        mine, theirs = part.series(cell, ours), part.series(cell, other)
        if mine.trials and theirs.trials and (mine or theirs):
            yield str(cell), mine, theirs


def _contest(part: Part, ours: str, other: str) -> list[str]:
    pairs = [(mine, theirs) for _, mine, theirs in _pairs(part, ours, other)]
    gains = [theirs.median / mine.median for mine, theirs in pairs if mine.solved and theirs.solved]
    alone = [sum(pair[i].solved and not pair[1 - i].solved for pair in pairs) for i in (0, 1)]
    spread = [number(f(gains)) if gains else "-" for f in (statistics.geometric_mean, min, max)]
    return [*map(str, (len(pairs), *alone, len(gains))), *spread]


_CONTEST = ["Cells", "Only ours solves", "Only it solves", "Both solve", "Its time over ours", "Least", "Most"]


def folder_table(results: Results) -> Table:
    rows = []
    for part in (part for part in results.values() if part.section.folder):
        for solver in (name for name in part.solvers if name != "unchecked"):
            series = Series([trial for trial in part.trials if trial.solver == solver])
            counts = [len(series.trials), series.count("right", "close"), *map(series.count, _OUTCOMES[2:])]
            rows.append([part.section.title, solver, f"{series.limit:g}", *map(str, counts)])
    header = ["Folder", "Solver", "Limit, s", "Problems", "Solved", *map(str.capitalize, _OUTCOMES[2:])]
    return Table("Problems with known answers", header, rows)


def peer_table(results: Results) -> Table:
    rows = [
        [part.section.title, peer, *_contest(part, "exacticm", peer)]
        for part in results.values()
        for peer in part.solvers
        if peer in PEERS and "exacticm" in part.solvers
    ]
    return Table("Beside each peer", ["Section", "Peer", *_CONTEST], rows)


def _losses(part: Part) -> Iterator[tuple[Cell, str, Series, Series]]:
    """Yield each cell in which a peer was faster and never wrong, with that peer's name, its series and ours."""
    for cell in part.cells:
        ours = part.series(cell, "exacticm")
        peers = {name: series for name in part.solvers if name in PEERS and (series := part.series(cell, name)).solved}
        best = min(peers, key=lambda name: peers[name].median, default=None)
        if ours.trials and best and peers[best].median < ours.median:
            yield cell, best, peers[best], ours


def loss_table(results: Results) -> Table:
    """For each section: how often a peer was faster, the worst such cell, and the cells that only a peer solved."""
    rows = []
    for part in results.values():
        if losses := list(_losses(part)):
            slower = [loss for loss in losses if loss[3].finished]
            worst = max(slower, key=lambda loss: loss[3].median / loss[2].median, default=None)
            text = f"{worst[0]}: {ratio(worst[3], worst[2])} times the time of {worst[1]}" if worst else "-"
            unsolved = "; ".join(str(cell).rsplit(".", 1)[0] for cell, _, _, ours in losses if not ours.finished)
            rows.append([part.section.title, f"{len(losses)} of {len(part.cells)}", text, unsolved or "-"])
    return Table(
        "Where exacticm loses", ["Section", "Cells lost", "The worst that both solve", "Only a peer solves"], rows
    )


def check_table(results: Results) -> Table:
    """The time of a solve over that of the same solve with `check=False`."""
    rows = []
    for part in results.values():
        pairs = _pairs(part, "exacticm", "unchecked")
        if costs := [mine.median / quick.median for _, mine, quick in pairs if mine.solved and quick.solved]:
            rows.append(
                [part.section.title, str(len(costs)), number(statistics.geometric_mean(costs)), number(max(costs))]
            )
    return Table("The cost of the check", ["Section", "Cells", "Geometric mean", "Most"], rows)


def dimension_table(results: Results) -> Table:
    if not (part := results.get("dimensions")):
        return Table("", [], [])
    rows = [[name, *(milliseconds(part.series(cell, name)) for cell in part.cells)] for name in part.solvers]
    return Table(part.section.title, ["Method", *(f"n = {cell.n}" for cell in part.cells)], rows)


def reach_table(results: Results) -> Table:
    if not (part := results.get("reach")):
        return Table("", [], [])

    def reach(family: str, method: str) -> str:
        cells = [cell for cell in part.cells if cell.family == family]
        solved = [cell for cell in cells if part.series(cell, method).solved]
        if not solved:
            return "-"
        return f"{'≥ ' * (solved[-1] == cells[-1])}{solved[-1].n} ({milliseconds(part.series(solved[-1], method))} ms)"

    families = dict.fromkeys(cell.family for cell in part.cells)
    rows = [[family, *(reach(family, method) for method in part.solvers)] for family in families]
    return Table(f"Largest n solved in a median of {Series(part.trials).limit:g} s", ["Family", *part.solvers], rows)


def answer_table(results: Results) -> Table:
    groups: dict[str, Series] = {}
    for trial in (trial for part in _families(results) for trial in part.trials if trial.solver != "imports"):
        name = "baseline" if BASELINE in trial.solver else "exacticm" if trial.solver in OURS else trial.solver
        groups.setdefault(name, Series([])).trials.append(trial)
    rows = [
        [name, *(str(series.count(outcome)) for outcome in _OUTCOMES), f"{series.megabytes:.0f}"]
        for name, series in sorted(groups.items(), key=lambda item: item[0] != "exacticm")
    ]
    return Table("Answers on the generated families", ["Solver", *map(str.capitalize, _OUTCOMES), "Peak MB"], rows)


def _twins(results: Results) -> list[tuple[Part, str]]:
    return [(part, name) for part in results.values() for name in part.solvers if name + BASELINE in part.solvers]


def baseline_table(results: Results) -> Table:
    rows = [[part.section.name, name, *_contest(part, name, name + BASELINE)] for part, name in _twins(results)]
    return Table("Beside the baseline", ["Section", "Solver", *_CONTEST], rows)


def slowdown_table(results: Results) -> Table:
    rows = [
        [part.section.name, cell, name, milliseconds(before), milliseconds(now), ratio(now, before)]
        for part, name in _twins(results)
        for cell, now, before in _pairs(part, name, name + BASELINE)
        if before.solved and now.median > 1.2 * before.median
    ]
    header = ["Section", "Cell", "Solver", "Baseline's ms", "Our ms", "Ratio"]
    return Table("More than 20 % slower than the baseline", header, rows)


def pace_table(results: Results) -> Table:
    """Shows whether answers that were saved at different times met an equally fast machine."""

    def pace(part: Part, solvers: Container[str]) -> str:
        paces = [run["pace"] for run in part.runs if run["solver"] in solvers]
        return number(statistics.median(paces)) if paces else "-"

    groups = {"exacticm": OURS, "Peers": PEERS, "Baseline": {name + BASELINE for name in OURS}}
    groups = {
        name: group for name, group in groups.items() if any(group & {*part.solvers} for part in results.values())
    }
    rows = [[part.section.name, *(pace(part, group) for group in groups.values())] for part in results.values()]
    return Table("The machine's pace: ms for a fixed loop", ["Section", *groups], rows)


def fault_table(results: Results) -> Table:
    rows = [
        [str(trial.cell), trial.solver, str(trial.seed), trial.outcome, trial.reason]
        for part in results.values()
        for trial in part.trials
        if trial.solver in OURS and trial.outcome in ("wrong", "failed")
    ]
    return Table("Wrong answers and errors of exacticm", ["Cell", "Solver", "Seed", "Outcome", "Reason"], rows)


ALL = (
    folder_table,
    peer_table,
    loss_table,
    check_table,
    reach_table,
    answer_table,
    baseline_table,
    slowdown_table,
    pace_table,
    fault_table,
)
