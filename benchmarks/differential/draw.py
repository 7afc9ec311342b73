"""Random costs of the kinds that break solvers: ties, extreme magnitudes, rounding, and degenerate scenarios."""

from collections.abc import Callable
from math import inf
from random import Random

import attrs

from .case import Costs, Number

INTEGER_STYLES: dict[str, Callable[[Random], int]] = {
    "ties": lambda rng: rng.randrange(3),
    "digits": lambda rng: rng.randrange(10),
    "thousands": lambda rng: rng.randrange(1, 1000),
    "billions": lambda rng: rng.randrange(10**9),
    "near ties at 2^50": lambda rng: rng.randrange(1, 4) * 2**48 + rng.randrange(3),
    "big M": lambda rng: rng.randrange(10) + 10**12 * (rng.random() < 0.2),
    "around the limit": lambda rng: 2 ** rng.choice((52, 54, 56)) + rng.randrange(5),
    "beyond int64": lambda rng: 2**64 * rng.randrange(2) + rng.randrange(5),
}
FLOAT_STYLES: dict[str, Callable[[Random], float]] = {
    "floats": lambda rng: rng.random(),
    "tenths": lambda rng: rng.randrange(5) * 0.1,
    "near 1e-9": lambda rng: rng.random() * 1e-9,
    "near 1e12": lambda rng: rng.random() * 1e12,
    "float big M": lambda rng: rng.random() if rng.random() < 0.8 else 1e12,
    "1e-9 to 1e12": lambda rng: 10 ** rng.uniform(-9, 12),
}
STYLES = INTEGER_STYLES | FLOAT_STYLES
SCENARIO_COUNTS = (1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5, 5, 10, 20, 50)
SHAPES = ("independent",) * 5 + ("identical", "constant sum", "one dominates")


@attrs.frozen
class Draw:
    """What is decided about a case before its family lays out the elements."""

    rng: Random = attrs.field(repr=False)
    small: bool
    scenarios: int
    style: str
    shape: str
    signed: bool
    forbidding: bool
    maximize: bool
    constrained: bool = attrs.field(default=False, kw_only=True)
    unlimited: float = attrs.field(default=0.1, kw_only=True)  # the share of a larger flow's arcs without a capacity

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def size(self, small: tuple[int, int], middle: tuple[int, int]) -> int:
        # The larger of two draws: the least sizes matter, but they hold few solutions.
        return max(self.rng.randint(*small), self.rng.randint(*small)) if self.small else self.rng.randint(*middle)

    def main_size(self, small: tuple[int, int], middle: tuple[int, int]) -> int:
        """The number of nodes, rows or items, from which the other sizes follow."""
        return self.size(small, middle)

    def number(self, signed: bool = True) -> Number:
        value = STYLES[self.style](self.rng)
        return -value if signed and self.signed and self.chance(0.4) else value

    def costs(self, count: int, signed: bool = True) -> Costs:
        return [self._perhaps_forbidden(self._scenario_costs(signed)) for _ in range(count)]

    def _scenario_costs(self, signed: bool) -> list[Number]:
        if self.shape == "identical":
            return [self.number(signed)] * self.scenarios
        costs = [self.number(signed) for _ in range(self.scenarios)]
        if self.shape == "one dominates":
            costs.sort()
        if self.shape == "constant sum":
            # The same numbers for every element, in another order.
            same = Random(self.scenarios)
            costs = [STYLES[self.style](same) for _ in costs]
            self.rng.shuffle(costs)
        return costs

    def _perhaps_forbidden(self, costs: list[Number]) -> tuple[Number, ...]:
        if self.forbidding and self.chance(0.12):
            costs[self.rng.randrange(self.scenarios)] = -inf if self.maximize else inf
        return tuple(costs)


def random_draw(rng: Random, *, may_maximize: bool, constrained: bool = False) -> Draw:
    return Draw(
        rng=rng,
        small=rng.random() < (0.4 if constrained else 0.75),
        scenarios=rng.choice(SCENARIO_COUNTS),
        style=rng.choice(["ties", "digits", "thousands", *STYLES]),
        shape=rng.choice(SHAPES),
        signed=rng.random() < 0.3,
        forbidding=rng.random() < 0.2,
        maximize=may_maximize and rng.random() < 0.25,
        constrained=constrained,
    )
