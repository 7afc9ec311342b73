"""Print benchmark tables in Markdown; with no table named, all that need no data and take a minute at most.

The exit status is 1 when two answers differ. A missed target shows in the table only.
"""

import argparse
import sys
from pathlib import Path

from . import budgets, file_reading, fronts, growth, machines, minmax, parallel, public, scale, streams, tasks
from .in_use import frames, new_process, reading, roads, routes, single_calls
from .table import show
from .timing import Settings

TABLES = {
    "streams": lambda settings, _: streams.table(settings),
    "growth": lambda settings, _: growth.table(settings),
    "frames": lambda settings, arguments: frames.table(settings, arguments.fastmurty),
    "reading": lambda settings, _: reading.table(settings),
    "files": lambda settings, _: file_reading.table(settings),
    "formats": lambda settings, _: file_reading.growth_table(settings),
    "calls": lambda settings, _: single_calls.table(settings),
    "startup": lambda settings, _: new_process.table(settings),
    "roads": lambda settings, arguments: roads.table(settings, arguments.folder, arguments.kspp),
    "minmax": lambda settings, arguments: minmax.table(settings, arguments.full),
    "lumpy": lambda settings, arguments: minmax.lumpy_table(settings, arguments.full),
    "machines": lambda settings, arguments: machines.table(settings, arguments.full),
    "budgets": lambda settings, arguments: budgets.table(settings, arguments.full),
    "public-budgets": lambda settings, arguments: budgets.public_table(settings, arguments.folder),
    "fronts": lambda settings, given: fronts.table(settings, given.folder, given.roadhog, given.two_phase),
    "routes": lambda settings, arguments: routes.table(settings, arguments.folder, arguments.roadhog),
    "scale": lambda settings, _: scale.table(settings),
    "parallel": lambda settings, arguments: parallel.table(settings, arguments.size),
    "tasks": lambda settings, _: tasks.table(settings),
    "public": lambda settings, arguments: public.table(settings, arguments.folder),
}
NEED_DATA = ("fronts", "routes", "public", "public-budgets", "roads")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("table", nargs="?", choices=TABLES)
    parser.add_argument("folder", nargs="?", type=Path, help="for public data: the folder that holds answers.json")
    parser.add_argument("--quick", action="store_true", help="one seed, and 5 s for a min-max solver in place of 40")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the rows whose name contains TEXT")
    parser.add_argument("--seed", type=int, default=0, help="the first seed (default 0)")
    parser.add_argument("--seeds", type=int, default=3, metavar="N", help="how many seeds a class (default 3)")
    parser.add_argument("--full", action="store_true", help="minmax: give the slower peer the whole limit too")
    parser.add_argument("--size", type=int, help=f"parallel: the rows of one assignment, in place of {parallel.SIZES}")
    parser.add_argument("--fastmurty", type=Path, metavar="FOLDER", help="frames: where that peer is built")
    parser.add_argument("--kspp", type=Path, metavar="PROGRAM", help="roads: that peer's program")
    parser.add_argument("--roadhog", type=Path, metavar="PROGRAM", help="fronts and routes: BOBA* and WC-A*")
    parser.add_argument("--two-phase", type=Path, metavar="LIBRARY", help="fronts: that peer's shared library")
    arguments = parser.parse_intermixed_args()
    if arguments.table in NEED_DATA and not (arguments.folder and (arguments.folder / "answers.json").is_file()):
        parser.error(f"{arguments.table} needs a folder that holds answers.json")
    return arguments


def main() -> int:
    arguments = _arguments()
    settings = Settings(arguments.quick, arguments.only, arguments.seed, arguments.seeds)
    names = [arguments.table] if arguments.table else ["frames", "reading", "calls", "startup", "streams", "growth"]
    agreed = [show(TABLES[name](settings, arguments)) for name in names]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
