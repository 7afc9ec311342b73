from ..._model.boxes import Ints
from ..._support.ledger import LedgerRanker

class Exchanges(LedgerRanker):
    def __init__(self, tail: Ints, head: Ints, weights: Ints, penalty: Ints, parent_edge: Ints) -> None: ...
