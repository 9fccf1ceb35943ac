#include "call.h"

#include "fields.h"

#include <stddef.h>
#include <string.h>
#include <time.h>

/* Seconds between looks for Ctrl-C. Each takes the GIL, for which a busy program makes the solver wait. */
static const double POLL_INTERVAL = 0.05;

/*
 * Only this thread handles signals. Another must not take the GIL to look for one: once Python is exiting, that ends
 * the thread on the spot, while the library's workers still use its stack.
 */
static _Atomic unsigned long main_thread;

static int note_main_thread(void *unused) {
    (void)unused;
    main_thread = PyThread_get_thread_ident();
    return 0;
}

PyObject *find_main_thread(PyObject *module, PyObject *unused) {
    (void)module;
    return PyBool_FromLong(Py_AddPendingCall(note_main_thread, unused) == 0);
}

static int32_t should_stop(void *context) {
    call *self = context;
    if (PyThread_get_thread_ident() != main_thread) {
        return self->failed;
    }
    struct timespec clock;
    timespec_get(&clock, TIME_UTC);
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    bool is_due = now >= self->last_poll + POLL_INTERVAL || now < self->last_poll;
    if (is_due && !self->failed) {
        if (self->last_poll > 0) {
            call_return(self);
            self->failed = PyErr_CheckSignals() != 0;
            self->thread = PyEval_SaveThread();
        }
        self->last_poll = now;
    }
    return self->failed;
}

/* A copy of some numbers as bytes, or None for NULL. */
static PyObject *as_bytes(const double *numbers, int64_t count) {
    return numbers == NULL ? Py_BuildValue("")
                           : PyBytes_FromStringAndSize((const char *)numbers, count * (Py_ssize_t)sizeof(double));
}

/* An iterate's fields by name, with its two vectors as bytes. */
static PyObject *describe(const minnorm_iterate *at) {
    static const field FIELDS[] = {MINNORM_ITERATE_FIELDS(FIELD)};
    PyObject *fields = PyDict_New();
    for (size_t i = 0; fields != NULL && i < sizeof FIELDS / sizeof *FIELDS; i++) {
        const field *entry = &FIELDS[i];
        PyObject *value = entry->kind == KIND_POINTER
            ? as_bytes(*(double *const *)((const char *)at + entry->offset), at->dimension)
            : read_field(entry, at, NULL);
        if (value == NULL || PyDict_SetItemString(fields, entry->name, value) != 0) {
            Py_CLEAR(fields);
        }
        Py_XDECREF(value);
    }
    return fields;
}

static int32_t on_iteration(void *context, const minnorm_iterate *at) {
    call *self = context;
    if (self->failed) {
        return 1;
    }
    call_return(self);
    PyObject *answer = PyObject_CallFunction(self->on_iteration, "(N)", describe(at));
    self->failed = answer == NULL;
    bool stop = answer != Py_False;
    Py_XDECREF(answer);
    self->thread = PyEval_SaveThread();
    return stop;
}

int32_t call_oracle(void *context, const double *direction, double *vertex) {
    call *self = context;
    if (self->failed) {
        return 1;
    }
    call_return(self);
    Py_ssize_t bytes = self->dimension * (Py_ssize_t)sizeof(double);
    PyObject *answer = PyObject_CallFunction(self->oracle, "N", as_bytes(direction, self->dimension));
    self->failed = answer == NULL || PyBytes_Size(answer) != bytes;
    if (!self->failed) {
        memcpy(vertex, PyBytes_AsString(answer), (size_t)bytes);
    }
    Py_XDECREF(answer);
    self->thread = PyEval_SaveThread();
    return self->failed;
}

double *call_vertex_room(void *context, int64_t count) {
    call *self = context;
    if (self->failed) {
        return NULL;
    }
    call_return(self);
    self->vertices = PyByteArray_FromStringAndSize(NULL, count * self->dimension * (Py_ssize_t)sizeof(double));
    self->failed = self->vertices == NULL;
    double *room = self->failed ? NULL : (double *)PyByteArray_AsString(self->vertices);
    self->thread = PyEval_SaveThread();
    return room;
}

static const Py_buffer *borrow(call *self, PyObject *array, int flags) {
    if (self->failed || array == Py_None) {
        return NULL;
    }
    self->failed = PyObject_GetBuffer(array, &self->buffers[self->buffer_count], flags) != 0;
    return self->failed ? NULL : &self->buffers[self->buffer_count++];
}

/* A _results.WarmStart; or the bytes of a hint alone, which a 3D solve reads in nanoseconds. */
static void read_warm_start(call *self, PyObject *warm, minnorm_result *result) {
    *result = minnorm_empty_result();
    if (PyBytes_Check(warm)) {
        if (PyBytes_Size(warm) == sizeof result->hint) {
            memcpy(result->hint, PyBytes_AsString(warm), sizeof result->hint);
        }
        return;
    }
    result->support_p = call_support_field(self, warm, "support_p", "weights_p");
    result->support_q = call_support_field(self, warm, "support_q", "weights_q");
    result->direction = call_data_field(self, warm, "direction", &result->vector_capacity);
    result->multipliers = call_data_field(self, warm, "multipliers", &result->multiplier_capacity);
}

void call_begin(call *self, PyObject *options, Py_ssize_t shapes) {
    self->buffers = shapes > 0 ? PyMem_Calloc((size_t)shapes + OWN_BUFFERS, sizeof(Py_buffer)) : self->own_buffers;
    self->buffer_count = 0;
    self->last_poll = 0;
    self->failed = self->buffers == NULL && PyErr_NoMemory() == NULL;
    minnorm_options *own = &self->options;
    *own = minnorm_default_options();
    own->context = self;
    own->should_stop = should_stop;
    if (options == Py_None || self->failed) {
        return;
    }
    PyObject *warm = NULL;
    self->failed = !PyArg_ParseTuple(options, "iidLdppiddOO", &own->method, &own->threads, &own->tol,
        &own->max_iterations, &own->cutoff, &own->use_cutoff, &own->signed_distance, &own->max_depth, &own->delta1,
        &own->delta2, &warm, &self->on_iteration);
    own->on_iteration = self->failed || self->on_iteration == Py_None ? NULL : on_iteration;
    if (!self->failed && warm != Py_None) {
        read_warm_start(self, warm, &self->warm);
        own->warm_start = &self->warm;
    }
}

bool call_end(call *self) {
    while (self->buffer_count > 0) {
        PyBuffer_Release(&self->buffers[--self->buffer_count]);
    }
    if (self->buffers != self->own_buffers) {
        PyMem_Free(self->buffers);
    }
    return !self->failed;
}

bool call_leave(call *self) {
    self->thread = self->failed ? NULL : PyEval_SaveThread();
    return !self->failed;
}

void call_return(call *self) { PyEval_RestoreThread(self->thread); }

minnorm_points view_of(const Py_buffer *buffer) {
    if (buffer == NULL || buffer->ndim < 2) {
        return minnorm_rows(NULL, 0, 0);
    }
    int rows = buffer->ndim - 2;
    minnorm_points view = minnorm_rows(buffer->buf, buffer->shape[rows], buffer->shape[rows + 1]);
    view.row_stride = buffer->strides[rows];
    view.column_stride = buffer->strides[rows + 1];
    view.element = buffer->itemsize == sizeof(double) ? MINNORM_ELEMENT_FLOAT64
        : buffer->itemsize == sizeof(float)           ? MINNORM_ELEMENT_FLOAT32
                                                      : MINNORM_ELEMENT_PREPARED;
    return view;
}

const Py_buffer *call_view(call *self, PyObject *array, minnorm_points *view) {
    const Py_buffer *buffer = borrow(self, array, PyBUF_STRIDES);
    *view = view_of(buffer);
    return buffer;
}

minnorm_points call_gram(call *self, PyObject *record) {
    PyObject *matrix = Py_None;
    minnorm_element element = 0;
    int is_trusted = 0;
    self->failed =
        self->failed || !PyArg_ParseTuple(record, "Oidp", &matrix, &element, &self->options.gram_error, &is_trusted);
    self->options.trust_gram = is_trusted;
    minnorm_points view = call_points(self, matrix);
    view.element = element;
    return view;
}

double *call_block(call *self, int64_t words, PyObject **owner) {
    /* Words from which NumPy allocates, because it asks the system for huge pages. */
    const int64_t large = 1 << 19;
    *owner = self->failed ? NULL
        : words < large   ? PyByteArray_FromStringAndSize(NULL, (words + 1) * (Py_ssize_t)sizeof(double))
                          : PyObject_CallFunction(numpy.empty, "L", (long long)words);
    self->failed = *owner == NULL;
    return self->failed ? NULL : words < large ? (double *)PyByteArray_AsString(*owner) : call_data(self, *owner, NULL);
}

minnorm_points call_points(call *self, PyObject *object) {
    minnorm_points view;
    bool posed = PyTuple_CheckExact(object);
    call_view(self, posed ? PyTuple_GetItem(object, 0) : object, &view);
    if (posed) {
        view.rotation = call_data(self, PyTuple_GetItem(object, 1), NULL);
        view.translation = call_data(self, PyTuple_GetItem(object, 2), NULL);
    }
    return view;
}

minnorm_points *call_shapes(
    call *self, PyObject *shapes, Py_ssize_t count, PyObject *rotations, PyObject *translations) {
    minnorm_points *views = self->failed ? NULL : PyMem_Calloc((size_t)count + 1, sizeof *views);
    if (views == NULL) {
        self->failed = self->failed || PyErr_NoMemory() == NULL;
        return NULL;
    }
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
    return views;
}

void *call_data(call *self, PyObject *array, int64_t *count) {
    const Py_buffer *buffer = borrow(self, array, PyBUF_SIMPLE);
    if (buffer != NULL && count != NULL) {
        *count = buffer->len / (Py_ssize_t)sizeof(double);
    }
    return buffer == NULL ? NULL : buffer->buf;
}

PyObject *call_field(call *self, PyObject *record, const char *name) {
    PyObject *value = self->failed ? NULL : PyObject_GetAttrString(record, name);
    self->failed = value == NULL;
    Py_XDECREF(value);
    return self->failed ? Py_None : value;
}

void *call_data_field(call *self, PyObject *record, const char *name, int64_t *count) {
    return call_data(self, call_field(self, record, name), count);
}

double call_number_field(call *self, PyObject *record, const char *name) {
    PyObject *value = call_field(self, record, name);
    double number = self->failed ? 0 : PyFloat_AsDouble(value);
    self->failed = PyErr_Occurred() != NULL;
    return self->failed ? 0 : number;
}

minnorm_support call_support_field(call *self, PyObject *record, const char *rows, const char *weights) {
    minnorm_support support = minnorm_support_in(NULL, call_data_field(self, record, weights, NULL), 0);
    support.indices = call_data_field(self, record, rows, &support.count);
    support.capacity = support.count;
    return support;
}

minnorm_polyhedron call_polyhedron(call *self, PyObject *record) {
    minnorm_polyhedron set = {.size = sizeof set};
    set.a = call_points(self, call_field(self, record, "a"));
    set.b = call_data_field(self, record, "b", NULL);
    set.a_eq = call_points(self, call_field(self, record, "a_eq"));
    set.b_eq = call_data_field(self, record, "b_eq", NULL);
    set.lower = call_data_field(self, record, "lower", NULL);
    set.upper = call_data_field(self, record, "upper", NULL);
    self->options.target = call_data_field(self, record, "target", NULL);
    return set;
}
