"""The arguments of `mo-stream rank` and `mo-stream solve`."""

import argparse
import csv
import re
import sys
from importlib import metadata
from typing import Any, NoReturn

from .._files.matrix import LABELS
from .._files.numbers import Number, parse_number
from .._files.problems import KINDS
from .._model.errors import InvalidInput
from .limits import add_diverse, add_limits

_EXAMPLES = """\
examples:
  mo-stream rank network.min -k 10
  mo-stream rank roads.csv --kind paths --source Depot --target Store --weight dry
  mo-stream rank tolls.csv --kind paths --source Home --target Work --at-most toll=2
  mo-stream solve roads.csv --kind flows --demands demands.csv
  mo-stream solve dry.csv flood.csv --json

exit codes: 0 done, 2 bad input, 3 infeasible, 4 unbounded, 130 interrupted"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # No abbreviations: a later option would break the scripts that use one.
        super().__init__(
            epilog=_EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )
        # So that "--offsets -1,2" is a value, as "-1" is.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InvalidInput(f"{message} (see {self.prog} --help)")


def _number(word: str) -> Number:
    value = parse_number(word.strip())
    if value is None:
        raise argparse.ArgumentTypeError(f"expected a number, got {word!r}")
    return value


def _numbers(words: str) -> list[Number]:
    return [_number(word) for word in words.split(",")]


def _names(words: str) -> list[str]:
    return next(csv.reader([" ".join(words.splitlines())], skipinitialspace=True))


def _count(word: str) -> int:
    value = _number(word)
    if not isinstance(value, int) or value < 0:
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, got {word!r}")
    return min(value, sys.maxsize)


def _workers(word: str) -> int:
    if not 1 <= _count(word) <= 1024:
        raise argparse.ArgumentTypeError(f"expected 1 to 1024, got {word!r}")
    return _count(word)


def _prices(words: str) -> tuple[Number, Number]:
    prices = _numbers(words)
    if len(prices) > 2:
        raise argparse.ArgumentTypeError(f"expected one price, or a row's and a column's, got {words!r}")
    return prices[0], prices[-1]


def _add_reading(command: argparse.ArgumentParser) -> None:
    """The arguments that go to `read`, under their names there; `read_options` lists them."""
    command.add_argument(
        "files", nargs="*", metavar="FILE", help="a file, - for standard input, or a matrix a scenario"
    )
    file = command.add_argument_group("the file")
    file.add_argument("--kind", choices=KINDS, metavar="KIND", help=f"one of {', '.join(KINDS)}")
    problem = command.add_argument_group("the problem")
    actions = [
        file.add_argument("--weight", type=_names, action="extend", metavar="A,B", help="the columns of costs"),
        file.add_argument("--ends", type=_names, metavar="A,B", help="the columns of an edge's ends; 1,2 if no header"),
        file.add_argument("--capacity", metavar="COLUMN", help="the column of capacities"),
        file.add_argument("--lower", metavar="COLUMN", help="the column of lower bounds"),
        file.add_argument("--demands", metavar="FILE", help="a table of nodes and their demand or supply"),
        file.add_argument("--demand", metavar="COLUMN", help="the column of demands in that table"),
        file.add_argument("--undirected", dest="directed", action="store_false", help="edges go both ways"),
        file.add_argument("--labels", choices=LABELS, help="which sides of a matrix have labels"),
        file.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,"),
        file.add_argument("--encoding", metavar="NAME", help="for a file that is not Unicode, such as cp1251"),
        problem.add_argument("--source", metavar="NODE", help="where a path, cut or maximum flow starts"),
        problem.add_argument("--target", metavar="NODE", help="where it ends; paths may have A,B"),
        problem.add_argument("--surplus", action="store_true", help="a flow may leave supplies partly unused"),
        problem.add_argument("--root", metavar="NODE", help="the root of an arborescence"),
        problem.add_argument("--size", type=_count, metavar="N", help="the number of items in a subset"),
        problem.add_argument("--machines", type=_count, metavar="N", help="identical machines for a list of jobs"),
        problem.add_argument(
            "--unmatched", type=_prices, metavar="ROW[,COLUMN]", help="the price of staying unmatched"
        ),
        problem.add_argument(
            "--imperfect", dest="perfect", action="store_false", help="a matching may leave out nodes"
        ),
        problem.add_argument("--maximize", action="store_true", help="largest first; the optimum is max-min"),
        problem.add_argument("--offsets", type=_numbers, metavar="A,B", help="a constant for each scenario"),
    ]
    problem.add_argument("--regret", action="store_true", help="measure each scenario from its own optimum")
    names = [action.dest for action in actions]
    command.set_defaults(read_options=names, **dict.fromkeys(names))


def _add_shared(command: argparse.ArgumentParser) -> None:
    command.add_argument("--lam", type=_numbers, metavar="A,B", help="the weight of each scenario in h")
    form = command.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON Lines")
    form.add_argument("--csv", action="store_true", help="print CSV, a row for each solution and element")
    command.add_argument("-q", "--quiet", action="store_true", help="no progress, notes or warnings on stderr")
    _add_reading(command)
    add_limits(command)


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(prog="mo-stream", description="Rank the solutions of a problem in a file, or solve its min-max.")
    parser.add_argument("--version", action="version", version=f"mo-stream {_version()}")
    commands = parser.add_subparsers(dest="command", required=True)

    about = "print solutions as they come, best first"
    rank = commands.add_parser("rank", help=about, description=about)
    rank.add_argument("-k", type=_count, metavar="K", help="stop after K solutions (default: all)")
    order = rank.add_mutually_exclusive_group()
    order.add_argument("--minmax", action="store_true", help="order by the worst scenario g, not by the weighted sum h")
    order.add_argument("--pareto", action="store_true", help="only the solutions that none dominates, ordered by g")
    _add_shared(rank)
    add_diverse(rank)

    about = "find the solution whose worst scenario is best, and prove it"
    solve = commands.add_parser("solve", help=about, description=about)
    solve.add_argument("--method", choices=("auto", "ranking"), default="auto", help="ranking is the plain algorithm")
    solve.add_argument("--pareto", action="store_true", help="return an optimum that no solution dominates")
    solve.add_argument("--bottleneck", action="store_true", help="a scenario costs its worst element, not their sum")
    solve.add_argument("--eps", type=_number, default=0, metavar="GAP", help="stop within this gap of the optimum")
    solve.add_argument("--rel-gap", type=_number, default=0, metavar="GAP", help="the same, as a fraction")
    solve.add_argument("--time-limit", type=_number, metavar="SECONDS", help="stop with the best so far")
    solve.add_argument("--workers", type=_workers, metavar="N", help="search on N threads")
    _add_shared(solve)

    arguments = parser.parse_args(argv)
    if arguments.command == "rank" and arguments.diverse and arguments.lam is not None:
        rank.error("--diverse orders by g, so it takes no --lam")
    if arguments.command == "rank" and arguments.minmax and arguments.lam is not None:
        rank.error("--minmax orders by g, so it takes no --lam")
    if arguments.command == "rank" and arguments.pareto and (arguments.diverse or arguments.lam is not None):
        rank.error("--pareto gives the whole front in the order of g, so it takes no --lam or --diverse")
    if arguments.command == "solve" and arguments.bottleneck:
        for name in ("method", "lam", "pareto", "eps", "rel_gap", "time_limit", "workers", "regret"):
            if getattr(arguments, name) != solve.get_default(name):
                solve.error(f"--bottleneck needs no search, so it takes no --{name.replace('_', '-')}")
    return arguments


def _version() -> str:
    try:
        return metadata.version("mo_stream")
    except metadata.PackageNotFoundError:
        return "(not installed)"
