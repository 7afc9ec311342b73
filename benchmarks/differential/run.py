"""One case from its family and seed."""

from collections.abc import Callable
from contextlib import nullcontext
from math import isfinite
from random import Random
from typing import Any, NamedTuple

import attrs
import networkx as nx

import mo_stream as mo

from . import arrays, files, networks, side_checks
from .case import Case, require
from .checks import pick_check
from .draw import Draw, random_draw
from .eager import eagerly
from .judge import Judge, judge_of
from .patience import OutOfPatience, at_most
from .race import OUR_SECONDS, race
from .sides import random_sides, with_sides
from .structured import STRETCHES, structured_draw

CASES: dict[str, Callable[[Draw], Case]] = {
    "flows": networks.flows,
    "assignments": arrays.assignments,
    "trees": networks.trees,
    "paths": networks.paths,
    "arborescences": networks.arborescences,
    "matchings": networks.matchings,
    "cuts": networks.cuts,
    "subsets": arrays.subsets_of_items,
    "bases": arrays.bases,
    "common_bases": arrays.common_bases,
    "custom": arrays.custom,
    "schedules": arrays.schedules,
}
FAMILIES = (*CASES, "files")
FAMILIES_BY_KIND = {
    "plain": FAMILIES,
    "constrained": tuple(CASES),
    "highs": tuple(STRETCHES),
    "structured": tuple(STRETCHES),
}
PATIENCE, RACE_SECONDS = 2.0, 4 * OUR_SECONDS
UNFINISHED = "unfinished"
# Integer input may be refused once its largest cost times its elements or scenarios reaches the first of these,
# and a given λ, which must become integers that multiply the costs, from the second.
REFUSABLE, REFUSABLE_LAM = 2**57, 2**36


class Verdict(NamedTuple):
    name: str
    note: str = ""  # what to tell the reader about this very case
    by_highs: bool = False


def _plain(argument: Any) -> Any:
    if isinstance(argument, nx.Graph):
        return type(argument).__name__, list(argument.nodes(data=True)), list(argument.edges(data=True))
    return argument.tolist() if hasattr(argument, "tolist") else argument


def _attempt(judge: Judge, check: Callable[[Judge, Any], Any], options: dict[str, Any]) -> tuple[str, str]:
    try:
        return check(judge, judge.case.build(**options)) or ("agreed", "")
    except mo.Infeasible as error:
        rivals = judge.rivals([1] * judge.draw.scenarios)
        require(not rivals, "an infeasible problem has no solution", error, *map(judge.shown, rivals[:1]))
        return "infeasible", ""
    except mo.InvalidInput as error:
        largest = max((abs(cost) for row in judge.case.costs for cost in row if isfinite(cost)), default=0)
        largest = max(largest, judge.offset_size)
        huge = judge.integral and largest * max(judge.table.shape) >= (
            REFUSABLE_LAM if "lam" in str(error) else REFUSABLE
        )
        if not (huge and "limit" in str(error)):
            raise
        return "refused as too large", ""


def _summary(family: str, judge: Judge) -> str:
    draw = judge.draw
    return f"{family} of {len(judge.table)} elements, Q = {draw.scenarios}, {draw.style}, {draw.shape}"


def _draw(family: str, seed: int, kind: str) -> Draw:
    may_maximize = family not in ("paths", "cuts")
    if kind == "plain":
        return random_draw(Random(f"{family} {seed}"), may_maximize=may_maximize)
    rng = Random(f"{kind} {family} {seed}")
    if kind == "structured":
        return structured_draw(rng, family, may_maximize=may_maximize)
    draw = random_draw(rng, may_maximize=may_maximize, constrained=True)
    return attrs.evolve(draw, small=False) if kind == "highs" else draw


def run_case(
    family: str,
    seed: int,
    kind: str = "plain",
    describe: Callable[[str], None] | None = None,
    patience: float = PATIENCE,
    eager: bool = False,
) -> Verdict:
    """Say how the case ended. Any exception is a fault."""
    if family == "files":
        files.check(seed)
        return Verdict("agreed")
    draw = _draw(family, seed, kind)
    case = plain = CASES[family](draw)
    with_offsets = kind != "structured" and draw.chance(0.25)
    offsets = [draw.number() for _ in range(draw.scenarios)] if with_offsets else None
    options = {"maximize": draw.maximize, "offsets": offsets}
    if sides := random_sides(case, draw) if draw.constrained else []:
        case = with_sides(case, sides, draw)
    judge = judge_of(case, draw, offsets)
    check = race if kind == "structured" else side_checks.pick_check(judge) if sides else pick_check(judge)
    if describe:
        describe(f"{check.__name__} on {draw}\n{[*map(_plain, plain.build.args)]}\n{plain.build.keywords | options}")
        for side in sides:
            describe(str(side))
    try:
        with at_most(patience + RACE_SECONDS * (check is race)), eagerly(seed) if eager else nullcontext():
            name, note = _attempt(judge, check, options)
    except OutOfPatience:
        name, note = UNFINISHED, f"{check.__name__} unfinished after {patience:g} s"
    by_highs = draw.constrained and not draw.small and case.region is not None and name in ("agreed", "infeasible")
    return Verdict(name, note and f"{_summary(family, judge)}: {note}", by_highs)
