"""The base of every problem class."""

from typing import Any, ClassVar, Self

from attrs import frozen

from .costs import Costs
from .errors import InvalidInput
from .family import Family
from .labels import Labels


@frozen(init=False, repr=False, eq=False, slots=False)
class Problem:
    """A feasible set with its scenario costs: immutable, picklable, and independent of the data it was made from."""

    _family: Family
    _costs: Costs
    _labels: Labels
    _named_weights: ClassVar[Any] = None
    """Set on a problem from a file: a function from a column's name and the keys to `Numbers`, one for each key."""

    def _set_up(self, family: Family, costs: Costs, labels: Labels) -> None:
        parts = self.__dict__
        parts["_family"], parts["_costs"], parts["_labels"] = family, costs, labels

    def _with(self, **parts: Any) -> Self:
        """A problem of the same class, with some of its fields replaced."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), **parts)
        return twin

    def __repr__(self) -> str:
        count, size = self._costs.values.shape
        sense = ", maximize" if self._costs.sign < 0 else ""
        sides = "" if self._costs.sides is None else ", constrained"
        return f"<{type(self).__name__}: {size} elements, {count} scenario{'s' * (count != 1)}{sense}{sides}>"


def check_problem(problem: object, *, sums: bool = True) -> None:
    """`sums` says whether the caller is going to add up costs, as all but a bottleneck do."""
    if not isinstance(problem, Problem):
        raise InvalidInput(f"expected a problem, such as Flows(net), but got {type(problem).__name__}")
    if sums and problem._family.refusal:
        raise InvalidInput(problem._family.refusal)
