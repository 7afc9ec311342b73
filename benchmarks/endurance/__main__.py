"""Look for leaks, and for faults under lack of memory, interrupts and threads, in every family. It needs Linux."""

import argparse
import sys
from collections.abc import Callable
from time import process_time

from .interrupts import interrupts
from .leaks import leaks
from .problems import FORMS
from .scarcity import scarcity
from .threads import misread


def _scarcity(trials: int, forms: tuple[str, ...]) -> list[str]:
    endings, faults = scarcity(trials, forms)
    print(", ".join(f"{count} {ending}" for ending, count in endings.most_common()))
    return faults


CHECKS: dict[str, tuple[Callable[[int, tuple[str, ...]], list[str]], int, str]] = {
    "leaks": (leaks, 100_000, "streams made and dropped"),
    "memory": (_scarcity, 440, "trials with little memory"),
    "interrupts": (interrupts, 2000, "interrupts"),
    "threads": (misread, 300, "solutions of each stream read from other threads"),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.endurance", description=__doc__)
    parser.add_argument("--only", action="append", choices=CHECKS)
    parser.add_argument("--count", type=int, help="of streams, trials or interrupts, in place of each check's own")
    arguments, faulty = parser.parse_args(), False
    for name in arguments.only or CHECKS:
        (check, count, counted), start = CHECKS[name], process_time()
        count = arguments.count or count
        faults = check(count, FORMS)
        print(
            *faults,
            f"{count:,} {counted} in {process_time() - start:.0f} s: {len(faults)} faults",
            sep="\n",
            flush=True,
        )
        faulty |= bool(faults)
    return int(faulty)


if __name__ == "__main__":
    sys.exit(main())
