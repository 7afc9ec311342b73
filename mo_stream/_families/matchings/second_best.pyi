from ..._model.boxes import Ints
from ..._support.ledger import LedgerRanker

class Augmentations(LedgerRanker):
    def __init__(self, tail: Ints, head: Ints, weights: Ints, penalty: Ints, table: Ints, drift: int) -> None: ...
