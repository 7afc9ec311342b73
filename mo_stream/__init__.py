"""Rank combinatorial solutions lazily, and solve min-max problems exactly."""

import importlib as _importlib
import typing as _typing

from . import stop
from ._model.errors import Error, Infeasible, InvalidInput, Unbounded
from ._model.progress import Progress, Result
from ._model.solution import Solution
from ._ranking.consumers import optimize, track
from ._search.bottleneck import solve_bottleneck
from ._search.constraints import constrain
from ._search.diverse import rank_diverse
from ._search.fronts.pareto import rank_pareto
from ._search.rank_minmax import rank_minmax
from ._search.ranking import rank
from ._search.solve import regret, search, solve

# A family is imported on first use, so that a new process pays only for its own.
if _typing.TYPE_CHECKING:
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
    from ._families.schedules.problem import Schedules, rank_schedules
    from ._families.subsets.problem import Subsets, rank_subsets
    from ._families.trees.problem import Trees, rank_trees
    from ._files import read
else:
    _HOMES = {
        "._families.arborescences.problem": ["Arborescences", "rank_arborescences"],
        "._families.assignments.problem": ["Assignments", "rank_assignments"],
        "._families.bases.matroids": ["graphic_matroid", "partition_matroid", "uniform_matroid"],
        "._families.bases.problem": ["Bases", "rank_bases"],
        "._families.common_bases.problem": ["CommonBases", "rank_common_bases"],
        "._families.custom.problem": ["Custom"],
        "._families.cuts.problem": ["Cuts", "rank_cuts"],
        "._families.flows.problem": ["Flows", "rank_flows"],
        "._families.matchings.problem": ["Matchings", "rank_matchings"],
        "._families.paths.problem": ["Paths", "rank_paths"],
        "._families.schedules.problem": ["Schedules", "rank_schedules"],
        "._families.subsets.problem": ["Subsets", "rank_subsets"],
        "._families.trees.problem": ["Trees", "rank_trees"],
        "._files": ["read"],
    }

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(_importlib.import_module(home, __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})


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
    "Schedules",
    "Solution",
    "Subsets",
    "Trees",
    "Unbounded",
    "constrain",
    "graphic_matroid",
    "optimize",
    "partition_matroid",
    "rank",
    "rank_arborescences",
    "rank_assignments",
    "rank_bases",
    "rank_common_bases",
    "rank_cuts",
    "rank_diverse",
    "rank_flows",
    "rank_matchings",
    "rank_minmax",
    "rank_pareto",
    "rank_paths",
    "rank_schedules",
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
