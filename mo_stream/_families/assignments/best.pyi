from ..._model.boxes import Ints
from ..._support.usage import Usage
from .pairs import Pairs

class Seats:
    def __init__(self, pairs: Pairs, weights: Ints, /) -> None: ...
    def solve(self) -> Usage | None: ...
