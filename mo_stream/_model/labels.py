"""The way back from element numbers to the caller's own terms."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

from .cells import Ints, Usage
from .errors import Error


class Labels(ABC):
    """Presents the solutions of one problem. It is immutable and picklable."""

    @abstractmethod
    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        """The entries of `Solution.x`."""

    @abstractmethod
    def to_numpy(self, usage: Usage) -> Ints:
        """The amounts in the shape of the input."""

    def to_networkx(self, usage: Usage) -> Any:
        raise Error("this solution is a set of indices and has no graph; use x or to_numpy()")

    def nodes(self, usage: Usage) -> Any:
        """The value of `Solution.nodes`."""
        return None
