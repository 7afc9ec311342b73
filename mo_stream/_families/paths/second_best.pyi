from ..._support.ledger import LedgerRanker
from .best import TreeToTarget

class Detours(LedgerRanker):
    def __init__(self, tree: TreeToTarget, source: int) -> None: ...
