from ..._model.boxes import Box, Ints
from ..._support.ledger import LedgerRanker
from .best import CutGraph

class Sides(LedgerRanker):
    def __init__(self, graph: CutGraph, weights: Ints, box: Box, side: Ints, flow: Ints) -> None: ...
