/* One call from Python into the library: the borrowed buffers, the options and the callbacks. */
#ifndef MINNORM_CALL_H
#define MINNORM_CALL_H

#include "module.h"

#include <minnorm_simple.h>
#include <stdbool.h>

enum { OWN_BUFFERS = 40 };

typedef struct {
    Py_buffer *buffers;
    Py_ssize_t buffer_count;
    minnorm_options options;
    minnorm_result warm;
    PyObject *on_iteration;
    PyObject *oracle;
    /* The oracle's vertices, once the library has asked for room. */
    PyObject *vertices;
    int64_t dimension;
    PyThreadState *thread;
    double last_poll;
    /* A Python exception is set. Every helper does nothing from then on, so callers check once. */
    bool failed;
    Py_buffer own_buffers[OWN_BUFFERS];
} call;

/* Reads an options tuple or None, and makes room for that many more buffers. */
void call_begin(call *self, PyObject *options, Py_ssize_t shapes);
/* Releases the buffers. Returns whether the call is free of exceptions. */
bool call_end(call *self);

/* Releases the GIL, unless an exception is set. */
bool call_leave(call *self);
void call_return(call *self);

/*
 * A strided array of floats, or one of bytes that stands for a prepared hull. The last two axes are the view's; any
 * before them are the caller's to step through.
 */
const Py_buffer *call_view(call *self, PyObject *array, minnorm_points *view);
minnorm_points view_of(const Py_buffer *buffer);
/* A _inputs.Gram. Its error and its trust go to the options. */
minnorm_points call_gram(call *self, PyObject *record);
/* An (array, rotation, translation) tuple or a bare array. */
minnorm_points call_points(call *self, PyObject *object);
/* A list of arrays or one array of three axes, with stacked poses or None. The caller frees the views by PyMem_Free. */
minnorm_points *call_shapes(
    call *self, PyObject *shapes, Py_ssize_t count, PyObject *rotations, PyObject *translations);
/* A contiguous array, or NULL for None. If count is given it receives the number of eight-byte items. */
void *call_data(call *self, PyObject *array, int64_t *count);

/* Room for that many eight-byte words, and a new reference to its owner. */
double *call_block(call *self, int64_t words, PyObject **owner);

/* A field of a named tuple, which keeps it alive; None once an exception is set. */
PyObject *call_field(call *self, PyObject *record, const char *name);
void *call_data_field(call *self, PyObject *record, const char *name, int64_t *count);
double call_number_field(call *self, PyObject *record, const char *name);
minnorm_support call_support_field(call *self, PyObject *record, const char *rows, const char *weights);
/* A _polyhedra.Polyhedron. Its target goes to the options. */
minnorm_polyhedron call_polyhedron(call *self, PyObject *record);

int32_t call_oracle(void *context, const double *direction, double *vertex);
double *call_vertex_room(void *context, int64_t count);

/* Has the main thread make itself known, as soon as it next runs Python code. */
PyObject *find_main_thread(PyObject *module, PyObject *unused);

#endif
