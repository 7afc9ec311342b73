from ..._model.boxes import Box, Ints
from ..._support.usage import Usage

def cheapest_arborescence(
    tail: Ints, head: Ints, root: int, weights: Ints, box: Box
) -> tuple[Usage, Ints, Ints] | None: ...
