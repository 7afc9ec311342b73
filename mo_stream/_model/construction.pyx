"""A frozen class sets each field by a call to `object.__setattr__`, which takes longer than to rank a tree."""

cimport cython
from cpython.object cimport PyObject_GenericSetAttr


cdef extern from "Python.h":
    """
    #define mo_set_slot(descriptor, instance, value) Py_TYPE(descriptor)->tp_descr_set(descriptor, instance, value)
    """
    int set_slot "mo_set_slot"(object descriptor, object instance, object value) except -1
    object PyType_GenericAlloc(type kind, Py_ssize_t items)


@cython.final
cdef class Constructor:
    """Makes instances of a class with the slots `names`: five given ones, and then any that start as None."""

    cdef type kind
    cdef tuple slots

    def __init__(self, kind, names):
        self.kind, self.slots = kind, tuple([vars(kind)[name] for name in names])
        if len(names) < 5 or not all([hasattr(slot, "__set__") for slot in self.slots]):
            raise TypeError(f"{kind.__name__} must keep five or more fields in slots")

    def new(self, first, second, third, fourth, fifth, /):
        instance, slots = PyType_GenericAlloc(self.kind, 0), self.slots
        set_slot(slots[0], instance, first)
        set_slot(slots[1], instance, second)
        set_slot(slots[2], instance, third)
        set_slot(slots[3], instance, fourth)
        set_slot(slots[4], instance, fifth)
        for index in range(5, len(slots)):
            set_slot(slots[index], instance, None)
        return instance

    def set_field(self, instance, name, value, /):
        PyObject_GenericSetAttr(instance, name, value)
