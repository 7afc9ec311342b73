"""`Solution.x`. It holds element numbers, and the solutions of a problem share one table of keys."""

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF
from libc.math cimport isfinite

from .._support.arrays cimport Ints
from .._support.usage cimport check_width

from collections.abc import ItemsView, KeysView, Mapping, ValuesView

import numpy as np


cdef extern from "Python.h":
    int PyGC_Disable()
    int PyGC_Enable()


@cython.no_gc_clear
cdef class Keys:
    """Names the first `count` elements by their numbers; any others only serve the model."""

    def __init__(self, int64_t count):
        self.count = count

    def __reduce__(self):
        return Keys, (self.count,)

    cdef object key_of(self, int64_t element):
        return element

    def key(self, int64_t element):
        if not 0 <= element < self.count:
            raise IndexError(f"there is no element {element}")
        return self.key_of(element)

    cpdef object amounts(self, Usage usage):
        cdef Amounts amounts = Amounts.__new__(Amounts)
        cdef int64_t shown = usage.count
        while shown and usage.element[shown - 1] >= self.count:
            shown -= 1
        check_width(usage.element, shown, self.count)
        if self.memory is None:
            open_table(self)
        amounts.table, amounts.usage, amounts.count = self, usage, shown
        return amounts


@cython.final
cdef class ListedKeys(Keys):
    cdef list listed

    def __init__(self, keys):
        self.listed = list(keys)
        self.count = len(self.listed)

    def __reduce__(self):
        return ListedKeys, (self.listed,)

    cdef object key_of(self, int64_t element):
        return self.listed[element]


def amounts_of(keys, amounts):
    return ListedKeys(keys).amounts(Usage(np.arange(len(amounts)), amounts))


cdef int open_table(Keys table) except -1:
    cdef Memory memory = Memory.__new__(Memory)
    keys, entries, known = [], [], <KnownKeys>memory.zeroed(table.count, sizeof(Known))
    if table.memory is None:  # another thread may have come first
        table.memory, table.known, table.keys, table.entries = memory, known, keys, entries
    return 0


cdef int make_key(Keys table, int64_t element) except -1:
    key = table.key_of(element)
    table.keys.append(key)
    table.entries.append(None)
    table.known[element] = Known(<PyObject*>key, len(table.entries) - 1)
    return 0


cdef object entry_of(Keys table, int64_t element, int64_t amount):
    known = table.known[element]
    entry = table.entries[known.place]
    if entry is None or <int64_t>(<tuple>entry)[1] != amount:
        entry = <object>known.key, amount
        table.entries[known.place] = entry
    return entry


@cython.no_gc
cdef class Cursor:
    """Keys and entries each have a class of their own, whose step is then only a few instructions."""

    cdef Amounts amounts
    cdef int64_t index
    cdef int64_t count
    cdef Ints element
    cdef KnownKeys known

    def __length_hint__(self):
        return self.count - self.index


@cython.final
@cython.no_gc
cdef class KeyIterator(Cursor):
    def __iter__(self):
        return self

    def __next__(self):
        if self.index >= self.count:
            raise StopIteration
        self.index += 1
        return <object>self.known[self.element[self.index - 1]].key


@cython.final
@cython.no_gc
cdef class EntryIterator(Cursor):
    def __iter__(self):
        return self

    def __next__(self):
        if self.index >= self.count:
            raise StopIteration
        self.index += 1
        return entry_of(self.amounts.table, self.element[self.index - 1], self.amounts.usage.amount[self.index - 1])


cdef Cursor opened(Cursor cursor, Amounts amounts):
    element, known = amounts.usage.element, amounts.table.known
    for index in range(amounts.count):
        if known[element[index]].key == NULL:
            make_key(amounts.table, element[index])
    cursor.amounts, cursor.count, cursor.element, cursor.known = amounts, amounts.count, element, known
    return cursor


cdef inline Cursor entries_of(Amounts amounts):
    return opened(EntryIterator.__new__(EntryIterator), amounts)


cdef list values_of(Amounts amounts):
    return [amounts.usage.amount[index] for index in range(amounts.count)]


@cython.final
@cython.freelist(4)
@cython.collection_type("mapping")
cdef class Amounts:
    """A read-only, hashable dict."""

    cdef Keys table
    cdef Usage usage
    cdef int64_t count
    cdef dict by_key

    def __init__(self, *arguments):
        raise TypeError("only a solution makes its amounts; use dict(solution.x) for a copy")

    cdef dict as_dict(self):
        if self.by_key is None:
            self.by_key = dict(entries_of(self))
        return self.by_key

    def __len__(self):
        return self.count

    def __iter__(self):
        return opened(KeyIterator.__new__(KeyIterator), self)

    def __getitem__(self, key):
        return self.as_dict()[key]

    def __contains__(self, key):
        return key in self.as_dict()

    def get(self, key, default=None):
        return self.as_dict().get(key, default)

    def keys(self):
        return AmountKeys(self)

    def values(self):
        return AmountValues(self)

    def items(self):
        return AmountItems(self)

    def __eq__(self, other):
        if type(other) is not Amounts:
            return self.as_dict() == dict(other.items()) if isinstance(other, Mapping) else NotImplemented
        twin = <Amounts>other
        return (twin.table is self.table and twin.usage.data == self.usage.data) or twin.as_dict() == self.as_dict()

    def __hash__(self):
        return hash(frozenset(entries_of(self)))

    def __reduce__(self):
        return amounts_of, (list(self), values_of(self))

    def __repr__(self):
        return repr(self.as_dict())


Mapping.register(Amounts)


class AmountKeys(KeysView):
    __slots__ = ()

    def __iter__(self):
        return iter(self._mapping)


class AmountValues(ValuesView):
    __slots__ = ()

    def __iter__(self):
        return iter(values_of(<Amounts?>self._mapping))


class AmountItems(ItemsView):
    __slots__ = ()

    def __init__(self, amounts):
        self._mapping = amounts

    def __len__(self):
        return (<Amounts?>self._mapping).count

    def __iter__(self):
        return entries_of(<Amounts?>self._mapping)

    def __reversed__(self):
        return reversed(list(self))

    def __repr__(self):
        return repr((<Amounts?>self._mapping).as_dict().items())


def json_ready(value, /):
    """Amounts or a label as JSON can hold them: tuples and sets become lists, and what it has no form for text."""
    if type(value) is not Amounts:
        return converted(value)
    entries = tuple(entries_of(<Amounts>value))
    # None of these many new lists is garbage, and looking for it would take most of the time.
    was_collecting = PyGC_Disable()
    try:
        return listed(entries)
    finally:
        if was_collecting:
            PyGC_Enable()


cdef inline object converted(object label):
    if type(label) is int or type(label) is str:
        return label
    return listed(<tuple>label) if type(label) is tuple else converted_rare(label)


cdef list listed(tuple parts):
    cdef list values = PyList_New(len(parts))
    for index in range(len(parts)):
        value = converted(parts[index])
        Py_INCREF(value)
        PyList_SET_ITEM(values, index, value)
    return values


cdef object converted_rare(object label):
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, (tuple, list)):
        return listed(tuple(label))
    if isinstance(label, (set, frozenset)):
        return sorted(listed(tuple(label)), key=numbers_before_text)
    if isinstance(label, float) and not isfinite(label):
        return str(label)
    return label if label is None or isinstance(label, (str, int, float)) else str(label)


def numbers_before_text(part):
    return (0, part, "") if isinstance(part, (int, float)) else (1, 0, str(part))
