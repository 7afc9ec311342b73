"""A file's columns of numbers as the weights of side constraints, whether or not they are scenarios."""

import re
from collections.abc import Collection, Sequence
from typing import Any

import attrs
from more_itertools import always_iterable

from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .._model.numbers import Numbers, read_numbers
from .contents import Items, Network, Pairs, Request
from .table import name_key
from .text import Text
from .values import exact


@attrs.frozen(eq=False)
class SideColumns:
    """The `_named_weights` of a problem that was read. They do not depend on its ends, so `between` keeps them."""

    contents: Network | Pairs | Items

    def __call__(self, wish: str, keys: Any) -> Numbers:
        contents = self.contents
        columns = {**getattr(contents, "bounds", {}), **contents.spare, **contents.scenarios}
        if (name := _find(columns, wish)) is None:
            known = listing(columns) or "there are none"
            raise InvalidInput(f"no column called {quote(wish)} among those with a number in every row: {known}")
        numbers = read_numbers(exact(columns[name]), quote(name), lambda at: f"entry {at[0]} of {quote(name)}")
        if isinstance(contents, Items):
            return numbers
        if isinstance(contents, Network):
            return numbers.arranged(lambda part: part.repeat(1 + keys.both_ways))
        # The problem has sorted its pairs, and dropped those that are forbidden.
        listed, kept = (row * len(contents.columns) + column for row, column in (contents.positions, keys.places()))
        order = listed.argsort()
        return numbers.arranged(lambda part: part[order[listed.searchsorted(kept, sorter=order)]])


def also_wanting(request: Request, limited: Sequence[str]) -> Request:
    """For several matrices, of which only those that `weight` names are read."""
    if request.weight is None:
        return request
    wanted = list(always_iterable(request.weight))
    more = {name_key(name): name for name in limited if name_key(name) not in map(name_key, wanted)}
    return attrs.evolve(request, weight=[*wanted, *more.values()])


def set_aside(text: Text, contents: Any, request: Request, limited: Sequence[str]) -> Any:
    """The contents, without the `limited` columns among its scenarios unless `weight` names them."""
    scenarios = contents.scenarios
    chosen = {_find(scenarios, str(wish)) for wish in always_iterable(request.weight)}
    aside = {name: scenarios[name] for wish in limited if (name := _find(scenarios, wish)) and name not in chosen}
    if not aside or list(scenarios) == ["cost"]:  # as a matrix's is called, which `weight` cannot name
        return contents
    if len(aside) == len(scenarios):
        cause = f"every column of costs has a limit ({listing(aside)}), so none is left as a scenario"
        if not isinstance(contents, Network):
            raise text.error(None, f"{cause}; the option 'weight' names those that are both")
        text.warn(None, f"{cause} and all edges cost the same; the option 'weight' names those that are both")
    left = {name: values for name, values in scenarios.items() if name not in aside}
    return attrs.evolve(contents, scenarios=left, spare={**contents.spare, **aside})


def _find(names: Collection[str], wish: str) -> str | None:
    """As headers are matched. The costs of a DIMACS file also go by their positions, as they do for `weight`."""
    if wish in names:
        return wish
    found = [name for name in names if name_key(name) == name_key(wish)]
    if not found and wish.isdecimal():
        found = [name for name in names if re.fullmatch(f"(cost|capacity){wish}", name)]
    return found[0] if len(found) == 1 else None
