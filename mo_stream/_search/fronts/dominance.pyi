from collections.abc import Sequence
from typing import Any

from ..._model.boxes import Floats
from ..._model.family import Ranker
from ..._support.usage import Usage

def slots_beyond(table: Floats, exact: list[Any], vector: Sequence[Any], sign: int) -> list[int]: ...
def slots_below(
    table: Floats, states: Any, state: int, ceiling: float, lam: Floats, level: float
) -> tuple[list[int], float | None]: ...

class Sieve:
    extra: int | None
    count: int
    def __init__(self, ranker: Ranker, first: Usage, values: Floats, start: Sequence[Any], whole: bool) -> None: ...
    def watch(self, table: Floats, states: Any, state: int, ceiling: float) -> None: ...
    def next_within(self, last_extra: int, last_count: int) -> Any: ...
