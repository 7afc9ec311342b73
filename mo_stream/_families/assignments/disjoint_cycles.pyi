from ..._model.boxes import Floats, Ints
from ..._support.usage import Usage

class DisjointCycles:
    def __init__(
        self,
        node_count: int,
        tail: Ints,
        head: Ints,
        cost: Ints,
        rows: Floats,
        swaps: Ints,
        origin: Usage,
        size: int,
        slack: int,
    ) -> None: ...
    def run(self, slack: int, limits: Floats, known: Floats, budget: int) -> tuple[int, int]: ...
    def moments(self) -> Floats: ...
    def found(self) -> Usage: ...
