"""The long run: prints each problem that fails or times out, and then the counts. Exits with 1 if any is wrong."""

import argparse
import sys
import time
import warnings
from collections import Counter

from exacticm import InputWarning
from tests.random_problems.comparison import VERDICTS, compare, runs
from tests.random_problems.drawing import draw


def main():
    warnings.simplefilter("ignore", InputWarning)
    parser = argparse.ArgumentParser(prog="python -m tests.random_problems", description=__doc__)
    parser.add_argument("--count", type=int, default=20_000, help="how many problems to draw")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=int, default=0, help="the index of the first problem")
    parser.add_argument("--seconds", type=float, default=3, help="the time limit of one solve")
    options = parser.parse_args()
    counts = Counter()
    for index in range(options.start, options.start + options.count):
        case = draw(options.seed, index)
        verdict, lines = compare(case, runs(index), options.seconds)
        counts[verdict] += 1
        if lines:
            print(f"{verdict}: --seed {options.seed} --start {index}", case.arguments, *lines, sep="\n    ", flush=True)
    summary = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)
    print(f"{options.count} problems: {summary}, in {time.process_time():.0f} s of processor time")
    return 1 if counts["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
