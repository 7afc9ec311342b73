"""The checks of a problem with side constraints."""

from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from typing import Any

import attrs

import mo_stream as mo

from . import checks
from .case import require, used
from .judge import Judge
from .sides import Side, with_sides

DIVERSE_PREFIX = 3


def rank_diverse(judge: Judge, problem: Any) -> None:
    overlap = judge.draw.rng.choice((Fraction(0), Fraction(3, 10), Fraction(1, 2), Fraction(9, 10)))
    stream = mo.rank_diverse(problem, float(overlap))
    for _ in range(DIVERSE_PREFIX):
        solution, rivals = next(stream, None), checks.minmax_rivals(judge, problem)
        if solution is None:
            require(not rivals, "a diverse stream ends when no solution is left", *map(judge.shown, rivals[:1]))
            return
        found = judge.verified(solution)
        best = min([found, *rivals], key=lambda score: score.g)
        require(found.g <= best.g + judge.slack(found, best), "it is the best left", *map(judge.shown, (found, best)))
        shared = Side(dict.fromkeys(used(range(len(judge.case.keys)), found.amounts), 1), None, None)
        if not (total := shared.total(found.amounts)):
            require(not list(islice(stream, 1)), "a diverse stream ends after an empty solution")
            return
        side = attrs.evolve(shared, most=int(overlap * total))
        judge = attrs.evolve(judge, case=with_sides(judge.case, [side], judge.draw))


def pick_check(judge: Judge) -> Callable[[Judge, Any], None]:
    return rank_diverse if judge.draw.chance(0.08) else checks.pick_check(judge)
