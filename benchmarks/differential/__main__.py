"""Check random problems of every family against brute force, networkx, scipy and HiGHS, and mutated files.

Each fault and each slow case is printed with the command that replays it. A run of one case also prints its input and
the traceback.
"""

import argparse
import os
import sys
from collections import Counter
from functools import partial
from time import perf_counter

from tqdm import tqdm

from .run import FAMILIES, FAMILIES_BY_KIND, PATIENCE, run_case
from .supervisor import supervised

CHECKED = os.environ.get("MO_STREAM_CHECKS") == "1"
COMMAND = "python -m benchmarks.checked" if CHECKED else "python -m benchmarks.differential"
KINDS = (
    "constrained adds side constraints; highs takes only those of its cases that HiGHS judges; "
    "structured times costs with structure beside HiGHS and CP-SAT"
)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=COMMAND, description=__doc__)
    parser.add_argument("--cases", type=int, default=1000, help="how many (default 1000)")
    parser.add_argument("--seed", type=int, default=0, help="of the first case; the others count up (default 0)")
    parser.add_argument("--kind", choices=FAMILIES_BY_KIND, default="plain", help=KINDS)
    parser.add_argument("--only", action="append", choices=FAMILIES, metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument(
        "--patience", type=float, default=PATIENCE, help=f"CPU seconds for one case (default {PATIENCE:g})"
    )
    parser.add_argument("--eager", action="store_true", help="start the search's later steps at once")
    arguments = parser.parse_args()
    if lacking := set(arguments.only or ()) - set(FAMILIES_BY_KIND[arguments.kind]):
        parser.error(f"there are no {arguments.kind} cases of {', '.join(sorted(lacking))}")
    return arguments


def main() -> int:
    arguments = _arguments()
    families = arguments.only or FAMILIES_BY_KIND[arguments.kind]
    cases = [(families[seed % len(families)], seed) for seed in range(arguments.seed, arguments.seed + arguments.cases)]
    run = partial(run_case, kind=arguments.kind, patience=arguments.patience, eager=arguments.eager)
    outcomes, command = supervised(cases, run, len(cases) == 1), COMMAND + " --eager" * arguments.eager
    verdicts: Counter[str] = Counter()
    start, by_highs = perf_counter(), 0
    try:
        for outcome in tqdm(outcomes, total=len(cases), disable=None, leave=False):
            verdicts[outcome.verdict.name] += 1
            by_highs += outcome.verdict.by_highs
            if outcome.verdict.note:
                replay = f"{command} --kind {arguments.kind} --only {outcome.family} --seed {outcome.seed} --cases 1"
                tqdm.write(f"{outcome.verdict.note}\n    {replay}")
                sys.stdout.flush()
    except KeyboardInterrupt:
        outcomes.close()
    done, faults = verdicts.total(), verdicts.pop("fault", 0)
    others = "".join(f", {count:,} {verdict}" for verdict, count in verdicts.most_common())
    judged = f"; {by_highs:,} of the cases were judged by HiGHS" if by_highs else ""
    print(f"{done:,} cases in {perf_counter() - start:.0f} s: {faults:,} faults{others}{judged}")
    return 1 if faults or done < len(cases) else 0


if __name__ == "__main__":
    sys.exit(main())
