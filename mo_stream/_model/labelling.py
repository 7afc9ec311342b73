"""How the search talks to a family that can build its solutions piece by piece, and drop the pieces that are beaten."""

from collections.abc import Sequence
from typing import Any, Protocol

from .._support.usage import Usage
from .boxes import Floats
from .costs import Costs


class Labelling(Protocol):
    """Gives solutions by ascending g, but none that an earlier one equals or beats in every scenario.

    Floats are rounded down, so it may give a solution that costs a little more, or that just breaks a side constraint.
    """

    @property
    def cleared(self) -> Any:
        """A solution with g up to this is nowhere below the rounded costs of one given before the last step."""

    @property
    def work(self) -> int:
        """Nanoseconds, roughly."""

    @property
    def head_start(self) -> int:
        """The work that is small beside any other way to solve the problem."""

    @property
    def is_full(self) -> bool:
        """Whether it holds so much memory that it should be given up."""

    def step(self, target: Any, budget: int) -> Usage | None:
        """The next solution, or None after about `budget` of work. The `target` for g never rises."""

    def is_faithful(self, usage: Usage) -> bool:
        """Whether a solution meets the side constraints, and rounding has moved its costs well within the tolerance."""

    def cheapest(self, scenario: int) -> Usage:
        """The best solution of one scenario under the rounded costs, whatever the side constraints."""

    def guided(self, lam: Sequence[Any], prices: Floats) -> "Labelling":
        """One that starts afresh, and also has the bound that these multipliers give."""

    def leave_to(self, costs: Costs) -> None:
        """Let the next labelling of `costs`, which differ only in offsets, start with what this one has learnt."""
