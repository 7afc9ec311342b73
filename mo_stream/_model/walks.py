"""How the min-max search talks to whatever walks through one of its cells.

The search asks one kind of question: which solutions of a box have `costs · (x - origin) ≤ limits`, row by row?
Walks work in floats and must allow for their own rounding: they may report too much, but never too little.
Every solution reported is valued again in exact arithmetic.
"""

from enum import IntEnum
from typing import NamedTuple, Protocol

from .._support.usage import Usage
from .boxes import Floats, Ints

CENSUS_ROWS = 4
MOST_LAYER_ARCS = 200_000


class Scenarios(NamedTuple):
    """Scenario costs as walks see them."""

    elements: Ints
    """The elements that are free in some cell, ascending. The arrays below have a column or row for each."""
    costs: Floats
    origin: Ints
    """The amounts of a known solution. Values are measured from it, so they stay small where totals are large."""
    lam: Floats
    """A good λ to start from."""
    step: float
    """The least difference in a value that matters."""
    whole: bool
    """Whether all costs, and any sum of them, are whole numbers that floats hold exactly."""
    experience: Floats
    """What branching down and up on each element has gained, and how often; walks add to it."""
    side_count: int = 0
    """The last rows are side constraints. Their entries in `lam` are prices, and no part of its sum to 1."""


class Event(IntEnum):
    DONE = 0
    FOUND = 1
    PAUSED = 2
    FULL = 3


class Decision(NamedTuple):
    """One branching step: the element's amount is at most `amount`, or else above it."""

    element: int
    amount: int
    above: bool


class Walk(Protocol):
    """A resumable depth-first walk that meets every solution of a box within the limits."""

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        """Walk on for about `budget` units of work (nanoseconds, roughly); give an `Event` and the work done.

        `limits` never rise from call to call. Solutions within the looser limits `worth` are reported if met.
        After FULL the walk has no room to go deeper, and only `frontier` may be called.
        """

    def found(self) -> Usage:
        """The solution that FOUND reported."""

    def frontier(self) -> list[tuple[Decision, bool]]:
        """The decisions that lead to the current cell, and whether the other side of each is still to visit."""


class Layer(NamedTuple):
    """Arcs from the nodes before it to those after it. Each adds an element to a solution, or none for -1."""

    tail: Ints
    head: Ints
    element: Ints


class Census(Protocol):
    """A resumable list of every solution that weighs at most some slack more than an optimum. It has `CENSUS_ROWS`."""

    def run(self, slack: int, limits: Floats, known: Floats, budget: int) -> tuple[int, int]:
        """As a walk's, but it passes over solutions within the `known` limits, and FULL is its end."""

    def found(self) -> Usage: ...

    def moments(self) -> Floats:
        """Over a sample of the solutions listed, the sums of the products of their rows, and of a last row of ones."""
