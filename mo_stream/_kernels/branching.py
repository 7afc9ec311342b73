"""What the depth-first walks share: the path of decisions, and learning which element to branch on."""

from typing import Any

import numpy as np
from attrs import define

from .._model.cells import Floats
from .jit import shared, step

DONE, FOUND, PAUSED, FULL = range(4)

# Columns of `Path.decisions`.
ELEMENT, AMOUNT, ABOVE, SIBLING_OPEN, MARK = range(5)


@define
class Path:
    decisions: Any
    """A row for each level. MARK is the walk's own note of how to return there."""
    parent_bound: Floats
    distance: Floats
    """How far the amount had to fall, and to rise, at each level."""
    depth: int
    learnt: bool
    """Whether the gain of the last decision is recorded."""
    has_reported: bool
    experience: Floats
    """For each element: the gain in bound per unit downward and upward, summed, and the number of each."""
    typical: Floats
    """The same four sums over all elements."""


def new_path(most_depth: int, experience: Floats) -> Path:
    decisions, bounds = np.empty((most_depth, 5), np.int64), np.empty(most_depth)
    return shared(
        Path(decisions, bounds, np.empty((most_depth, 2)), 0, True, False, experience, experience.sum(axis=0))
    )


@step
def descend(path: Path, element: int, amount: int, above: bool, fraction: float, bound: float, mark: int) -> None:
    """Go to one side of `amount`, which the relaxation exceeded by `fraction`."""
    depth, decisions = path.depth, path.decisions
    decisions[depth, ELEMENT], decisions[depth, AMOUNT], decisions[depth, ABOVE] = element, amount, above
    decisions[depth, SIBLING_OPEN], decisions[depth, MARK], path.parent_bound[depth] = 1, mark, bound
    path.distance[depth, 0], path.distance[depth, 1] = fraction, 1 - fraction
    path.depth, path.learnt = depth + 1, False


@step
def backtrack(path: Path) -> bool:
    """Turn the deepest decision whose other side is still to visit; False if there is none."""
    decisions = path.decisions
    while path.depth > 0 and not decisions[path.depth - 1, SIBLING_OPEN]:
        path.depth -= 1
    if path.depth == 0:
        return False
    decisions[path.depth - 1, SIBLING_OPEN] = 0
    decisions[path.depth - 1, ABOVE] ^= 1
    path.learnt = False
    return True


@step
def record(path: Path, element: int, side: int, gain: float, distance: float) -> None:
    if distance > 1e-3:
        rate = max(gain, 0.0) / distance
        path.experience[element, side] += rate
        path.experience[element, 2 + side] += 1
        path.typical[side] += rate
        path.typical[2 + side] += 1


@step
def learn(path: Path, bound: float) -> None:
    """Note the bound that the last decision led to."""
    if not path.learnt:
        level = path.depth - 1
        side = path.decisions[level, ABOVE]
        record(path, path.decisions[level, ELEMENT], side, bound - path.parent_bound[level], path.distance[level, side])
        path.learnt = True


@step
def expected_gains(experience: Floats, typical: Floats, element: int, fraction: float) -> tuple[float, float]:
    """The likely rise of the bound on either side. One typical observation stands in for missing ones."""
    down = (experience[element, 0] + (typical[0] + 1e-30) / (typical[2] + 1)) / (experience[element, 2] + 1)
    up = (experience[element, 1] + (typical[1] + 1e-30) / (typical[3] + 1)) / (experience[element, 3] + 1)
    return down * fraction, up * (1 - fraction)


@step
def is_news(path: Path, solution: Any, last_reported: Any) -> bool:
    """Whether a solution differs from the one last reported, which it then becomes."""
    differs, path.has_reported = not path.has_reported, True  # a cell with no free element has a solution too
    for element in range(len(last_reported)):
        differs |= last_reported[element] != solution[element]
        last_reported[element] = solution[element]
    return differs
