/* Many problems in one call. Each function takes a request for its outputs first. */
#include "answer.h"
#include "outputs.h"

typedef minnorm_status (*projection)(
    const minnorm_points *, const minnorm_points *, const minnorm_options *, void *, size_t, minnorm_batch *);

static PyObject *project_by(projection solve, PyObject *arguments) {
    PyObject *request, *points, *queries;
    if (!PyArg_ParseTuple(arguments, "OOO", &request, &points, &queries)) {
        return NULL;
    }
    call self;
    outputs *out = outputs_begin(&self, request, 0);
    minnorm_points set = call_points(&self, points);
    minnorm_points rows = call_points(&self, queries);
    if (call_leave(&self)) {
        out->status = solve(&set, &rows, &self.options, NULL, 0, &out->batch);
        call_return(&self);
    }
    return outputs_end(&self, out);
}

static PyObject *project(PyObject *module, PyObject *arguments) {
    (void)module;
    return project_by(minnorm_project, arguments);
}

/* It takes the class of its result first, and writes the flags. */
static PyObject *contains(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *points, *queries, *flags, *options;
    if (!PyArg_ParseTuple(arguments, "OOOOO", &kind, &points, &queries, &flags, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_points set = call_points(&self, points);
    minnorm_points rows = call_points(&self, queries);
    uint8_t *inside = call_data(&self, flags, NULL);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (call_leave(&self)) {
        minnorm_contains(&set, &rows, &self.options, NULL, 0, inside, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

static PyObject *project_cone(PyObject *module, PyObject *arguments) {
    (void)module;
    return project_by(minnorm_project_cone, arguments);
}

static PyObject *project_cone_gram(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *request, *entries, *products, *lengths;
    if (!PyArg_ParseTuple(arguments, "OOOO", &request, &entries, &products, &lengths)) {
        return NULL;
    }
    call self;
    outputs *out = outputs_begin(&self, request, 0);
    minnorm_points gram = call_gram(&self, entries);
    minnorm_points rows = call_points(&self, products);
    const double *squares = call_data(&self, lengths, NULL);
    rows.element = gram.element;
    if (call_leave(&self)) {
        out->status = minnorm_project_cone_gram(&gram, &rows, squares, &self.options, NULL, 0, &out->batch);
        call_return(&self);
    }
    return outputs_end(&self, out);
}

static PyObject *cast_rays(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *request, *points, *starts, *velocities;
    double max_time = 0;
    if (!PyArg_ParseTuple(arguments, "OOOOd", &request, &points, &starts, &velocities, &max_time)) {
        return NULL;
    }
    call self;
    outputs *out = outputs_begin(&self, request, 0);
    minnorm_points shape = call_points(&self, points);
    minnorm_points origins = call_points(&self, starts);
    minnorm_points motions = call_points(&self, velocities);
    if (call_leave(&self)) {
        out->status = minnorm_cast_rays(&shape, &origins, &motions, max_time, &self.options, NULL, 0, &out->batch);
        call_return(&self);
    }
    return outputs_end(&self, out);
}

static PyObject *closest_pairs(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *request, *shapes, *rotations, *translations, *pairs;
    Py_ssize_t count = 0;
    if (!PyArg_ParseTuple(arguments, "OOnOOO", &request, &shapes, &count, &rotations, &translations, &pairs)) {
        return NULL;
    }
    call self;
    outputs *out = outputs_begin(&self, request, PyList_Check(shapes) ? count : 0);
    minnorm_points *views = call_shapes(&self, shapes, count, rotations, translations);
    const int64_t *numbers = call_data(&self, pairs, NULL);
    if (call_leave(&self)) {
        out->status =
            minnorm_closest_pairs(views, count, numbers, out->batch.capacity, &self.options, NULL, 0, &out->batch);
        call_return(&self);
    }
    PyMem_Free(views);
    return outputs_end(&self, out);
}

PyMethodDef batch_methods[] = {
    {"project", project, METH_VARARGS, NULL},
    {"contains", contains, METH_VARARGS, NULL},
    {"project_cone", project_cone, METH_VARARGS, NULL},
    {"project_cone_gram", project_cone_gram, METH_VARARGS, NULL},
    {"cast_rays", cast_rays, METH_VARARGS, NULL},
    {"closest_pairs", closest_pairs, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
