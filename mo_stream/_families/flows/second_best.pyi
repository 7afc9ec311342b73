from ..._model.boxes import Box, Ints
from ..._support.ledger import LedgerRanker
from .family import Basis

class Cycles(LedgerRanker):
    def __init__(self, tail: Ints, head: Ints, box: Box, basis: Basis) -> None: ...
