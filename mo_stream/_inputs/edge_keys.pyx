"""Edges and nodes in the caller's labels."""

cimport cython
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int64_t

from .._model.amounts cimport Keys
from .._support.arrays cimport Ints, ints_of, size_of
from .._support.usage cimport Usage


@cython.final
cdef class EdgeKeys(Keys):
    """Element e is edge e; or with `both_ways`, 2e is edge e and 2e + 1 is that edge from head to tail."""

    cdef list nodes
    cdef list edge_keys
    cdef object tail
    cdef object head
    cdef Ints tails
    cdef Ints heads
    cdef readonly bint both_ways

    def __init__(self, list nodes not None, tail, head, list keys, bint both_ways):
        self.nodes, self.tail, self.head, self.edge_keys, self.both_ways = nodes, tail, head, keys, both_ways
        self.tails, self.heads, self.count = ints_of(tail), ints_of(head), size_of(tail) << both_ways

    def __reduce__(self):
        return EdgeKeys, (self.nodes, self.tail, self.head, self.edge_keys, self.both_ways)

    cdef object key_of(self, int64_t element):
        tail, head = self.nodes[end_of(self, element, False)], self.nodes[end_of(self, element, True)]
        return (tail, head) if self.edge_keys is None else (tail, head, self.edge_keys[element >> self.both_ways])

    cpdef object amounts(self, Usage usage):
        if usage.count and usage.element[0] >= self.count:  # as in a path from one of several sources
            usage = Usage(usage.elements[1:], usage.amounts[1:])
        return Keys.amounts(self, usage)

    def nodes_along(self, int64_t source, Usage path not None, /):
        cdef tuple nodes = PyTuple_New(path.count + 1)
        for index in range(path.count + 1):
            node = self.nodes[end_of(self, path.element[index - 1], True) if index else source]
            Py_INCREF(node)
            PyTuple_SET_ITEM(nodes, index, node)
        return nodes

    def nodes_among(self, Usage usage not None, /):
        """For a family in which the nodes are elements too, after the edges."""
        cdef int64_t first = usage.count, index
        while first and usage.element[first - 1] >= self.count:
            first -= 1
        return frozenset([self.nodes[usage.element[index] - self.count] for index in range(first, usage.count)])


cdef inline int64_t end_of(EdgeKeys keys, int64_t element, bint is_head) noexcept:
    edge = element >> keys.both_ways
    return keys.heads[edge] if is_head != (keys.both_ways and element & 1) else keys.tails[edge]
