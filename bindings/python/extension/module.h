/* What the parts of the extension module share. */
#ifndef MINNORM_MODULE_H
#define MINNORM_MODULE_H

#include <Python.h>

typedef struct {
    PyObject *ndarray;
    PyObject *empty;
    PyObject *zeros;
} numpy_names;

extern numpy_names numpy;
/* The base of the prepared shapes' classes. */
extern PyTypeObject *prepared_type;
extern PyMethodDef single_methods[], claim_methods[], prepared_methods[], batch_methods[], scene_methods[];

/* Adds a class that Python may derive from. */
PyTypeObject *add_type(PyObject *module, const char *name, size_t size, PyType_Slot *slots);
/* The last step of such a class's destructor. */
void free_object(PyObject *object);

#endif
