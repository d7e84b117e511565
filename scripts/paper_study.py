"""Repeat the paper's study, and print its tables and a verdict on each claim as Markdown."""

import argparse
import sys
from pathlib import Path

from malbp import InputError
from paper.study import Study, run_study


def main() -> int:
    usual = Study()
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("scholl", nargs="?", type=Path, help="folder of Scholl's .IN2 files (default: generated)")
    add("--out", type=Path, default=Path("paper-study"), help="where runs are saved and resumed")
    add("--seeds", type=int, default=usual.seeds, help="runs per method and case")
    add("--case-seed", type=int, default=usual.case_seed, help="seed of the task times")
    add("--evaluations", type=int, default=usual.evaluations, help="per run of a baseline")
    add("--hybrid-seconds", type=float, default=usual.hybrid_seconds, help="0 leaves it out")
    add("--reference-seconds", type=float, default=usual.reference_seconds, help="per true front")
    add("--processes", type=int, help="runs at once (default: one per core)")
    options = vars(parser.parse_args())
    folder, processes = options.pop("out"), options.pop("processes")
    try:
        print(run_study(Study(**options), folder, processes=processes, progress=show), end="")
    except InputError as error:
        parser.exit(2, f"{error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "\nStopped. The same command resumes.\n")
    return 0


def show(stage: str, done: int, total: int) -> None:
    if sys.stderr.isatty() or done == total:
        print(f"{stage}: {done}/{total}", end="\n" if done == total else "\r", file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
