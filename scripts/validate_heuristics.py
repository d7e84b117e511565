"""Measure the GA/DE, unseeded and seeded, and the hybrid against the MILP's true fronts.

The lines are drawn as in the paper's experiment: 7 to 10 tasks, two products in equal shares, and
crews of 2. Prints the means, and writes every run to a CSV file. Exits with 1 if a check fails.
"""

import argparse
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

from malbp import Line, Result, solve
from malbp.cli.flags import as_flag
from malbp.examples import generate
from malbp.heuristics.baselines.seeds import encode
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.solving.methods import load_method
from malbp.study import Campaign, Contender
from malbp.study.campaign.outputs import write_table
from malbp.study.campaign.reference import Reference
from malbp.study.campaign.runs import perform, runs_of
from malbp.study.campaign.scores import GAPS, INDICATORS, Record, Scoreboard, grouped, mean, score
from malbp.study.campaign.tables import markdown_table
from malbp.study.gaps import gaps_text
from paper.cases import mixed_case

PROOF_EVALUATIONS = 10**9  # in effect no limit, and a proof that repeats
SEEDED = " seeded with the optima"
MEANS = {"share_found": ".0%", "igd": ".3f", "hypervolume_ratio": ".3f"}

Proofs = Mapping[str, Result]  # by line


def paper_line(tasks: int, seed: int) -> Line:
    graph = generate(tasks, seed=seed, products=1)
    return mixed_case(graph, f"synthetic-{tasks}-{seed}", 100 * seed + tasks)


def prove(line: Line, solver: str) -> Result:
    print(f"{solver} on {line.name}", file=sys.stderr)
    result = solve(line, method=solver, evaluations=PROOF_EVALUATIONS)
    if "front" not in result.proved:
        sys.exit(f"FAILED: {solver} did not prove the front of {line.name}")
    return result


def contenders(methods: Sequence[str], optima: Proofs) -> Iterator[Contender]:
    """The seeds are handed over, as `seeds=milp` would solve the MILP again for every run."""

    def seeded(method: str, line: Line, **budget: Any) -> Result:
        return solve(line, method=method, warm_start=optima[line.name], **budget)

    for method in methods:
        yield Contender(method, exact=False)
        if load_method(method).search_from:
            yield Contender(partial(seeded, method), name=method + SEEDED)


def scored(records: Sequence[Record], proofs: Proofs) -> Scoreboard:
    references = {
        line: Reference.of(proof, proof.settings.method) for line, proof in proofs.items()
    }
    return score(records, references)


def faults(board: Scoreboard, other: Scoreboard) -> Iterator[str]:
    """Yield each figure that depends on the reference's solver, and each seed that was lost."""
    yield from (*board.bugs, *other.bugs)
    for row, twin in zip(board.rows, other.rows, strict=True):
        run = f"{row['method']} on {row['line']}, seed {row['seed']}"
        if row["method"].endswith(SEEDED) and row["share_found"] < 1:
            yield f"{run}: it ends worse than its seeds"
        for name in GAPS + INDICATORS:
            a, b = row[name], twin[name]
            if a != b and (a is None or b is None or not math.isclose(a, b, abs_tol=1e-6)):
                yield f"{run}: {name} is {a} against milp, and {b} against dp"


def summary(board: Scoreboard) -> str:
    """Return, for each method, how many runs reached each optimum, and its means."""
    rows = []
    for (method,), runs in grouped(board.rows, "method").items():
        gaps = [(r["workers_gap"], r["load_std_gap"], r["cycle_deviation_gap"]) for r in runs]
        counts = (
            len(runs),
            sum(gap[0] == 0 for gap in gaps),
            sum(gap == (0, 0, 0) for gap in gaps),
            sum(run["share_found"] == 1 for run in runs),
        )
        means = {name: mean(run[name] for run in runs) for name in MEANS}
        shown = ("-" if value is None else format(value, MEANS[n]) for n, value in means.items())
        rows.append((method, "milp", *map(str, counts), *shown))
    header = ("runs", "fewest workers", "recommended", "whole front", "found", "IGD", "HV ratio")
    return markdown_table(("method", "against", *header), rows, 2)


def within_reach(optima: Proofs) -> str:
    reached = []
    for proof in optima.values():
        problem = Problem(proof.line)
        for plan in proof.plans:
            seed = encode(problem.arrays, problem.to_layout(plan), plan.objectives, Budget())
            reached.append(seed.point is not None)
    return f"The paper's decoder can reach {sum(reached)} of the MILP's {len(reached)} plans."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", default=["ga-de", "hybrid"])
    parser.add_argument("--tasks", nargs="+", type=int, default=[7, 8, 9, 10])
    parser.add_argument("--lines", type=int, default=1, help="lines of each size")
    parser.add_argument("--first", type=int, default=1000, help="the first line's seed")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--evaluations", type=int, default=100_000)
    parser.add_argument("--csv", default="gaps.csv", help="the file to write (default: gaps.csv)")
    given = parser.parse_args()
    draws = range(given.first, given.first + given.lines)
    lines = [paper_line(tasks, seed) for tasks, seed in product(given.tasks, draws)]
    by_milp, by_dp = ({line.name: prove(line, s) for line in lines} for s in ("milp", "dp"))
    methods = contenders(given.methods, by_milp)
    campaign = Campaign(
        lines=lines, methods=methods, seeds=given.seeds, evaluations=given.evaluations
    ).named_by(as_flag)
    records = []
    for run in runs_of(campaign):
        print(run, file=sys.stderr)
        records.append(Record.of(run, perform(run)))
    board = scored(records, by_milp)
    print(gaps_text(board, campaign), summary(board), within_reach(by_milp), sep="\n")
    failed = [f"FAILED: {fault}" for fault in faults(board, scored(records, by_dp))]
    passed = "Every gap against milp equals that against dp, and no run ends worse than its seeds."
    print("\n".join(failed) or passed)
    print("A run that is seeded with the optimum validates nothing.")
    write_table(given.csv, board.rows)
    print(f"Wrote every run to {given.csv}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
