#include "plain.h"

#include "answer.h"

#include <string.h>

static struct { PyObject *record, *is_signed, *cutoff, *tol, *warm_start; } names;

bool intern_plain_names(void) {
    names.record = PyUnicode_InternFromString("_record");
    names.is_signed = PyUnicode_InternFromString("signed");
    names.cutoff = PyUnicode_InternFromString("cutoff");
    names.tol = PyUnicode_InternFromString("tol");
    names.warm_start = PyUnicode_InternFromString("warm_start");
    return PyErr_Occurred() == NULL;
}

/* Borrows the buffer of an array that is no subclass. */
static bool borrow_array(PyObject *array, Py_buffer *buffer) {
    bool is_borrowed =
        (PyObject *)Py_TYPE(array) == numpy.ndarray && PyObject_GetBuffer(array, buffer, PyBUF_RECORDS_RO) == 0;
    if (!is_borrowed) {
        PyErr_Clear();
    }
    return is_borrowed;
}

/* Copies a float64 vector, or a square matrix row by row. It must have that length. */
static bool copy_doubles(PyObject *array, int axes, int64_t length, double *numbers) {
    Py_buffer buffer;
    if (!borrow_array(array, &buffer)) {
        return false;
    }
    bool fits = buffer.ndim == axes && strcmp(buffer.format, "d") == 0 && buffer.shape[0] == length
        && buffer.shape[axes - 1] == length;
    for (int64_t i = 0; fits && i < length; i++) {
        for (int64_t j = 0; j < (axes == 2 ? length : 1); j++) {
            memcpy(numbers++, (const char *)buffer.buf + i * buffer.strides[0] + j * buffer.strides[axes - 1],
                sizeof *numbers);
        }
    }
    PyBuffer_Release(&buffer);
    return fits;
}

bool read_plain_vector(PyObject *array, int64_t length, double *numbers) {
    return copy_doubles(array, 1, length, numbers);
}

static bool read_homogeneous(PyObject *pose, int64_t dimension, plain_set *set) {
    double matrix[16] = {0};
    int64_t order = dimension + 1;
    if (!copy_doubles(pose, 2, order, matrix)) {
        return false;
    }
    bool is_affine = matrix[order * order - 1] == 1;
    for (int64_t i = 0; i < dimension; i++) {
        for (int64_t j = 0; j < dimension; j++) {
            set->rotation[i * dimension + j] = matrix[i * order + j];
        }
        set->translation[i] = matrix[i * order + dimension];
        is_affine = is_affine && matrix[dimension * order + i] == 0;
    }
    set->view.rotation = set->rotation;
    set->view.translation = set->translation;
    return is_affine;
}

static bool read_pose(PyObject *pose, plain_set *set) {
    int64_t dimension = set->view.dimension;
    if (dimension < 1 || dimension > 3) {
        return false;
    }
    if (!PyTuple_CheckExact(pose) || PyTuple_Size(pose) != 2) {
        return read_homogeneous(pose, dimension, set);
    }
    PyObject *rotation = PyTuple_GetItem(pose, 0), *translation = PyTuple_GetItem(pose, 1);
    set->view.rotation = rotation == Py_None ? NULL : set->rotation;
    set->view.translation = translation == Py_None ? NULL : set->translation;
    return (rotation == Py_None || copy_doubles(rotation, 2, dimension, set->rotation))
        && (translation == Py_None || read_plain_vector(translation, dimension, set->translation));
}

/* A prepared hull keeps the bytes of its view, unless it has column names to be matched. */
static bool read_prepared(PyObject *hull, minnorm_points *view) {
    PyObject *record = PyObject_GetAttr(hull, names.record);
    bool is_plain = record != NULL && PyBytes_CheckExact(record) && PyBytes_Size(record) == sizeof *view;
    if (is_plain) {
        memcpy(view, PyBytes_AsString(record), sizeof *view);
    } else {
        PyErr_Clear();
    }
    Py_XDECREF(record);
    return is_plain;
}

static bool read_rows(call *self, PyObject *points, minnorm_points *view) {
    Py_buffer *buffer = &self->buffers[self->buffer_count];
    if (!borrow_array(points, buffer)) {
        return false;
    }
    self->buffer_count++;
    *view = view_of(buffer);
    return buffer->ndim == 2 && (strcmp(buffer->format, "d") == 0 || strcmp(buffer->format, "f") == 0);
}

bool read_plain_set(call *self, PyObject *points, PyObject *pose, plain_set *set) {
    bool is_plain = PyObject_TypeCheck(points, prepared_type) ? read_prepared(points, &set->view)
                                                              : read_rows(self, points, &set->view);
    return is_plain && (pose == Py_None || read_pose(pose, set));
}

static bool read_number(PyObject *value, double *number) {
    bool is_number = PyFloat_CheckExact(value) || PyLong_CheckExact(value);
    *number = is_number ? PyFloat_AsDouble(value) : 0;
    if (PyErr_Occurred() != NULL) {
        PyErr_Clear();
        return false;
    }
    return is_number;
}

/* Only GJK writes a hint, and it needs nothing else. */
static bool read_hint(call *self, PyObject *earlier) {
    self->warm = minnorm_empty_result();
    if (!PyObject_TypeCheck(earlier, answer_type)
        || memcmp(((answer *)earlier)->result.hint, self->warm.hint, sizeof self->warm.hint) == 0) {
        return false;
    }
    memcpy(self->warm.hint, ((answer *)earlier)->result.hint, sizeof self->warm.hint);
    self->options.warm_start = &self->warm;
    return true;
}

static bool read_option(call *self, PyObject *name, PyObject *value) {
    if (name == names.is_signed) {
        self->options.signed_distance = value == Py_True;
        return value == Py_None || PyBool_Check(value);
    }
    if (name == names.cutoff) {
        self->options.use_cutoff = value != Py_None;
        return value == Py_None || read_number(value, &self->options.cutoff);
    }
    if (name == names.tol) {
        return value == Py_None || read_number(value, &self->options.tol);
    }
    return name == names.warm_start && (value == Py_None || read_hint(self, value));
}

bool read_plain_options(call *self, PyObject *options) {
    PyObject *name = NULL, *value = NULL;
    for (Py_ssize_t place = 0; PyDict_Next(options, &place, &name, &value);) {
        if (!read_option(self, name, value)) {
            return false;
        }
    }
    return true;
}
