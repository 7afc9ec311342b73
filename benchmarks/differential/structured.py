"""Middle-sized cases with the costs of real models, which a search finds harder than random ones."""

from collections.abc import Callable
from random import Random

import attrs

from .case import Costs
from .draw import Draw

Element = Callable[[Random, int], list[int]]  # an element's cost in each of so many scenarios
PENALTY = 10**6
# By how much each family's number of nodes, rows or items exceeds that of the other middle-sized cases.
STRETCHES = {
    "flows": 2.2,
    "assignments": 1.6,
    "trees": 2,
    "paths": 4,
    "arborescences": 2,
    "matchings": 2,
    "cuts": 2.5,
    "subsets": 3.5,
    "schedules": 2.5,
}


def _in_one_scenario(rng: Random, scenarios: int, cost: int) -> list[int]:
    return rng.sample([cost] + [0] * (scenarios - 1), scenarios)


def _correlated(rng: Random, scenarios: int) -> list[int]:
    base = rng.randrange(1, 1000)
    return [base + rng.randrange(100) for _ in range(scenarios)]


def _constant_sum(rng: Random, scenarios: int) -> list[int]:
    marks = sorted(rng.randrange(1000) for _ in range(scenarios - 1))
    return [high - low for low, high in zip([0, *marks], [*marks, 1000], strict=True)]


STRUCTURES: dict[str, Element] = {
    "one cluster": lambda rng, q: [rng.randint(950, 1050) for _ in range(q)],
    "three clusters": lambda rng, q: [rng.choice((1000, 3000, 7000)) + rng.randrange(50) for _ in range(q)],
    "cluster in one scenario": lambda rng, q: _in_one_scenario(rng, q, rng.randint(4700, 5300)),
    "few values": lambda rng, q: [rng.choice((10, 25, 60)) for _ in range(q)],
    "sparse scenarios": lambda rng, q: [rng.randrange(1, 1000) * (rng.random() < 0.3) for _ in range(q)],
    "one scenario each": lambda rng, q: _in_one_scenario(rng, q, rng.randrange(1, 1000)),
    "penalties": lambda rng, q: [rng.randrange(1, 100) + PENALTY * (rng.random() < 0.3) for _ in range(q)],
    "shared penalties": lambda rng, q: [PENALTY] * q if rng.random() < 0.3 else rng.choices(range(1, 100), k=q),
    "correlated": _correlated,
    "opposed": lambda rng, q: [cost + rng.randrange(50) for cost in _constant_sum(rng, q)],
    "constant sum": _constant_sum,
    "symmetric": lambda rng, q: rng.choices(range(1, 100), k=q),
}
UNITS = {"whole": 1, "cents": 0.01, "irrational": 2**-0.5}


@attrs.frozen
class StructuredDraw(Draw):
    """Its `style` names the unit of the costs, and its `shape` their structure."""

    stretch: float

    def main_size(self, small: tuple[int, int], middle: tuple[int, int]) -> int:
        return round(self.stretch * self.size(small, middle))

    def number(self, signed: bool = True) -> int | float:
        return self._in_unit(max(STRUCTURES[self.shape](self.rng, self.scenarios)))

    def costs(self, count: int, signed: bool = True) -> Costs:
        rows = [STRUCTURES[self.shape](self.rng, self.scenarios) for _ in range(count)]
        if self.shape == "symmetric":  # each element has twins whose costs are its own, with the scenarios rotated
            rows = [row[turn:] + row[:turn] for row in rows for turn in range(self.scenarios)][:count]
        return [tuple(map(self._in_unit, row)) for row in rows]

    def _in_unit(self, cost: int) -> int | float:
        return cost / 100 if self.style == "cents" else cost * UNITS[self.style]


def structured_draw(rng: Random, family: str, *, may_maximize: bool) -> StructuredDraw:
    return StructuredDraw(
        rng=rng,
        small=False,
        scenarios=rng.choice((2, 2, 2, 3, 3, 3, 4, 5, 8)),
        style=rng.choice(["whole", "whole", *UNITS]),
        shape=rng.choice(list(STRUCTURES)),
        signed=False,
        forbidding=False,
        maximize=may_maximize and family != "flows" and rng.random() < 0.15,
        unlimited=rng.choice((0, 0.1, 0.5, 1)),
        stretch=STRETCHES[family],
    )
