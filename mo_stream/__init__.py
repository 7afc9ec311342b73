"""Rank combinatorial solutions lazily, and solve min-max problems exactly."""

import typing as _typing

from . import stop
from ._families.arborescences.problem import Arborescences, rank_arborescences
from ._families.assignments.problem import Assignments, rank_assignments
from ._families.bases.matroids import graphic_matroid, partition_matroid, uniform_matroid
from ._families.bases.problem import Bases, rank_bases
from ._families.common_bases.problem import CommonBases, rank_common_bases
from ._families.custom.problem import Custom
from ._families.cuts.problem import Cuts, rank_cuts
from ._families.flows.problem import Flows, rank_flows
from ._families.matchings.problem import Matchings, rank_matchings
from ._families.paths.problem import Paths, rank_paths
from ._families.subsets.problem import Subsets, rank_subsets
from ._families.trees.problem import Trees, rank_trees
from ._model.errors import Error, Infeasible, InvalidInput, Unbounded
from ._model.progress import Progress, Result
from ._model.solution import Solution
from ._ranking.consumers import optimize, track
from ._ranking.stream import rank
from ._search.bottleneck import solve_bottleneck
from ._search.rank_minmax import rank_minmax
from ._search.solve import regret, search, solve

if _typing.TYPE_CHECKING:
    from ._files import read
else:

    def __getattr__(name):
        # The readers take as long to import as all the rest.
        if name != "read":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._files import read

        return read

    def __dir__():
        return [*globals(), "read"]


__all__ = [
    "Arborescences",
    "Assignments",
    "Bases",
    "CommonBases",
    "Custom",
    "Cuts",
    "Error",
    "Flows",
    "Infeasible",
    "InvalidInput",
    "Matchings",
    "Paths",
    "Progress",
    "Result",
    "Solution",
    "Subsets",
    "Trees",
    "Unbounded",
    "graphic_matroid",
    "optimize",
    "partition_matroid",
    "rank",
    "rank_arborescences",
    "rank_assignments",
    "rank_bases",
    "rank_common_bases",
    "rank_cuts",
    "rank_flows",
    "rank_matchings",
    "rank_minmax",
    "rank_paths",
    "rank_subsets",
    "rank_trees",
    "read",
    "regret",
    "search",
    "solve",
    "solve_bottleneck",
    "stop",
    "track",
    "uniform_matroid",
]
