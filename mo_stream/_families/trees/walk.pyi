from ..._model.boxes import Floats, Ints
from ..._model.walks import Scenarios
from ..._search.oracle_walk import OracleWalk

class ForestWalk(OracleWalk):
    def __init__(
        self,
        scenarios: Scenarios,
        columns: Ints,
        base: Ints,
        weight_limit: float,
        tail: Ints,
        head: Ints,
        node_count: int,
        wanted: int,
    ) -> None: ...
    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]: ...
