"""Finding a node by the way it is written."""

from collections.abc import Callable, Hashable, Iterable

from .text import tidy


def node_finder(nodes: Iterable[Hashable]) -> Callable[[object], Hashable | None]:
    """A look-up for which 7, "7" and "7.0" are all node 7, since a command line or a second file has only text."""
    by_spelling = {str(node): node for node in nodes}

    def find(name: object) -> Hashable | None:
        spelling = tidy(str(name))
        forms = (spelling, spelling.strip(), spelling.removesuffix(".0"))
        return next((by_spelling[form] for form in forms if form in by_spelling), None)

    return find
