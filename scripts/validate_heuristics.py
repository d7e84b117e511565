"""Measure the heuristics against the true fronts of generated lines of 7 to 10 tasks.

Prints the gap table, and writes every run to a CSV file. Exits with 1 if a proof is false.
"""

import argparse
import sys
from itertools import count

from malbp.examples import generate
from malbp.study import Campaign, Contender, Instance
from malbp.study.campaign.outputs import write_table
from malbp.study.gaps import gaps_text, measure_gaps


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", default=["ga-de", "hybrid"])
    parser.add_argument("--lines", type=int, default=1, help="lines of each size")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--evaluations", type=int, default=1_000_000)
    parser.add_argument("--csv", default="gaps.csv", help="the file to write (default: gaps.csv)")
    given = parser.parse_args()
    campaign = Campaign(
        lines=[
            Instance(generate(tasks, seed=seed, stations=3), name=f"synthetic-{tasks}-{seed}")
            for tasks in range(7, 11)
            for seed in range(given.lines)
        ],
        methods=[Contender(method, exact=False) for method in given.methods],
        seeds=given.seeds,
        evaluations=given.evaluations,
    )
    steps, total = count(1), len(campaign.lines) * (len(given.methods) * given.seeds + 1)
    board = measure_gaps(
        campaign, lambda work: print(f"[{next(steps)}/{total}] {work}", file=sys.stderr)
    )
    print(gaps_text(board), *(f"BUG IN MALBP: {bug}" for bug in board.bugs), sep="\n")
    write_table(given.csv, board.rows)
    print(f"Wrote every run to {given.csv}")
    return 1 if board.bugs else 0


if __name__ == "__main__":
    sys.exit(main())
