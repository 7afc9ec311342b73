"""Small, tie-heavy problems of every family, each with all its solutions found by brute force.

Each module here is one family, or one variant of a family, in the conformance suite. It has `case(draw, setting)`,
which gives a `Case`, and may set `CAN_MAXIMIZE = False`.
"""

import importlib
import math
import pkgutil
from fractions import Fraction
from typing import Any, NamedTuple
from unittest import mock

from hypothesis import strategies as st

import mo_stream as mo
from mo_stream._model import whole_floats

FAMILIES = sorted(module.name for module in pkgutil.iter_modules(__path__))
KINDS = [*FAMILIES, *(f"{family}, constrained" for family in FAMILIES)]

UNITS = [1, 1, 1, 2**50 + 1, 0.1, 1e-9 / 3, 1e12 / 7]


class Setting(NamedTuple):
    """What the costs of a case look like. `options` goes to the problem's class."""

    scenarios: int
    unit: Any
    spread: int
    maximize: bool
    offsets: Any

    @property
    def options(self):
        return {"maximize": self.maximize, "offsets": self.offsets}

    @property
    def forbidden(self):
        return -math.inf if self.maximize else math.inf

    def cost(self, draw, *, negative=True, forbid=True):
        """One element's Q costs."""
        level = st.integers(-self.spread if negative else 0, self.spread)
        costs = [draw(level) * self.unit for _ in range(self.scenarios)]
        if forbid and draw(st.integers(0, 11)) == 7:
            costs[draw(st.integers(0, self.scenarios - 1))] = self.forbidden
        return tuple(costs)


class Expected(NamedTuple):
    """A solution: its `x`, the (Q costs, amount) of everything it pays for, and its `nodes`."""

    x: dict
    terms: list
    nodes: Any = None


class Case(NamedTuple):
    """`candidates` may include solutions with an infinite cost; the suite leaves those out."""

    problem: Any
    candidates: list


def identity(solution):
    nodes = solution.nodes
    return frozenset(solution.x.items()), frozenset(nodes) if isinstance(nodes, set | frozenset) else tuple(nodes or ())


class Truth(NamedTuple):
    """A problem with the exact f of each of its solutions, by `identity`."""

    problem: Any
    setting: Setting
    f: dict
    terms: dict
    tolerance: Any

    @property
    def sign(self):
        return -1 if self.setting.maximize else 1

    def g(self, f):
        return min(f) if self.setting.maximize else max(f)

    @property
    def sorted_g(self):
        return sorted(map(self.g, self.f.values()), reverse=self.setting.maximize)

    def close(self, found, expected):
        return abs(Fraction(found) - expected) <= self.tolerance


@st.composite
def truths(draw, kind):
    family, _, constrained = kind.partition(", ")
    module = importlib.import_module(f"{__name__}.{family}")
    scenarios, unit = draw(st.sampled_from([2, 1, 3, 2, 5])), draw(st.sampled_from(UNITS))
    maximize = getattr(module, "CAN_MAXIMIZE", True) and draw(st.booleans())
    offsets = draw(st.none() | st.tuples(*[st.integers(-3, 3).map(lambda level: level * unit)] * scenarios))
    setting = Setting(scenarios, unit, draw(st.sampled_from([3, 1, 9])), maximize, offsets)
    # These floats have a common step. Mostly hide it, or they would never be ranked as floats.
    divisor = whole_floats.common_divisor if draw(st.integers(0, 3)) == 2 else lambda *_: None
    with mock.patch.object(whole_floats, "common_divisor", divisor):
        problem, candidates = module.case(draw, setting)
    allowed = [found for found in candidates if not any(math.isinf(c) for costs, _ in found.terms for c in costs)]
    for _ in range(draw(st.integers(1, 3)) if constrained else 0):
        problem, allowed = with_constraint(draw, problem, allowed)
    f = {
        identity(found): tuple(
            Fraction(offsets[q] if offsets else 0) + sum(Fraction(costs[q]) * amount for costs, amount in found.terms)
            for q in range(scenarios)
        )
        for found in allowed
    }
    assert len(f) == len(allowed)
    terms = {identity(found): found.terms for found in allowed}
    return Truth(problem, setting, f, terms, 0 if isinstance(unit, int) else unit * 1e-6)


def either_way(key):
    """The same for an edge in both directions, so that a weight by this suits directed and undirected graphs."""
    return (frozenset(key[:2]), *key[2:]) if isinstance(key, tuple) else key


def drawn_weights(draw, solutions, least):
    """None, or a mapping for the elements that the solutions use; and the exact weight as a function of the element."""
    if draw(st.integers(0, 4)) == 2:
        return None, lambda key: 1
    unit = draw(st.sampled_from([1, 1, Fraction(1, 10), Fraction(1, 7), 2**55 + 1]))
    keys = list(dict.fromkeys(key for x in solutions for key in x))
    levels = {either_way(key): draw(st.integers(least, 4)) for key in keys}
    given = unit if isinstance(unit, int) else float(unit)
    weight = {key: levels[either_way(key)] * given for key in keys if levels[either_way(key)]}
    if unit == Fraction(1, 10):
        weight = {key: round(value, 1) for key, value in weight.items()}
    return weight, lambda key: levels[either_way(key)] * unit


def with_constraint(draw, problem, allowed):
    """Its limits are totals that some solutions meet exactly."""
    weight, weight_of = drawn_weights(draw, [found.x for found in allowed], draw(st.sampled_from([0, -3])))
    totals = [sum(weight_of(key) * amount for key, amount in found.x.items()) for found in allowed]
    least, most = sorted(draw(st.sampled_from(totals or [0])) - (draw(st.integers(0, 15)) == 9) for _ in range(2))
    least, most = draw(st.sampled_from([(None, most), (least, None), (least, most), (most, most), (None, least)]))
    given = [limit if limit is None or isinstance(limit, int) else float(limit) for limit in (least, most)]
    kept = [
        found
        for found, total in zip(allowed, totals, strict=True)
        if (least is None or least <= total) and (most is None or total <= most)
    ]
    return mo.constrain(problem, weight, at_least=given[0], at_most=given[1]), kept


def multigraph_edges(draw, node_count, most_edges, least_edges=0):
    """Edges on the nodes 0..node_count-1, with loops and parallels."""
    if node_count == 0:
        return []
    node = st.integers(0, node_count - 1)
    return [(draw(node), draw(node)) for _ in range(draw(st.integers(least_edges, most_edges)))]
