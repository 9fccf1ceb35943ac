/* Scenes. A scene is a buffer that the Python layer owns, and poses are contiguous homogeneous matrices. */
#include "answer.h"
#include "outputs.h"

/* Gives the result, and the buffer. */
static PyObject *prepare_scene(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *moving, *fixed, *rotations, *translations, *ignored, *buffer = NULL;
    if (!PyArg_ParseTuple(arguments, "OO!O!OOO", &kind, &PyList_Type, &moving, &PyList_Type, &fixed, &rotations,
            &translations, &ignored)) {
        return NULL;
    }
    minnorm_scene_parts parts = {
        .size = sizeof parts, .moving_count = PyList_Size(moving), .fixed_count = PyList_Size(fixed)};
    call self;
    call_begin(&self, Py_None, parts.moving_count + parts.fixed_count);
    parts.moving_shapes = call_shapes(&self, moving, parts.moving_count, Py_None, Py_None);
    parts.fixed_shapes = call_shapes(&self, fixed, parts.fixed_count, rotations, translations);
    parts.ignored = call_data(&self, ignored, &parts.ignored_count);
    parts.ignored_count /= 2;
    size_t size = self.failed ? 0 : minnorm_scene_size(&parts);
    void *room = call_block(&self, (int64_t)(size / sizeof(double)) + 1, &buffer);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (call_leave(&self)) {
        minnorm_prepare_scene(&parts, &self.options, room, size, &out->result);
        call_return(&self);
    }
    PyMem_Free((void *)parts.moving_shapes);
    PyMem_Free((void *)parts.fixed_shapes);
    PyObject *result = answer_end(&self, out);
    PyObject *both = result == NULL ? NULL : Py_BuildValue("NO", result, buffer);
    Py_XDECREF(buffer);
    return both;
}

/* What every query takes, as one tuple. */
typedef struct {
    const void *scene;
    const double *poses;
    long long pose_count;
    double margin;
} scene_query;

static scene_query read_query(call *self, PyObject *record) {
    scene_query query = {0};
    PyObject *scene = Py_None, *poses = Py_None;
    self->failed = self->failed || !PyArg_ParseTuple(record, "OOLd", &scene, &poses, &query.pose_count, &query.margin);
    query.scene = call_data(self, scene, NULL);
    query.poses = call_data(self, poses, NULL);
    return query;
}

static PyObject *scene_collides(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *record, *flags, *options;
    if (!PyArg_ParseTuple(arguments, "OOOO", &kind, &record, &flags, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    scene_query it = read_query(&self, record);
    uint8_t *collides = call_data(&self, flags, NULL);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (call_leave(&self)) {
        minnorm_scene_collides(
            it.scene, it.poses, it.pose_count, it.margin, &self.options, NULL, 0, collides, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

static PyObject *scene_clearance(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *request, *record, *numbers;
    if (!PyArg_ParseTuple(arguments, "OOO", &request, &record, &numbers)) {
        return NULL;
    }
    call self;
    outputs *out = outputs_begin(&self, request, 0);
    scene_query it = read_query(&self, record);
    int64_t *pairs = call_data(&self, numbers, NULL);
    if (call_leave(&self)) {
        out->status =
            minnorm_scene_clearance(it.scene, it.poses, it.pose_count, &self.options, NULL, 0, pairs, &out->batch);
        call_return(&self);
    }
    return outputs_end(&self, out);
}

/* Gives the ending, and the number of contacts. The outputs are cut down to those. */
static PyObject *scene_contacts(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *request, *record, *numbers;
    if (!PyArg_ParseTuple(arguments, "OOO", &request, &record, &numbers)) {
        return NULL;
    }
    call self;
    outputs *out = outputs_begin(&self, request, 0);
    scene_query it = read_query(&self, record);
    int64_t *pairs = call_data(&self, numbers, NULL), count = 0;
    if (call_leave(&self)) {
        out->status = minnorm_scene_contacts(
            it.scene, it.poses, it.pose_count, it.margin, &self.options, NULL, 0, pairs, &count, &out->batch);
        out->batch.capacity = count < out->batch.capacity ? count : out->batch.capacity;
        call_return(&self);
    }
    PyObject *ending = outputs_end(&self, out);
    return ending == NULL ? NULL : Py_BuildValue("NL", ending, (long long)count);
}

/* Gives the result, and the pair. */
static PyObject *scene_sweep(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *record, *options;
    long long dimension = 0;
    if (!PyArg_ParseTuple(arguments, "OOLO", &kind, &record, &dimension, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    scene_query it = read_query(&self, record);
    int64_t pair[2] = {-1, -1};
    answer *out =
        answer_begin(&self, kind, (answer_sizes){.vectors = 4, .dimension = dimension, .support_p = 4, .support_q = 4});
    if (call_leave(&self)) {
        minnorm_scene_sweep(it.scene, it.poses, it.pose_count, it.margin, &self.options, NULL, 0, pair, &out->result);
        call_return(&self);
    }
    PyObject *result = answer_end(&self, out);
    return result == NULL ? NULL : Py_BuildValue("N(LL)", result, (long long)pair[0], (long long)pair[1]);
}

PyMethodDef scene_methods[] = {
    {"prepare_scene", prepare_scene, METH_VARARGS, NULL},
    {"scene_collides", scene_collides, METH_VARARGS, NULL},
    {"scene_clearance", scene_clearance, METH_VARARGS, NULL},
    {"scene_contacts", scene_contacts, METH_VARARGS, NULL},
    {"scene_sweep", scene_sweep, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
