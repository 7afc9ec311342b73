from ..._support.ledger import LedgerRanker
from .best import Seats

class Chains(LedgerRanker):
    def __init__(self, first: Seats, /) -> None: ...
