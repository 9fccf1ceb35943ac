/* Fills the buffers of prepared hulls, which the Python layer owns. */
#include "answer.h"

static PyObject *prepared_size(PyObject *module, PyObject *arguments) {
    (void)module;
    long long count = 0, dimension = 0;
    minnorm_element element = 0;
    return PyArg_ParseTuple(arguments, "LLi", &count, &dimension, &element)
        ? PyLong_FromSize_t(minnorm_prepared_size(count, dimension, element))
        : NULL;
}

/* Gives the result, the bytes of the view, and its number of rows. */
static PyObject *end_preparing(call *self, answer *out, const minnorm_points *view) {
    PyObject *result = answer_end(self, out);
    return result == NULL ? NULL
                          : Py_BuildValue("NNL", result, PyBytes_FromStringAndSize((const char *)view, sizeof *view),
                              (long long)view->count);
}

static PyObject *prepare(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *points, *buffer;
    Py_ssize_t size = 0;
    double radius = 0;
    if (!PyArg_ParseTuple(arguments, "OOdOn", &kind, &points, &radius, &buffer, &size)) {
        return NULL;
    }
    call self;
    call_begin(&self, Py_None, 0);
    minnorm_points view = call_points(&self, points);
    void *room = call_data(&self, buffer, NULL);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (call_leave(&self)) {
        minnorm_prepare(&view, radius, &self.options, room, (size_t)size, &view, &out->result);
        call_return(&self);
    }
    return end_preparing(&self, out, &view);
}

static PyObject *shape_size(PyObject *module, PyObject *dimension) {
    (void)module;
    long long number = PyLong_AsLongLong(dimension);
    return PyErr_Occurred() ? NULL : PyLong_FromSize_t(minnorm_shape_size(number));
}

static PyObject *prepare_shape(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *numbers, *buffer;
    minnorm_shape_kind shape = 0;
    long long dimension = 0;
    Py_ssize_t size = 0;
    double radius = 0;
    if (!PyArg_ParseTuple(arguments, "OiOLdOn", &kind, &shape, &numbers, &dimension, &radius, &buffer, &size)) {
        return NULL;
    }
    call self;
    call_begin(&self, Py_None, 0);
    minnorm_points view = minnorm_rows(NULL, 0, 0);
    const double *sizes = call_data(&self, numbers, NULL);
    void *room = call_data(&self, buffer, NULL);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (!self.failed) {
        minnorm_prepare_shape(shape, sizes, dimension, radius, room, (size_t)size, &view, &out->result);
    }
    return end_preparing(&self, out, &view);
}

PyMethodDef prepared_methods[] = {
    {"shape_size", shape_size, METH_O, NULL},
    {"prepare_shape", prepare_shape, METH_VARARGS, NULL},
    {"prepared_size", prepared_size, METH_VARARGS, NULL},
    {"prepare", prepare, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
