"""The one type of solution that all families share."""

from collections.abc import Callable, Hashable, ItemsView, Iterator, Mapping, Sequence
from functools import cached_property
from html import escape
from typing import Any, Protocol

import numpy as np
from attrs import field, frozen

from .cells import Ints, Usage
from .costs import Number
from .labels import Labels


class Amounts(Mapping[Any, int]):
    """A read-only, hashable dict."""

    __slots__ = ("_entries",)

    def __init__(self, entries: dict[Hashable, int]) -> None:
        self._entries = entries

    def __getitem__(self, element: Any) -> int:
        return self._entries[element]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def items(self) -> ItemsView[Any, int]:
        return self._entries.items()

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Amounts, (self._entries,)

    def __repr__(self) -> str:
        return repr(self._entries)


class Origin(Protocol):
    """Works out, on demand, whatever a solution does not hold itself."""

    @property
    def labels(self) -> Labels: ...

    @property
    def lam(self) -> tuple[float, ...]: ...

    @property
    def sign(self) -> int:
        """1 when minimising, -1 when maximising."""

    @property
    def ending(self) -> "Ending | None": ...

    def usage(self, solution: "Solution") -> Usage: ...

    def f(self, solution: "Solution") -> tuple[Number, ...]: ...

    def bound(self, solution: "Solution") -> Number: ...

    def tolerance(self, solution: "Solution") -> Number:
        """How far a bound may fall short of this solution's g and still prove it optimal."""


class Ending:
    """Lets a consumer tell a ranking that ran out from one that was cut short."""

    def __init__(self) -> None:
        self.total: int | None = None
        """The number of solutions, once the ranking has run out."""
        self.look_ahead: Callable[[int], None] | None = None
        """Given the rank last yielded, finds out whether another follows, without taking it from the stream."""


@frozen(eq=False)
class Known:
    """The origin of a solution of which everything is worked out."""

    labels: Labels
    lam: tuple[float, ...]
    sign: int
    known_usage: Usage
    known_f: tuple[Number, ...]
    known_bound: Number
    known_tolerance: Number
    ending: None = None

    def usage(self, solution: "Solution") -> Usage:
        return self.known_usage

    def f(self, solution: "Solution") -> tuple[Number, ...]:
        return self.known_f

    def bound(self, solution: "Solution") -> Number:
        return self.known_bound

    def tolerance(self, solution: "Solution") -> Number:
        return self.known_tolerance


@frozen(slots=False, eq=False, repr=False, getstate_setstate=False)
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
    _key: int = field(default=0, alias="_key")
    _cell: Any = field(default=None, alias="_cell")

    @cached_property
    def _usage(self) -> Usage:
        return self._origin.usage(self)

    @cached_property
    def x(self) -> Mapping[Any, int]:
        """The nonzero amount of each element, in the caller's labels."""
        return Amounts(self._origin.labels.amounts(self._usage))

    @cached_property
    def f(self) -> tuple[Number, ...]:
        """The cost in each scenario."""
        return self._origin.f(self)

    @property
    def g(self) -> Number:
        """The cost in the worst scenario."""
        return max(self.f) if self._origin.sign > 0 else min(self.f)

    @property
    def bound(self) -> Number:
        """No solution from this one on has a better g."""
        return self._origin.bound(self)

    @property
    def lam(self) -> tuple[float, ...]:
        """The weights of the scenarios in h."""
        return self._origin.lam

    @cached_property
    def nodes(self) -> Any:
        """A path's nodes in order, or a cut's source side; None in other families."""
        return self._origin.labels.nodes(self._usage)

    def to_numpy(self) -> Ints:
        """The amounts in the shape of the input; for a graph, one for each edge in the order of `graph.edges`."""
        return self._origin.labels.to_numpy(self._usage)

    def to_networkx(self) -> Any:
        """The subgraph used, with the attributes of the input."""
        return self._origin.labels.to_networkx(self._usage)

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON-ready data; `x` is a list of `[element, amount]`."""
        data: dict[str, Any] = {"rank": self.rank, "h": self.h, "g": self.g, "f": list(self.f), "bound": self.bound}
        data |= {"lam": list(self.lam), "x": [[_plain(element), amount] for element, amount in self.x.items()]}
        return data if self.nodes is None else data | {"nodes": _plain(self.nodes)}

    def _identity(self) -> tuple[Any, ...]:
        return self.rank, self.h, self.f, self.x, self.nodes

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Solution) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.rank, self.h))

    def _detached(self) -> "Solution":
        """An equal solution that does not keep its stream's memory alive."""
        origin = self._origin
        known = Known(origin.labels, self.lam, origin.sign, self._usage, self.f, self.bound, origin.tolerance(self))
        return Solution(self.rank, self.h, known)

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self.rank, self.h, self._detached()._origin)

    def _summary(self) -> list[tuple[str, str]]:
        entries = [f"{element!r}: {amount}" for element, amount in self.x.items()]
        costs = _abridged([repr(cost) for cost in self.f]) + "," * (len(self.f) == 1)
        numbers = [(name, repr(getattr(self, name))) for name in ("rank", "h", "g")]
        return [*numbers, ("f", f"({costs})"), ("x", f"{{{_abridged(entries)}}}")]

    def __repr__(self) -> str:
        return f"Solution({', '.join(f'{name}={text}' for name, text in self._summary())})"

    def _repr_html_(self) -> str:
        return html_table(self._summary())


def _abridged(items: Sequence[str], most: int = 8) -> str:
    return ", ".join(items if len(items) <= most else [*items[:most], f"... {len(items) - most} more"])


def html_table(rows: Sequence[tuple[str, str]]) -> str:
    cells = (f'<tr><th>{name}</th><td style="text-align:left">{escape(text)}</td></tr>' for name, text in rows)
    return f"<table>{''.join(cells)}</table>"


def _plain(label: Any) -> Any:
    """A label as JSON can hold it: tuples and sets become lists, and what JSON has no form for becomes text."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple | list):
        return [_plain(part) for part in label]
    if isinstance(label, set | frozenset):
        parts = [_plain(part) for part in label]
        return sorted(parts, key=lambda part: (0, part, "") if isinstance(part, int | float) else (1, 0, str(part)))
    if isinstance(label, float) and not np.isfinite(label):
        return str(label)
    return label if label is None or isinstance(label, str | int | float) else str(label)
