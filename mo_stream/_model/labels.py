"""The way back from element numbers to the caller's own terms."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from .._support.usage import Usage
from .amounts import Keys
from .boxes import Ints
from .errors import Error


class Labels(ABC):
    """Presents the solutions of one problem. It is immutable and picklable."""

    keys: Keys
    """Makes `Solution.x`."""

    has_nodes: ClassVar[bool] = False

    @abstractmethod
    def to_numpy(self, usage: Usage) -> Ints:
        """The amounts in the shape of the input."""

    def to_networkx(self, usage: Usage) -> Any:
        raise Error("this solution is a set of indices and has no graph; use x or to_numpy()")

    def nodes(self, usage: Usage) -> Any:
        """The value of `Solution.nodes`, if `has_nodes`."""
        return None
