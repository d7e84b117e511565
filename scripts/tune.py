"""Tune the baselines by Taguchi's method on the study's ninth case, and print the outcome."""

import argparse
import sys
from pathlib import Path

from malbp import InputError
from malbp.extras import require
from paper.cases import TUNING, origin, paper_cases
from paper.study import Study
from paper.taguchi import LEVELS, tune


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("scholl", nargs="?", type=Path, help="folder of Scholl's .IN2 files (default: generated)")
    add("--plot", type=Path, default=Path("taguchi.png"), help="the main-effects plot to write")
    add("--methods", nargs="+", choices=list(LEVELS), default=list(LEVELS), help="default: all")
    add("--runs", type=int, default=3, help="seeds per row of the array")
    add("--evaluations", type=int, default=Study().evaluations, help="per run")
    add("--processes", type=int, help="runs at once (default: one per core)")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be 1 or more")
    try:
        require("study", "tuning", "pymoo", "matplotlib")
        from paper.taguchi_output import plot_effects, tuning_tables

        case = paper_cases(options.scholl)[TUNING]
        print(f"{origin(options.scholl)} Tuned on {case.name}.\n", flush=True)
        tunings = tune(
            case,
            list(dict.fromkeys(options.methods)),
            runs=options.runs,
            evaluations=options.evaluations,
            processes=options.processes,
        )
        print(tuning_tables(tunings), end="")
        plot_effects(tunings, options.plot)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
