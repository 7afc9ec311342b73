"""Rank combinatorial solutions lazily, and solve min-max problems exactly."""

from . import stop
from ._families.arborescences.problem import Arborescences
from ._families.assignments.problem import Assignments
from ._families.bases.matroids import graphic_matroid, partition_matroid, uniform_matroid
from ._families.bases.problem import Bases
from ._families.common_bases.problem import CommonBases
from ._families.custom.problem import Custom
from ._families.cuts.problem import Cuts
from ._families.flows.problem import Flows
from ._families.matchings.problem import Matchings
from ._families.paths.problem import Paths
from ._families.subsets.problem import Subsets
from ._families.trees.problem import Trees
from ._files import read
from ._model.errors import Error, Infeasible, InvalidInput, Unbounded
from ._model.progress import Progress, Result
from ._model.solution import Solution
from ._ranking.consumers import optimize, track
from ._ranking.stream import rank
from ._search.bottleneck import solve_bottleneck
from ._search.rank_minmax import rank_minmax
from ._search.solve import regret, search, solve
from ._shortcuts import (
    rank_arborescences,
    rank_assignments,
    rank_bases,
    rank_common_bases,
    rank_cuts,
    rank_flows,
    rank_matchings,
    rank_paths,
    rank_subsets,
    rank_trees,
)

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
