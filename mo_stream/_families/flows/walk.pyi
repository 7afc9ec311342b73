from ..._model.boxes import Floats, Ints
from ..._model.walks import Scenarios
from ..._search.branching import CompiledWalk
from .family import Basis, Network

class FlowWalk(CompiledWalk):
    def __init__(
        self,
        scenarios: Scenarios,
        columns: Ints,
        base: Ints,
        network: Network,
        costs: Floats,
        basis: Basis,
        moved: float,
    ) -> None: ...
    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]: ...
