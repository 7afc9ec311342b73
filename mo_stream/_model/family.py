"""What a kind of problem must provide to be ranked and searched."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

from .._ranking.murty import murty_ranker
from .cells import Box, Ints, Mask, Optimum, Ranker, Usage
from .errors import Infeasible
from .explorer import Decision, Explorer, Scenarios

Solver = Callable[[Ints], Optimum | None]


class Family(ABC):
    """The feasible set of a problem, without its costs or labels. It is immutable and picklable.

    `box`, `weight_limit`, `cheapest` and `infeasible` are enough for a family of 0/1 solutions. The other methods
    offer faster steps. Weights are always int64 and always minimised.
    """

    box: Box
    """The amounts that elements may take; a forbidden element has 0 as its upper bound."""

    takes_any_weights: ClassVar[bool] = False
    """Whether `cheapest` also works for negated costs, and not only for blends of the problem's own scenarios."""

    ranks_fast: ClassVar[bool] = False
    """Whether `ranker` takes microseconds a solution, so that the search may use it to find small changes."""

    @property
    @abstractmethod
    def weight_limit(self) -> int:
        """The largest |weight| that the family's solvers take without overflow."""

    @abstractmethod
    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        """A cheapest solution within `box`, which lies inside the family's own, or None. May raise `Ray`."""

    @abstractmethod
    def infeasible(self) -> Infeasible:
        """The error that says why the family has no solution."""

    def solver(self, box: Box) -> Solver:
        """`cheapest` for one box and a series of weights. It may keep scratch state between calls."""
        return lambda weights: self.cheapest(weights, box)

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        """The second-best step, given what `cheapest` returned for the family's own box."""
        return murty_ranker(self.cheapest, self.box, weights, best.usage)

    def explorer(self, scenarios: Scenarios, box: Box) -> Explorer | None:
        """A faster walk through one cell of the min-max search; None leaves it to the general one."""
        return None

    def repair(self, usage: Usage) -> Usage:
        """For a family whose `cheapest` solves a relaxation: the true solution that is left of `usage`.

        It costs no more in any scenario, and no true solution uses all of the elements that were dropped.
        """
        return usage

    def split_without_twins(self, scenarios: Scenarios, box: Box, count: int) -> list[list[Decision]] | None:
        """Parts of a box in which a walk got lost, leaving out solutions that have `count` twins of the same costs."""
        return None

    def finite_box(self, costs: Any, start: Usage, count: int) -> Box:
        """A box without unlimited elements that holds `count` solutions of least g, given the dual's best solution."""
        return self.box

    def levelled(self, weights: Ints, box: Box) -> Ints:
        """Weights, as small as the family can make them, that change the cost of all of `box` by one constant."""
        return weights

    def unpriced(self) -> Mask | None:
        """The elements that only serve the model, and so do not count in a bottleneck."""
        return None
