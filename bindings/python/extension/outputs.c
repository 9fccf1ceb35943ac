#include "outputs.h"

#include <stddef.h>

typedef struct {
    const char *name;
    size_t offset;
    output_group group;
    const char *dtype;
    int64_t item_size;
    /* Entries per item, for the group of numbers. */
    int64_t width;
} buffer_kind;

#define BUFFER(name, group, dtype, width) \
    { #name, offsetof(minnorm_batch, name), group, dtype, sizeof *((minnorm_batch *)NULL)->name, width }

/* A request names the buffers that it wants by one bit each, in this order. The module lists their names. */
static const buffer_kind BUFFERS[] = {
    BUFFER(statuses, NUMBERS, "i4", 1),
    BUFFER(distances, NUMBERS, "f8", 1),
    BUFFER(lower_bounds, NUMBERS, "f8", 1),
    BUFFER(upper_bounds, NUMBERS, "f8", 1),
    BUFFER(point_errors, NUMBERS, "f8", 1),
    BUFFER(hints, NUMBERS, "u2", 8),
    BUFFER(points_p, VECTORS, "f8", 0),
    BUFFER(points_q, VECTORS, "f8", 0),
    BUFFER(directions, VECTORS, "f8", 0),
    BUFFER(supports_p, SUPPORTS, "i8", 0),
    BUFFER(weights_p, SUPPORTS, "f8", 0),
    BUFFER(supports_q, SUPPORTS, "i8", 0),
    BUFFER(weights_q, SUPPORTS, "f8", 0),
};
enum { BUFFER_COUNT = sizeof BUFFERS / sizeof *BUFFERS };

static PyTypeObject *outputs_type;
static PyObject *dtypes[BUFFER_COUNT];

static char **place_of(outputs *out, const buffer_kind *kind) { return (char **)((char *)&out->batch + kind->offset); }

static int64_t width_of(const outputs *out, const buffer_kind *kind) {
    return kind->group == VECTORS ? out->batch.vector_capacity
        : kind->group == SUPPORTS ? out->batch.support_capacity
                                  : kind->width;
}

static void lay_out(call *self, outputs *out, long wanted) {
    int64_t words[GROUPS] = {0}, offsets[BUFFER_COUNT];
    for (int i = 0; i < BUFFER_COUNT; i++) {
        offsets[i] = words[BUFFERS[i].group];
        words[BUFFERS[i].group] +=
            (wanted >> i & 1) * ((out->batch.capacity * width_of(out, &BUFFERS[i]) * BUFFERS[i].item_size + 7) / 8);
    }
    for (int group = 0; group < GROUPS; group++) {
        out->starts[group] = (char *)call_block(self, words[group], &out->blocks[group]);
    }
    for (int i = 0; i < BUFFER_COUNT && !self->failed; i++) {
        bool exists = (wanted >> i & 1) != 0 && width_of(out, &BUFFERS[i]) > 0;
        *place_of(out, &BUFFERS[i]) = exists ? out->starts[BUFFERS[i].group] + 8 * offsets[i] : NULL;
    }
}

static void read_warm_batch(call *self, PyObject *earlier, minnorm_batch *warm) {
    PyObject *supports_p = Py_None, *supports_q = Py_None, *hints = Py_None;
    *warm = minnorm_empty_batch();
    self->failed = self->failed
        || !PyArg_ParseTuple(
            earlier, "LLOOO", &warm->capacity, &warm->support_capacity, &supports_p, &supports_q, &hints);
    warm->supports_p = call_data(self, supports_p, NULL);
    warm->supports_q = call_data(self, supports_q, NULL);
    warm->hints = call_data(self, hints, NULL);
    self->options.warm_batch = warm;
}

outputs *outputs_begin(call *self, PyObject *request, Py_ssize_t shapes) {
    minnorm_batch batch = minnorm_empty_batch();
    PyObject *earlier = Py_None, *options = Py_None;
    long wanted = 0;
    bool is_read = PyArg_ParseTuple(request, "LLLlOO", &batch.capacity, &batch.vector_capacity, &batch.support_capacity,
        &wanted, &earlier, &options);
    call_begin(self, options, shapes);
    if (is_read && (double)batch.capacity * (double)(batch.vector_capacity + batch.support_capacity + 8) > 0x1p54) {
        is_read = PyErr_NoMemory() != NULL;
    }
    outputs *out = is_read && !self->failed ? (outputs *)PyType_GenericAlloc(outputs_type, 0) : NULL;
    self->failed = out == NULL;
    if (out != NULL) {
        out->batch = batch;
        lay_out(self, out, wanted);
    }
    if (out != NULL && earlier != Py_None) {
        read_warm_batch(self, earlier, &out->warm);
    }
    return out;
}

PyObject *outputs_end(call *self, outputs *out) {
    PyObject *ending = call_end(self) ? Py_BuildValue("OisLL", out, out->status, out->batch.message,
                           (long long)out->batch.failures, (long long)out->batch.passes)
                                      : NULL;
    Py_XDECREF((PyObject *)out);
    return ending;
}

/* The array of the buffer with that number. Supports that were not asked for are None. */
static PyObject *get_array(PyObject *object, PyObject *number) {
    outputs *self = (outputs *)object;
    size_t index = PyLong_AsSize_t(number);
    if (index >= BUFFER_COUNT) {
        return PyErr_Format(PyExc_IndexError, "there is no such buffer");
    }
    const buffer_kind *kind = &BUFFERS[index];
    const char *data = *place_of(self, kind);
    if (data == NULL && kind->group == SUPPORTS) {
        return Py_NewRef(Py_None);
    }
    long long count = self->batch.capacity, width = data == NULL ? 0 : width_of(self, kind);
    PyObject *shape = kind->width == 1 ? PyLong_FromLongLong(count) : Py_BuildValue("LL", count, width);
    return PyObject_CallFunction(numpy.ndarray, "NOOn", shape, dtypes[index], self->blocks[kind->group],
        (Py_ssize_t)(data == NULL ? 0 : data - self->starts[kind->group]));
}

/* The first supports' weights in a matrix with that many columns, or None if they were not asked for. */
static PyObject *get_dense_weights(PyObject *object, PyObject *columns) {
    const minnorm_batch *batch = &((outputs *)object)->batch;
    if (batch->supports_p == NULL) {
        return Py_NewRef(Py_None);
    }
    Py_buffer buffer;
    PyObject *dense = PyObject_CallFunction(numpy.zeros, "((LO))", (long long)batch->capacity, columns);
    if (dense == NULL || PyObject_GetBuffer(dense, &buffer, PyBUF_CONTIG) != 0) {
        Py_XDECREF(dense);
        return NULL;
    }
    for (int64_t item = 0, width = buffer.shape[1]; item < batch->capacity; item++) {
        for (int64_t k = item * batch->support_capacity; k < (item + 1) * batch->support_capacity; k++) {
            if (batch->supports_p[k] >= 0 && batch->supports_p[k] < width) {
                ((double *)buffer.buf)[item * width + batch->supports_p[k]] = batch->weights_p[k];
            }
        }
    }
    PyBuffer_Release(&buffer);
    return dense;
}

static void free_outputs(PyObject *object) {
    for (int group = 0; group < GROUPS; group++) {
        Py_XDECREF(((outputs *)object)->blocks[group]);
    }
    free_object(object);
}

bool add_outputs_type(PyObject *module) {
    static PyMethodDef methods[] = {
        {"array", get_array, METH_O, NULL}, {"dense_weights", get_dense_weights, METH_O, NULL}, {NULL, NULL, 0, NULL}};
    PyType_Slot slots[] = {{Py_tp_dealloc, (void *)free_outputs}, {Py_tp_methods, methods}, {0, NULL}};
    PyObject *names = PyTuple_New(BUFFER_COUNT);
    for (int i = 0; i < BUFFER_COUNT && PyErr_Occurred() == NULL; i++) {
        PyObject *example = PyObject_CallFunction(numpy.empty, "is", 0, BUFFERS[i].dtype);
        dtypes[i] = example == NULL ? NULL : PyObject_GetAttrString(example, "dtype");
        Py_XDECREF(example);
        PyTuple_SetItem(names, i, PyUnicode_FromString(BUFFERS[i].name));
    }
    bool is_listed = PyErr_Occurred() == NULL && PyModule_AddObjectRef(module, "buffer_names", names) == 0;
    Py_XDECREF(names);
    outputs_type = is_listed ? add_type(module, "minnorm._native.Outputs", sizeof(outputs), slots) : NULL;
    return outputs_type != NULL;
}
