"""The way back from element numbers to the caller's own terms."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from .._support.usage import Usage
from .amounts import Keys
from .boxes import Ints
from .errors import Error
from .numbers import Numbers


class Labels(ABC):
    """Presents the solutions of one problem. It is immutable and picklable."""

    keys: Keys
    """Makes `Solution.x`."""

    has_nodes: ClassVar[bool] = False

    @abstractmethod
    def to_numpy(self, usage: Usage) -> Ints:
        """The amounts in the shape of the input."""

    @abstractmethod
    def read_weights(self, weight: Any) -> Numbers:
        """A number for each key, from what the caller gives as the problem's own costs are given."""

    @abstractmethod
    def elements_named(self, key: Any) -> Sequence[int] | None:
        """The elements that a key of the caller's stands for; None if it is no key of this problem."""

    def either_way(self, elements: Ints) -> Ints:
        """With the elements that are the same ones to the caller, such as an edge in its other direction."""
        return elements

    def to_networkx(self, usage: Usage) -> Any:
        raise Error("this solution is a set of indices and has no graph; use x or to_numpy()")

    def nodes(self, usage: Usage) -> Any:
        """The value of `Solution.nodes`, if `has_nodes`."""
        return None
