from ..._model.boxes import Floats, Ints, Mask
from ..._model.walks import Decision
from ..._support.usage import Usage

class PathWalk:
    def __init__(
        self,
        source: int,
        target: int,
        *,
        start: Ints,
        head: Ints,
        element: Ints,
        forced: Mask,
        costs: Floats,
        origin_costs: Floats,
        blends: Floats,
        detours: Floats,
        room: Floats,
    ) -> None: ...
    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]: ...
    def found(self) -> Usage: ...
    def frontier(self) -> list[tuple[Decision, bool]]: ...
