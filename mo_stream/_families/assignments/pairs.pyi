from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ..._model.amounts import Keys
from ..._model.boxes import Ints, Mask
from ..._support.usage import Usage

_Numbers = tuple[NDArray[Any], NDArray[Any] | None]

class Pairs(Keys):
    rows: Sequence[Any]
    columns: Sequence[Any]
    height: int
    width: int
    priced: bool
    spare_rows: int
    spare_columns: int
    weight_limit: int
    def __init__(self, rows: Sequence[Any], columns: Sequence[Any], priced: bool) -> None: ...
    def fill(
        self,
        scenario_count: int,
        costs: _Numbers,
        row: Ints | None,
        column: Ints | None,
        row_prices: _Numbers | None,
        column_prices: _Numbers | None,
        sign: int,
    ) -> NDArray[Any] | None: ...
    def places(self) -> tuple[Ints, Ints]: ...
    def matrix_of(self, usage: Usage) -> Ints: ...
    def cells_of(self, usage: Usage) -> list[int]: ...
    def spares_allowed(self) -> Mask: ...

def gated_pairs(matrix: Any, unmatched: Any, sign: int, /) -> tuple[Pairs, NDArray[Any]] | None: ...
