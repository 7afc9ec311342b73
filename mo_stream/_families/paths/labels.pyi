from collections.abc import Sequence

from ..._support.usage import Usage
from .best import TreeToTarget

class Labels:
    work: int
    count: int
    def __init__(
        self,
        trees: tuple[TreeToTarget, ...],
        starts: Sequence[int],
        scenario_count: int,
        source: int,
        guide: tuple[float, float] | None = None,
    ) -> None: ...
    @property
    def least_key(self) -> int: ...
    def run(self, ceiling: int, budget: int) -> Usage | None: ...
