from collections.abc import Callable, Iterator
from typing import Self

from .._model.family import Optimum
from .._model.problem import Problem
from .._model.solution import Ending, Solution
from .weights import Weights

class WeightedOrder:
    def __init__(
        self,
        problem: Problem,
        weights: Weights,
        first: Optimum,
        ending: Ending,
        small: float = 0,
        careful: Callable[..., Iterator[Solution]] | None = None,
        /,
    ) -> None: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> Solution: ...
