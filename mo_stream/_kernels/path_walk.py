"""A depth-first walk over the simple paths whose scenario costs are within limits.

A path within the limits is also within any blend of them. For a few blends, an arc's `detour` is what it adds to the
shortest way to the target, and a path is given up once its detours exceed the room that one blend leaves.
Arcs are numbered by tail, and then by their detour in the first blend.
"""

from attrs import define

from .._model.cells import Floats, Ints, Mask
from .._model.explorer import Event
from .jit import kernel, step

_DONE, _FOUND, _PAUSED = int(Event.DONE), int(Event.FOUND), int(Event.PAUSED)
_WORK_PER_ARC = 20


@define
class PathWalk:
    start: Ints
    head: Ints
    forced: Mask
    forced_count: int
    target: int
    costs: Floats
    """Scenarios × arcs, never above the true costs."""
    origin_costs: Floats
    blends: Floats
    """Blends × scenarios."""
    detours: Floats
    """Arcs × blends."""
    room_at_zero: Floats
    """For each blend, the room for detours if all limits are 0."""
    room: Floats
    visited: Mask
    nodes: Ints
    untried: Ints
    """The next arc to try at each depth. The path so far takes the arc before it."""
    spent: Floats
    depth: int


@kernel
def run(walk: PathWalk, limits: Floats, worth: Floats, budget: int) -> tuple[int, int, int]:
    """See `Explorer.run`; also gives the depth. A path found is the one so far, and the last arc tried."""
    _set_room(walk, limits)
    start, head, visited, nodes, untried = walk.start, walk.head, walk.visited, walk.nodes, walk.untried
    work = 0
    while work < budget:
        work += _WORK_PER_ARC
        depth = walk.depth
        arc = untried[depth]
        if arc == start[nodes[depth] + 1] or walk.spent[depth, 0] + walk.detours[arc, 0] > walk.room[0]:
            if depth == 0:
                return _DONE, work, 0
            visited[nodes[depth]], walk.depth = False, depth - 1
            continue
        untried[depth] += 1
        if visited[head[arc]] or not _spend(walk, arc):
            continue
        if head[arc] == walk.target:
            work += 4 * depth + len(worth)
            if _is_wanted(walk, worth):
                return _FOUND, work, depth
        else:
            nodes[depth + 1], untried[depth + 1] = head[arc], start[head[arc]]
            visited[head[arc]], walk.depth = True, depth + 1
    return _PAUSED, work, walk.depth


@step
def _set_room(walk: PathWalk, limits: Floats) -> None:
    for blend in range(len(walk.room)):
        room = walk.room_at_zero[blend]
        for scenario in range(len(limits)):
            room += walk.blends[blend, scenario] * limits[scenario]
        walk.room[blend] = room


@step
def _spend(walk: PathWalk, arc: int) -> bool:
    """Add the arc's detours to those so far, and tell whether there is room for them."""
    spent, detours, room, depth = walk.spent, walk.detours, walk.room, walk.depth
    for blend in range(len(room)):
        spent[depth + 1, blend] = spent[depth, blend] + detours[arc, blend]
        if spent[depth + 1, blend] > room[blend]:
            return False
    return True


@step
def _is_wanted(walk: PathWalk, worth: Floats) -> bool:
    untried, costs, length = walk.untried, walk.costs, walk.depth + 1
    missing = walk.forced_count
    for depth in range(length):
        missing -= walk.forced[untried[depth] - 1]
    if missing > 0:
        return False
    for scenario in range(len(worth)):
        total = -walk.origin_costs[scenario]
        for depth in range(length):
            total += costs[scenario, untried[depth] - 1]
        if total > worth[scenario]:
            return False
    return True
