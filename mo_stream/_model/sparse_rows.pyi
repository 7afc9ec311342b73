from .._support.usage import Usage
from .boxes import Floats, Ints, Mask

class SparseRows:
    def __init__(
        self,
        element_count: int,
        rows: Ints,
        elements: Ints,
        weights: Floats,
        limits: Floats,
        exact: Mask,
        tolerance: float,
    ) -> None: ...
    def weigh(self, usage: Usage, /) -> tuple[Floats, Floats]: ...
    def hold(self, usage: Usage, /) -> bool | None: ...
    def priced(self, prices: Floats, /) -> tuple[Floats, Floats]: ...
    def dense(self, elements: Ints, /) -> Floats: ...
