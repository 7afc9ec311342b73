"""What a kind of problem must provide to be ranked and searched."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol

from .._support.usage import Usage
from .boxes import Box, Ints, Mask
from .costs import Costs
from .errors import Infeasible, Unbounded
from .labelling import Labelling
from .walks import Census, Decision, Layer, Scenarios, Walk


class Optimum(NamedTuple):
    """A cheapest solution in a box, with what its solver learnt on the way."""

    usage: Usage
    penalty: Ints | None = None
    """Any solution in the box that differs by k in element e costs at least k × penalty[e] more."""
    certificate: Any = None
    """Whatever the family's own ranker starts from, such as duals."""
    slack: int = 0
    """For weights that the solver cannot take: a solution may cost this much less, and penalties count from there."""


class Balances(NamedTuple):
    """Element e takes its amount from node `tail[e]` to `head[e]`, and every solution meets each node's `supply`."""

    tail: Ints
    head: Ints
    supply: Ints
    reduced: Ints
    """The weights less the node prices that prove some optimum."""


Solver = Callable[[Ints], Optimum | None]

ENDLESS_REACH = 2**32
"""How often a `finite_box` lets a change be repeated that has no limit and gains in some row, beyond its `reach`."""


class Finding(NamedTuple):
    """A few milliseconds of a family's own search."""

    usage: Usage | None
    cleared: Any
    """Every solution with a g up to this, in inner units, has been reported by earlier findings."""
    work: float
    """Weighted: the general search gets as much, so a method that is likelier to win counts less than it did."""


Findings = Iterator[Finding]


class Ray(Unbounded):
    """Raised by a solver that found a direction of negative cost which every solution can follow without end."""

    def __init__(self, message: str, direction: Usage) -> None:
        super().__init__(message, direction)
        self.direction = direction

    def __str__(self) -> str:
        return self.args[0]


class Ranker(Protocol):
    """The second-best step of a family, for one stream. Cells are opaque, and each knows its best solution."""

    @property
    def root(self) -> Any: ...

    @property
    def advance(self) -> Callable[[Any], tuple[Any, int, Any, int]]:
        """`advance(cell)` gives `(kept, kept_bound, taken, taken_bound)`.

        A cell's bound is a lower bound on how much more its second best costs than its best: 0 for the root at first,
        NEVER when there is no second best. If the bound last given for `cell` is the true value, the cell may be split
        into `kept`, which has its best, and `taken`, whose best is that second best. Otherwise `taken` is None and
        `kept` is the same set, better known.
        """

    @property
    def usage(self) -> Callable[[Any], Usage]:
        """The best solution of a cell."""

    @property
    def change(self) -> Callable[[Any], Usage] | None:
        """If that is shorter: what it adds to the root's best, in any order, and perhaps naming an element twice."""


class PlainRanker(NamedTuple):
    """A `Ranker` made of Python functions."""

    root: Any
    advance: Callable[[Any], tuple[Any, int, Any, int]]
    usage: Callable[[Any], Usage]
    change: None = None


class Family(ABC):
    """The feasible set of a problem, without its costs or labels. It is immutable and picklable.

    `box`, `weight_limit`, `cheapest` and `infeasible` are enough for a family of 0/1 solutions. The other methods
    offer faster steps. Weights are always int64 and always minimised.
    """

    if TYPE_CHECKING:  # a field, or worked out on first use

        @property
        def box(self) -> Box:
            """The amounts that elements may take; a forbidden element has 0 as its upper bound."""

        @property
        def refusal(self) -> str | None:
            """Why sums of the problem's costs cannot be optimised, if only its bottleneck can."""

    else:
        refusal = None

    takes_any_weights: ClassVar[bool] = False
    """Whether `cheapest` also works for negated costs, and not only for blends of the problem's own scenarios."""

    ranks_fast: ClassVar[bool] = False
    """Whether `ranker` takes microseconds a solution, so that the search may use it to find small changes."""

    takes_censuses: ClassVar[bool] = False
    """Whether it has a `census`, which lists solutions in no order, but in nanoseconds each."""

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

    def start_ranking(self, weights: Ints) -> Optimum | None:
        """The first solution of a stream, with the certificate that `ranker` needs."""
        return self.cheapest(weights, self.box)

    def ranker(self, weights: Ints, first: Optimum) -> Ranker | None:
        """The second-best step; None leaves it to solving again."""
        return None

    def walk(self, scenarios: Scenarios, box: Box) -> Walk | None:
        """A faster walk through one cell of the min-max search; None leaves it to the general one."""
        return None

    def census(self, optimum: Optimum, scenarios: Scenarios, slack: int) -> Census:
        """The solutions that differ from an optimum of `solver` only in the scenarios' elements."""
        raise NotImplementedError

    def layers(self, box: Box) -> list[Layer] | None:
        """If the solutions of a 0/1 box are its lower bounds plus each path through a few layers, between two nodes."""
        return None

    def labelling(self, costs: Costs) -> Labelling | None:
        """Label setting through the whole box, for fronts and for the one best solution; None if there is none."""
        return None

    def has_own_search(self, costs: Costs) -> bool:
        """Whether `own_search` is worth asking, since its box may take longer to make than the whole search."""
        return False

    def own_search(self, costs: Costs, box: Box, wanted: Callable[[], Any]) -> Findings | None:
        """Solutions and bounds from a method that knows these costs' structure. The general search runs beside it.

        It may ignore side constraints. Reported solutions above `wanted()` may have been dropped since that was last
        called, so to clear such a g it must report them again.
        """
        return None

    def balances(self, optimum: Optimum) -> Balances | None:
        """For a family that is a network, and an optimum from its `solver`."""
        return None

    def with_counters(self, ranges: Box) -> "Family | None":
        """For walks: the family with further elements, each free to take any amount in its range."""
        return None

    def repair(self, usage: Usage) -> Usage:
        """For a family whose `cheapest` solves a relaxation: the true solution that is left of `usage`.

        It costs no more in any scenario, and no true solution uses all of the elements that were dropped.
        """
        return usage

    def split_without_twins(self, scenarios: Scenarios, box: Box, count: int) -> list[list[Decision]] | None:
        """Parts of a box in which a walk got lost, leaving out solutions that have `count` twins of the same costs."""
        return None

    def finite_box(self, rows: Any, reach: int, count: int) -> Box:
        """A box without unlimited elements that holds `count` solutions of least g under some rows of weights.

        `reach` is about the largest amount in a good solution.
        """
        return self.box

    def endless_part(self) -> "Family | None":
        """If there are changes that every solution can repeat without end: a finite family of such changes."""
        return None

    def describe_ray(self, direction: Usage) -> str:
        return "some change improves the cost without end"

    def levelled(self, weights: Ints, box: Box) -> Ints:
        """Weights, as small as the family can make them, that change the cost of all of `box` by one constant."""
        return weights

    def unpriced(self) -> Mask | None:
        """The elements that only serve the model, and so do not count in a bottleneck."""
        return None

    def nonempty_parts(self, box: Box) -> Iterator[Box] | None:
        """Boxes for the solutions that use some priced element; None leaves it to forcing each in turn."""
        return None
