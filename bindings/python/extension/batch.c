/* Projections and batches of pairs. Python allocates the output arrays. */
#include "call.h"

/* Reads a _batches.Buffers. */
static minnorm_batch read_batch(call *self, PyObject *record) {
    minnorm_batch batch = minnorm_empty_batch();
    batch.capacity = (int64_t)call_number_field(self, record, "capacity");
    batch.vector_capacity = (int64_t)call_number_field(self, record, "vector_capacity");
    batch.support_capacity = (int64_t)call_number_field(self, record, "support_capacity");
    batch.statuses = call_data_field(self, record, "statuses", NULL);
    batch.distances = call_data_field(self, record, "distances", NULL);
    batch.lower_bounds = call_data_field(self, record, "lower_bounds", NULL);
    batch.upper_bounds = call_data_field(self, record, "upper_bounds", NULL);
    batch.point_errors = call_data_field(self, record, "point_errors", NULL);
    batch.points_p = call_data_field(self, record, "points_p", NULL);
    batch.points_q = call_data_field(self, record, "points_q", NULL);
    batch.directions = call_data_field(self, record, "directions", NULL);
    batch.supports_p = call_data_field(self, record, "supports_p", NULL);
    batch.weights_p = call_data_field(self, record, "weights_p", NULL);
    batch.supports_q = call_data_field(self, record, "supports_q", NULL);
    batch.weights_q = call_data_field(self, record, "weights_q", NULL);
    batch.hints = call_data_field(self, record, "hints", NULL);
    return batch;
}

/* Reads the shapes of a _batches.Problems: a list of arrays or one array of three axes, with stacked poses or None. */
static void read_shapes(call *self, PyObject *problems, minnorm_points *views, Py_ssize_t count) {
    minnorm_points first;
    PyObject *shapes = call_field(self, problems, "shapes");
    const Py_buffer *stack = PyList_Check(shapes) ? NULL : call_view(self, shapes, &first);
    const double *rotation = call_data_field(self, problems, "rotations", NULL);
    const double *translation = call_data_field(self, problems, "translations", NULL);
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

/* Reads a _batches.Cone, or nothing, and solves for one set and its queries. */
static minnorm_status project(
    call *self, PyObject *cone, minnorm_points *set, minnorm_points *queries, minnorm_batch *batch) {
    const double *squares = cone == Py_None ? NULL : call_data_field(self, cone, "squares", NULL);
    if (squares != NULL) {
        set->element = queries->element = (minnorm_element)call_number_field(self, cone, "element");
        self->options.gram_error = call_number_field(self, cone, "gram_error");
    }
    minnorm_status status = MINNORM_OPTIMAL;
    if (call_leave(self)) {
        status = cone == Py_None ? minnorm_project(set, queries, &self->options, NULL, 0, batch)
            : squares == NULL    ? minnorm_project_cone(set, queries, &self->options, NULL, 0, batch)
                                 : minnorm_project_cone_gram(set, queries, squares, &self->options, NULL, 0, batch);
        call_return(self);
    }
    return status;
}

PyObject *solve_batch(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *problems, *outputs, *earlier, *options;
    Py_ssize_t count = 0;
    int is_list = 0;
    if (!PyArg_ParseTuple(arguments, "OnpOOO", &problems, &count, &is_list, &outputs, &earlier, &options)) {
        return NULL;
    }
    minnorm_points *views = PyMem_Calloc((size_t)count + 1, sizeof *views);
    if (views == NULL) {
        return PyErr_NoMemory();
    }
    call self;
    call_begin(&self, options, is_list ? count : 0);
    read_shapes(&self, problems, views, count);
    PyObject *pairs = call_field(&self, problems, "pairs");
    minnorm_batch batch = read_batch(&self, outputs);
    minnorm_batch warm = earlier == Py_None ? minnorm_empty_batch() : read_batch(&self, earlier);
    self.options.warm_batch = earlier == Py_None ? NULL : &warm;
    minnorm_points query_view = call_points(&self, call_field(&self, problems, "queries"));
    const int64_t *indices = call_data(&self, pairs, NULL);
    minnorm_status status = MINNORM_OPTIMAL;
    if (pairs == Py_None) {
        status = project(&self, call_field(&self, problems, "cone"), views, &query_view, &batch);
    } else if (call_leave(&self)) {
        status = minnorm_closest_pairs(views, count, indices, batch.capacity, &self.options, NULL, 0, &batch);
        call_return(&self);
    }
    PyMem_Free(views);
    return call_end(&self)
        ? Py_BuildValue("isLL", status, batch.message, (long long)batch.failures, (long long)batch.passes)
        : NULL;
}
