from collections.abc import Sequence
from typing import Any

from ..._model.boxes import Floats
from ..._model.family import Ranker
from ..._support.usage import Usage

class Sieve:
    extra: int | None
    count: int
    def __init__(self, ranker: Ranker, first: Usage, values: Floats, start: Sequence[Any], whole: bool) -> None: ...
    def next_within(self, corners: Floats, last_extra: int, last_count: int) -> Any: ...
