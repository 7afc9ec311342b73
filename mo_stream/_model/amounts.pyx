"""`Solution.x`. The solutions of a problem share their `(key, amount)` entries, so an x is a list of pointers."""

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF
from libc.math cimport isfinite
from libc.stdint cimport int32_t

from .._support.usage cimport Usage

from collections.abc import ItemsView, KeysView, Mapping, ValuesView

import numpy as np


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

    def amounts(self, Usage usage not None, /):
        cdef int64_t shown = usage.count
        if self.memory is None:
            open_table(self)
        while shown and usage.element[shown - 1] >= self.count:
            shown -= 1
        cdef list entries = [None] * shown
        for index in range(shown):
            entries[index] = entry_of(self, usage.element[index], usage.amount[index])
        cdef Amounts amounts = Amounts.__new__(Amounts)
        amounts.entries = entries
        return amounts


cdef int open_table(Keys keys) except -1:
    entries, memory = [], Memory()
    numbers = <SmallInts>memory.zeroed(keys.count, sizeof(int32_t))
    if keys.memory is None:  # another thread may have come first
        keys.memory, keys.entry_number, keys.entries = memory, numbers, entries
    return 0


cdef inline object entry_of(Keys keys, int64_t element, int64_t amount):
    if not 0 <= element < keys.count:
        raise IndexError(f"there is no element {element}")
    number = keys.entry_number[element] - 1
    if number < 0:
        entry = keys.key_of(element), amount
        keys.entries.append(entry)
        keys.entry_number[element] = len(keys.entries)
        return entry
    entry = <tuple>keys.entries[number]
    if <int64_t>entry[1] != amount:
        entry = entry[0], amount
        keys.entries[number] = entry
    return entry


@cython.final
@cython.collection_type("mapping")
cdef class Amounts:
    """A read-only, hashable dict."""

    cdef list entries
    cdef dict by_key

    def __init__(self, entries):
        if self.entries is not None:
            raise TypeError("the amounts of a solution cannot be changed")
        self.entries = [(key, amount) for key, amount in entries]

    cdef dict as_dict(self):
        if self.by_key is None:
            self.by_key = dict(self.entries)
        return self.by_key

    def __len__(self):
        return len(self.entries)

    def __iter__(self):
        return iter(column(self.entries, 0))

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
        if type(other) is Amounts:
            return self.entries == (<Amounts>other).entries or self.as_dict() == (<Amounts>other).as_dict()
        return self.as_dict() == dict(other.items()) if isinstance(other, Mapping) else NotImplemented

    def __hash__(self):
        return hash(frozenset(self.entries))

    def __reduce__(self):
        return Amounts, (self.entries,)

    def __repr__(self):
        return repr(self.as_dict())


Mapping.register(Amounts)


cdef list column(list entries, Py_ssize_t place):
    cdef list values = PyList_New(len(entries))
    for index in range(len(entries)):
        value = (<tuple>entries[index])[place]
        Py_INCREF(value)
        PyList_SET_ITEM(values, index, value)
    return values


class AmountKeys(KeysView):
    __slots__ = ()

    def __iter__(self):
        return iter(self._mapping)


class AmountValues(ValuesView):
    __slots__ = ()

    def __iter__(self):
        return iter(column((<Amounts?>self._mapping).entries, 1))


class AmountItems(ItemsView):
    __slots__ = ()

    def __init__(self, amounts):
        self._mapping = amounts

    def __len__(self):
        return len((<Amounts?>self._mapping).entries)

    def __iter__(self):
        return iter((<Amounts?>self._mapping).entries)

    def __reversed__(self):
        return reversed((<Amounts?>self._mapping).entries)

    def __repr__(self):
        return repr((<Amounts?>self._mapping).as_dict().items())


def json_ready(value, /):
    """Amounts or a label as JSON can hold them: tuples and sets become lists, and what it has no form for text."""
    return listed(tuple((<Amounts>value).entries)) if type(value) is Amounts else converted(value)


cdef inline object converted(object label):
    if type(label) is int or type(label) is str:
        return label
    return listed(<tuple>label) if type(label) is tuple else converted_rare(label)


cdef list listed(tuple parts):
    cdef list values = [None] * len(parts)
    for index in range(len(parts)):
        values[index] = converted(parts[index])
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
