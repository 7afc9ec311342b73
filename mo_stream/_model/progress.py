"""What a consumer or a search has proved so far."""

import math
from typing import Any, Literal

from attrs import field, frozen

from .costs import Number
from .solution import Solution, html_table

Status = Literal["optimal", "within_gap", "stopped", "ended"]


@frozen
class Progress:
    """The best solution so far, with `lower` ≤ the optimal g ≤ `upper`.

    >>> import mo_stream as mo
    >>> p = next(mo.track(mo.rank_assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]], lam=(1, 0))))
    >>> p.lower, p.upper, p.gap, p.count, p.optimal
    (5, 6, 1, 1, False)
    """

    best: Solution
    lower: Number
    upper: Number
    count: int
    elapsed: float
    _improved_at: int = field(default=0, kw_only=True, repr=False, eq=False)
    """The count at which `best` was found."""

    @property
    def gap(self) -> Number:
        return self.upper - self.lower

    @property
    def optimal(self) -> bool:
        return self.lower == self.upper


@frozen(repr=False)
class Result(Progress):
    """The last progress of a run, and why it ended. `best` is None if no solution was found.

    >>> import mo_stream as mo
    >>> r = mo.optimize(mo.rank_assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]]))
    >>> r.status, r.best.g
    ('optimal', 6)
    """

    status: Status
    method: str

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON-ready data; an infinite bound is None."""
        bounds = {name: getattr(self, name) for name in ("lower", "upper", "gap")}
        return {
            "status": self.status,
            **{name: None if abs(value) == math.inf else value for name, value in bounds.items()},
            **{name: getattr(self, name) for name in ("optimal", "count", "elapsed", "method")},
            "best": None if self.best is None else self.best.to_dict(),
        }

    def _summary(self) -> list[tuple[str, str]]:
        fields = [(name, repr(getattr(self, name))) for name in ("status", "lower", "upper", "count")]
        return [*fields, ("elapsed", f"{self.elapsed:.3g}"), ("method", repr(self.method)), ("best", repr(self.best))]

    def __repr__(self) -> str:
        return f"Result({', '.join(f'{name}={text}' for name, text in self._summary())})"

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("status", self.status), ("bounds", f"{self.lower} <= optimum <= {self.upper}")]
        rows += [] if self.best is None else self.best._summary()[2:]
        return [*rows, ("work", f"{self.method}, count {self.count}, {self.elapsed:.3g} s")]

    def __str__(self) -> str:
        return "\n".join(f"{name:<8}{text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return html_table(self._rows())
