"""The fields of frozen values. In Python, setting or asking for them takes longer than to find the next tree."""

cimport cython
from cpython.object cimport PyObject, PyObject_TypeCheck, PyTypeObject
from cpython.ref cimport Py_INCREF, Py_XDECREF


cdef extern from "structmember.h":
    ctypedef struct PyMemberDef:
        const char* name
        int type
        Py_ssize_t offset
    int Py_tp_members, T_OBJECT_EX
    void* PyType_GetSlot(PyTypeObject* kind, int slot) except? NULL
    object PyObject_CallMethodOneArg(object instance, object name, object argument)
    object PyType_GenericAlloc(type kind, Py_ssize_t items)


cdef Py_ssize_t offset_of(type kind, str name) except -1:
    """Where in an instance the class's own slot of that name lies, or 0 if it has none."""
    member = <PyMemberDef*>PyType_GetSlot(<PyTypeObject*>kind, Py_tp_members)
    while member != NULL and member.name != NULL:
        if member.type == T_OBJECT_EX and <bytes>member.name == name.encode():
            return member.offset
        member += 1
    return 0


cdef inline PyObject** slot_at(object instance, Py_ssize_t offset) noexcept:
    return <PyObject**>(<char*><PyObject*>instance + offset)


cdef inline void put(object instance, Py_ssize_t offset, object value) noexcept:
    slot = slot_at(instance, offset)
    Py_INCREF(value)
    earlier, slot[0] = slot[0], <PyObject*>value
    Py_XDECREF(earlier)


@cython.final
cdef class Constructor:
    """Makes instances of a class with the slots `names`, which are five or more."""

    def __init__(self, type kind not None, names):
        offsets = [offset_of(kind, name) for name in names]
        if not 5 <= len(offsets) <= MOST_SLOTS or 0 in offsets:
            raise TypeError(f"{kind.__name__} must keep from 5 to {MOST_SLOTS} fields in slots")
        self.kind, self.count = kind, len(offsets)
        for index in range(self.count):
            self.offsets[index] = offsets[index]

    def of(self, *values):
        if len(values) != self.count:
            raise TypeError(f"{self.kind.__name__} has {self.count} fields")
        instance = PyType_GenericAlloc(self.kind, 0)
        for index in range(self.count):
            put(instance, self.offsets[index], values[index])
        return instance

    cdef object new(self, first, second, third, fourth, fifth):
        """Any further fields start as None."""
        instance = PyType_GenericAlloc(self.kind, 0)
        put(instance, self.offsets[0], first)
        put(instance, self.offsets[1], second)
        put(instance, self.offsets[2], third)
        put(instance, self.offsets[3], fourth)
        put(instance, self.offsets[4], fifth)
        for index in range(5, self.count):
            put(instance, self.offsets[index], None)
        return instance

    cdef object field(self, instance, int index):
        if type(instance) is not self.kind or slot_at(instance, self.offsets[index])[0] == NULL:
            raise TypeError(f"expected a whole {self.kind.__name__}")
        return <object>slot_at(instance, self.offsets[index])[0]


@cython.final
cdef class FromOrigin:
    """The property `solution._origin.<name>(solution)`, which is kept in the slot `_<name>` if there is one."""

    cdef type kind
    cdef object name
    cdef Py_ssize_t offset
    cdef Py_ssize_t origin_offset
    cdef readonly object __doc__

    def __init__(self, doc):
        self.__doc__ = doc

    def __set_name__(self, type kind not None, name):
        self.kind, self.name = kind, name
        self.offset, self.origin_offset = offset_of(kind, f"_{name}"), offset_of(kind, "_origin")

    def __get__(self, solution, kind):
        if solution is None:
            return self
        if self.origin_offset == 0 or not PyObject_TypeCheck(solution, <PyTypeObject*>self.kind):
            raise TypeError("only a solution, with its origin in a slot, has this field")
        if self.offset and slot_at(solution, self.offset)[0] not in (NULL, <PyObject*>None):
            return <object>slot_at(solution, self.offset)[0]
        if slot_at(solution, self.origin_offset)[0] == NULL:
            raise AttributeError("_origin")
        origin = <object>slot_at(solution, self.origin_offset)[0]
        value = PyObject_CallMethodOneArg(origin, self.name, solution)
        if self.offset:
            put(solution, self.offset, value)
        return value

    def __set__(self, solution, value):
        raise AttributeError(f"{self.name} cannot be set")
