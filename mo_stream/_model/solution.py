"""The one type of solution that all families share."""

from collections.abc import Iterator, Mapping, Sequence
from threading import get_ident
from typing import Any, ClassVar, Protocol

from attrs import field, fields, frozen

from .._support.usage import Usage
from .amounts import json_ready
from .boxes import Ints
from .costs import Number
from .fields import Constructor, FromOrigin
from .labels import Presentation


class Origin(Protocol):
    """Works out, on demand, whatever a solution does not hold itself."""

    @property
    def labels(self) -> Presentation: ...

    @property
    def lam(self) -> tuple[float, ...]: ...

    @property
    def sign(self) -> int:
        """1 when minimising, -1 when maximising."""

    @property
    def ending(self) -> "Ending | None": ...

    def usage(self, solution: "Solution") -> Usage: ...

    def x(self, solution: "Solution") -> Mapping[Any, int]: ...

    def nodes(self, solution: "Solution") -> Any: ...

    def f(self, solution: "Solution") -> tuple[Number, ...]: ...

    def g(self, solution: "Solution") -> Number: ...

    def bound(self, solution: "Solution") -> Number: ...

    def tolerance(self, solution: "Solution") -> Number:
        """How far a bound may fall short of this solution's g and still prove it optimal."""


class Ending:
    """Lets a consumer tell a ranking that ran out from one that was cut short."""

    total: int | None = None
    """The number of solutions, once the ranking has run out."""
    rest: "Iterator[Solution] | None" = None
    """What the stream has yet to yield, while it is open and nothing has broken into it."""
    ahead: "Solution | None" = None
    """Taken from `rest` by `look_ahead`, and still to be yielded."""
    latest = thread = 0

    def look_ahead(self, rank: int) -> None:
        """If the stream has just yielded `rank`, find out whether another follows, without taking that from it."""
        if self.rest is not None and self.ahead is None and (rank, get_ident()) == (self.latest, self.thread):
            rest, self.rest = self.rest, None
            self.ahead = next(rest, None)
            self.rest = rest
            if self.ahead is None:
                self.total = rank


@frozen(eq=False)
class Known:
    """The origin of a solution of which everything is worked out."""

    labels: Presentation
    lam: tuple[float, ...]
    sign: int
    known_f: tuple[Number, ...]
    known_bound: Number
    known_tolerance: Number
    ending: Ending | None = None

    def usage(self, solution: "Solution") -> Usage:
        return solution._cell

    def x(self, solution: "Solution") -> Mapping[Any, int]:
        return self.labels.keys.amounts(solution._cell)

    def nodes(self, solution: "Solution") -> Any:
        return self.labels.nodes(solution._cell)

    def g(self, solution: "Solution") -> Number:
        return max(self.known_f) if self.sign > 0 else min(self.known_f)

    def f(self, solution: "Solution") -> tuple[Number, ...]:
        return self.known_f

    def bound(self, solution: "Solution") -> Number:
        return self.known_bound

    def tolerance(self, solution: "Solution") -> Number:
        return self.known_tolerance


@frozen(eq=False, repr=False, getstate_setstate=False)
class Solution:
    """One solution of a problem: frozen, hashable and picklable.

    >>> import mo_stream as mo
    >>> s = next(mo.rank_assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]], lam=(1, 0)))
    >>> s.rank, s.f, s.g, s.h, s.x
    (1, (5, 6), 6, 5.0, {(0, 0): 1, (1, 1): 1})
    """

    rank: int
    h: Number
    _origin: Origin = field(alias="_origin")
    _cell: Any = field(alias="_cell")
    """Its usage, or the cell of its origin whose best it is."""
    _extra: int = field(default=0, alias="_extra")
    """How much more it weighs than the first of its ranking."""
    # Each is worked out on first use.
    _x: Any = field(default=None, init=False)
    _f: Any = field(default=None, init=False)
    _nodes: Any = field(default=None, init=False)

    x: ClassVar["FromOrigin[Mapping[Any, int]]"] = FromOrigin("The nonzero amount of each element, by its label.")
    f: ClassVar["FromOrigin[tuple[Number, ...]]"] = FromOrigin("The cost in each scenario.")
    g: ClassVar["FromOrigin[Number]"] = FromOrigin("The cost in the worst scenario.")
    bound: ClassVar["FromOrigin[Number]"] = FromOrigin("No solution from this one on has a better g.")
    nodes: ClassVar["FromOrigin[Any]"] = FromOrigin("A path's nodes in order, or a cut's source side; otherwise None.")

    @property
    def _usage(self) -> Usage:
        return self._origin.usage(self)

    @property
    def lam(self) -> tuple[float, ...]:
        """The weights of the scenarios in h."""
        return self._origin.lam

    def to_numpy(self) -> Ints:
        """The amounts in the shape of the input; for a graph, one for each edge in the order of `graph.edges`."""
        return self._origin.labels.to_numpy(self._usage)

    def to_networkx(self) -> Any:
        """The subgraph used, with the attributes of the input."""
        return self._origin.labels.to_networkx(self._usage)

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON-ready data; `x` is a list of `[element, amount]`."""
        data = {
            "rank": self.rank,
            "h": self.h,
            "g": self.g,
            "f": list(self.f),
            "bound": self.bound,
            "lam": list(self.lam),
            "x": json_ready(self.x),
        }
        if (nodes := self.nodes) is not None:
            data["nodes"] = json_ready(nodes)
        return data

    def _identity(self) -> tuple[Any, ...]:
        return self.rank, self.h, self.f, self.x, self.nodes

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Solution) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.rank, self.h))

    def _detached(self) -> "Solution":
        """An equal solution that does not keep its stream's memory alive."""
        return Solution(self.rank, self.h, self._known(self._origin.labels), self._usage)

    def _known(self, labels: Presentation) -> Known:
        return Known(labels, self.lam, self._origin.sign, self.f, self.bound, self._origin.tolerance(self))

    def __reduce__(self) -> tuple[Any, ...]:
        labels, usage = self._origin.labels.excerpt(self._usage)
        return Solution, (self.rank, self.h, self._known(labels), usage)

    def _summary(self) -> list[tuple[str, str]]:
        entries = [f"{element!r}: {amount}" for element, amount in self.x.items()]
        costs = _abridged([repr(cost) for cost in self.f]) + "," * (len(self.f) == 1)
        numbers = [(name, repr(getattr(self, name))) for name in ("rank", "h", "g")]
        return [*numbers, ("f", f"({costs})"), ("x", f"{{{_abridged(entries)}}}")]

    def __repr__(self) -> str:
        return f"Solution({', '.join(f'{name}={text}' for name, text in self._summary())})"

    def _repr_html_(self) -> str:
        return html_table(self._summary())


constructor = Constructor(Solution, [attribute.name for attribute in fields(Solution)])


def _abridged(items: Sequence[str], most: int = 8) -> str:
    return ", ".join(items if len(items) <= most else [*items[:most], f"... {len(items) - most} more"])


def html_table(rows: Sequence[tuple[str, str]]) -> str:
    from html import escape

    cells = (f'<tr><th>{name}</th><td style="text-align:left">{escape(text)}</td></tr>' for name, text in rows)
    return f"<table>{''.join(cells)}</table>"
