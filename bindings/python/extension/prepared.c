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

/* Gives the result, and the bytes of the view. */
static PyObject *end_preparing(call *self, answer *out, const minnorm_points *view) {
    PyObject *result = answer_end(self, out);
    return result == NULL ? NULL
                          : Py_BuildValue("NN", result, PyBytes_FromStringAndSize((const char *)view, sizeof *view));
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

PyMethodDef prepared_methods[] = {
    {"prepared_size", prepared_size, METH_VARARGS, NULL},
    {"prepare", prepare, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
