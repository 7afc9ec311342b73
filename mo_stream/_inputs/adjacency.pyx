"""One pass over the dicts of a networkx graph."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from .._support.arrays cimport INTS, Ints, Memory, SmallInts, ints_of, new_vector

cdef enum:
    RECENT = 8


def read_edges(dict adjacency not None, bint directed, bint multigraph, /):
    """The number of each node, and the tails, heads, keys and attribute dicts of the edges in `graph.edges`."""
    cdef dict number = {}
    cdef list rows = [], data = [], keys = [] if multigraph else None
    cdef int64_t room = 0, count = 0, near, far
    for node, row in adjacency.items():
        number[node] = len(rows)
        row = plain(row)
        if multigraph:
            row = {neighbour: plain(bundle) for neighbour, bundle in (<dict>row).items()}
        rows.append(row)
        room += sum([len(bundle) for bundle in (<dict>row).values()]) if multigraph else len(<dict>row)
    tail, head = new_vector(INTS, room), new_vector(INTS, room)
    tails, heads = ints_of(tail), ints_of(head)
    for near in range(len(rows)):
        for neighbour, found in (<dict>rows[near]).items():
            far = number[neighbour]
            if not directed and far < near:
                continue
            if multigraph:
                keys.extend(<dict>found)
                data.extend((<dict>found).values())
            else:
                data.append(found)
            if len(data) > room:
                raise RuntimeError("the graph changed while it was being read")
            while count < len(data):
                tails[count], heads[count] = near, far
                count += 1
    if count < room:
        tail, head = tail[:count].copy(), head[:count].copy()
    return number, tail, head, keys, data


cdef inline dict plain(object mapping):
    """A dict as it is, and a copy of any other mapping, since a view's len() can differ from what it yields."""
    return mapping if type(mapping) is dict else {key: mapping[key] for key in mapping}


@cython.final
cdef class Records:
    """A copy of the attributes of all edges, or of all nodes. Laid end to end, they need no dict for each."""

    cdef Memory memory
    cdef readonly list names
    cdef dict name_numbers
    cdef int64_t count
    cdef Ints start  # item i has the entries start[i]..start[i + 1]
    cdef SmallInts name_of
    cdef list values

    def __init__(self, list mappings not None):
        cdef int64_t room = 0, used = 0, index
        # Most items have the same names in the same order, which spares looking them up.
        cdef int32_t[RECENT] recent = [-1, -1, -1, -1, -1, -1, -1, -1]
        cdef list dicts = [plain(mapping) for mapping in mappings], names = []
        for index in range(len(dicts)):
            room += len(<dict>dicts[index])
        self.memory, self.names, self.name_numbers, self.values = Memory(), names, {}, [None] * room
        self.start, self.name_of = self.memory.ints(len(dicts) + 1), <SmallInts>self.memory.take(room, sizeof(int32_t))
        for index in range(len(dicts)):
            self.start[index] = used
            for name, value in (<dict>dicts[index]).items():
                place = (used - self.start[index]) % RECENT
                if recent[place] < 0 or names[recent[place]] is not name:
                    recent[place] = self.name_numbers.setdefault(name, len(names))
                    if recent[place] == len(names):
                        names.append(name)
                if used == room:
                    raise RuntimeError("the graph changed while it was being read")
                self.name_of[used], self.values[used] = recent[place], value
                used += 1
        self.start[len(dicts)], self.count = used, len(dicts)

    def __reduce__(self):
        return Records, ([self.of(index) for index in range(self.count)],)

    def of(self, int64_t index, /):
        if not 0 <= index < self.count:
            raise IndexError(f"there is no item {index}")
        cdef int64_t at
        return {self.names[self.name_of[at]]: self.values[at] for at in range(self.start[index], self.start[index + 1])}

    def column(self, name, default, /):
        cdef int64_t wanted = self.name_numbers.get(name, -1)
        cdef list found = [default] * self.count
        for index in range(self.count if wanted >= 0 else 0):
            for at in range(self.start[index], self.start[index + 1]):
                if self.name_of[at] == wanted:
                    found[index] = self.values[at]
        return found

    def first_without(self, name, /):
        cdef int64_t wanted = self.name_numbers.get(name, -1)
        for index in range(self.count):
            at = self.start[index]
            while at < self.start[index + 1] and self.name_of[at] != wanted:
                at += 1
            if at == self.start[index + 1]:
                return index
        return None
