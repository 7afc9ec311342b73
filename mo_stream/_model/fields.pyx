"""The fields of a `Solution`. In Python, setting or asking for them takes longer than to find the next tree."""

cimport cython

from types import MemberDescriptorType


cdef extern from "Python.h":
    """
    #define mo_set_slot(descriptor, instance, value) Py_TYPE(descriptor)->tp_descr_set(descriptor, instance, value)
    #define mo_get_slot(descriptor, instance) Py_TYPE(descriptor)->tp_descr_get(descriptor, instance, NULL)
    """
    object get_slot "mo_get_slot"(object descriptor, object instance)
    int set_slot "mo_set_slot"(object descriptor, object instance, object value) except -1
    object PyObject_CallMethodOneArg(object instance, object name, object argument)
    object PyType_GenericAlloc(type kind, Py_ssize_t items)


cdef object slot_of(kind, name):
    slot = vars(kind).get(name)
    return slot if type(slot) is MemberDescriptorType else None


@cython.final
cdef class Constructor:
    """Makes instances of a class with the slots `names`: five given ones, and then any that start as None."""

    def __init__(self, kind, names):
        self.kind, self.slots = kind, tuple([slot_of(kind, name) for name in names])
        if len(names) < 5 or None in self.slots:
            raise TypeError(f"{kind.__name__} must keep five or more fields in slots")

    cpdef object new(self, first, second, third, fourth, fifth):
        instance, slots = PyType_GenericAlloc(self.kind, 0), self.slots
        set_slot(slots[0], instance, first)
        set_slot(slots[1], instance, second)
        set_slot(slots[2], instance, third)
        set_slot(slots[3], instance, fourth)
        set_slot(slots[4], instance, fifth)
        for index in range(5, len(slots)):
            set_slot(slots[index], instance, None)
        return instance


@cython.final
cdef class FromOrigin:
    """The property `solution._origin.<name>(solution)`, which is kept in the slot `_<name>` if there is one."""

    cdef object name
    cdef object slot
    cdef object origin_slot
    cdef readonly object __doc__

    def __init__(self, doc):
        self.__doc__ = doc

    def __set_name__(self, kind, name):
        self.name, self.slot, self.origin_slot = name, slot_of(kind, f"_{name}"), slot_of(kind, "_origin")

    def __get__(self, solution, kind):
        if solution is None:
            return self
        if self.origin_slot is None:
            raise TypeError("a solution must keep its origin in a slot")
        value = None if self.slot is None else get_slot(self.slot, solution)
        if value is None:
            value = PyObject_CallMethodOneArg(get_slot(self.origin_slot, solution), self.name, solution)
            if self.slot is not None:
                set_slot(self.slot, solution, value)
        return value

    def __set__(self, solution, value):
        raise AttributeError(f"{self.name} cannot be set")
