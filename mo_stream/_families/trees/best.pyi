from ..._model.boxes import Box, Ints
from ..._support.usage import Usage

def cheapest_forest(
    tail: Ints, head: Ints, node_count: int, wanted: int, weights: Ints, box: Box
) -> tuple[Usage, Ints, Ints] | None: ...
def components(tail: Ints, head: Ints, node_count: int, edges: Ints) -> tuple[Ints, int]: ...
