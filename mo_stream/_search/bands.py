"""Solutions in the order of g, from a search whose keeper hands them over as soon as they are sure."""

from collections.abc import Iterator

from .endless import checked_steps
from .keeper import Found
from .rounds import Search

_FIRST_BAND, _GROWTH = 10, 4


def in_bands(search: Search) -> Iterator[Found | None]:
    """Yields None every few milliseconds too. Raises `Infeasible` if the keeper never knows any solution."""
    keeper = search.keeper
    keeper.capacity = max(_GROWTH * len(keeper.known), _FIRST_BAND)
    for _ in checked_steps(search):
        if taken := keeper.take(search.cleared):
            # Every round meets the earlier solutions again, so it may look for a few times as many new ones.
            keeper.capacity = max(_GROWTH * (len(keeper.known) - len(keeper.kept)), _FIRST_BAND)
        yield from taken
        yield None
