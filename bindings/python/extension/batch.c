/* Projections and batches of pairs. Python allocates the output arrays. */
#include "call.h"

/* (capacity, vector capacity, support capacity, then one array or None for each buffer of minnorm_batch). */
static minnorm_batch read_batch(call *self, PyObject *fields) {
    minnorm_batch batch = minnorm_empty_batch();
    batch.capacity = PyLong_AsLongLong(PyTuple_GetItem(fields, 0));
    batch.vector_capacity = PyLong_AsLongLong(PyTuple_GetItem(fields, 1));
    batch.support_capacity = PyLong_AsLongLong(PyTuple_GetItem(fields, 2));
    Py_ssize_t next = 3;
    batch.statuses = call_data(self, PyTuple_GetItem(fields, next++), NULL);
    double **numbers[] = {&batch.distances, &batch.lower_bounds, &batch.upper_bounds, &batch.point_errors, &batch.points_p, &batch.points_q,
        &batch.directions, &batch.weights_p, &batch.weights_q};
    for (size_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++) {
        *numbers[i] = call_data(self, PyTuple_GetItem(fields, next++), NULL);
    }
    batch.supports_p = call_data(self, PyTuple_GetItem(fields, next++), NULL);
    batch.supports_q = call_data(self, PyTuple_GetItem(fields, next++), NULL);
    batch.hints = call_data(self, PyTuple_GetItem(fields, next), NULL);
    return batch;
}

/* The shapes are a list of arrays or one array of three axes; the poses are stacked, or None. */
static void read_shapes(call *self, PyObject *shapes, PyObject *rotations, PyObject *translations, minnorm_points *views, Py_ssize_t count) {
    minnorm_points first;
    const Py_buffer *stack = PyList_Check(shapes) ? NULL : call_view(self, shapes, &first);
    const double *rotation = call_data(self, rotations, NULL);
    const double *translation = call_data(self, translations, NULL);
    for (Py_ssize_t i = 0; i < count && !self->failed; i++) {
        if (stack == NULL) {
            call_view(self, PyList_GetItem(shapes, i), &views[i]);
        } else {
            views[i] = first;
            views[i].data = (const char *)first.data + i * stack->strides[0];
        }
        int64_t dimension = views[i].dimension;
        views[i].rotation = rotation == NULL ? NULL : rotation + i * dimension * dimension;
        views[i].translation = translation == NULL ? NULL : translation + i * dimension;
    }
}

PyObject *solve_batch(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *shapes, *rotations, *translations, *pairs, *queries, *outputs, *earlier, *options;
    Py_ssize_t count = 0;
    if (!PyArg_ParseTuple(arguments, "OnOOOOOOO", &shapes, &count, &rotations, &translations, &pairs, &queries, &outputs, &earlier, &options)) {
        return NULL;
    }
    minnorm_points *views = PyMem_Calloc((size_t)count + 1, sizeof *views);
    if (views == NULL) {
        return PyErr_NoMemory();
    }
    call self;
    call_begin(&self, options, PyList_Check(shapes) ? count : 0);
    read_shapes(&self, shapes, rotations, translations, views, count);
    minnorm_batch batch = read_batch(&self, outputs);
    minnorm_batch warm = earlier == Py_None ? minnorm_empty_batch() : read_batch(&self, earlier);
    self.options.warm_batch = earlier == Py_None ? NULL : &warm;
    minnorm_points query_view = call_points(&self, queries);
    const int64_t *indices = call_data(&self, pairs, NULL);
    minnorm_status status = MINNORM_OPTIMAL;
    if (call_leave(&self)) {
        status = pairs == Py_None ? minnorm_project(views, &query_view, &self.options, NULL, 0, &batch)
                                  : minnorm_closest_pairs(views, count, indices, batch.capacity, &self.options, NULL, 0, &batch);
        call_return(&self);
    }
    PyMem_Free(views);
    return call_end(&self) ? Py_BuildValue("isLL", status, batch.message, (long long)batch.failures, (long long)batch.passes) : NULL;
}
