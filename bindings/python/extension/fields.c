#include "fields.h"

const field *find_field(const field *list, PyObject *name) {
    for (; list->name != NULL; list++) {
        if (PyUnicode_CompareWithASCIIString(name, list->name) == 0) {
            return list;
        }
    }
    PyErr_SetObject(PyExc_KeyError, name);
    return NULL;
}

PyObject *read_field(const field *entry, const void *record, const void *start) {
    const char *place = (const char *)record + entry->offset;
    switch (entry->kind) {
    case KIND_DOUBLE:
        return PyFloat_FromDouble(*(const double *)place);
    case KIND_INT32:
        return PyLong_FromLong(*(const int32_t *)place);
    case KIND_INT64:
        return PyLong_FromLongLong(*(const int64_t *)place);
    case KIND_POINTER:
        return PyLong_FromSsize_t(*(const char *const *)place - (const char *)start);
    case KIND_TEXT:
        return PyUnicode_FromString(place);
    default:
        return PyBytes_FromStringAndSize(place, (Py_ssize_t)entry->size);
    }
}
