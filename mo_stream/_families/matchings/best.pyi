from ..._model.boxes import Box, Ints
from ..._support.usage import Usage

def cheapest_matching(
    tail: Ints, head: Ints, count: int, perfect: bool, weights: Ints, box: Box
) -> tuple[Usage, Ints, tuple[Ints, int]] | None: ...
def two_sides(tail: Ints, head: Ints, count: int, allowed: Ints) -> Ints | None: ...
