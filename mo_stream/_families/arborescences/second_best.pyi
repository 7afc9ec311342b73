from ..._model.boxes import Ints
from ..._support.ledger import LedgerRanker

class Swaps(LedgerRanker):
    def __init__(self, tail: Ints, head: Ints, weights: Ints, penalty: Ints, arc_into: Ints) -> None: ...
