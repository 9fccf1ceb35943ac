/*
 * minnorm._native: the single-answer entry points. The Python layer has checked types and shapes; _native.pyi gives the
 * signatures.
 */
#include "call.h"

/* Bytes from which NumPy allocates the outputs, because it asks the system for huge pages. */
enum { LARGE_BLOCK = 1 << 22 };

/* One block for all arrays of a result, in the order that _results.py reads them. */
typedef struct {
    minnorm_result result;
    PyObject *block;
} answer;

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

/* Lays out point and direction, point_p and point_q if there are four vectors, both supports, and the extra numbers. */
static double *allocate(
    call *self, answer *out, int64_t vectors, int64_t dimension, int64_t room_p, int64_t room_q, int64_t extra) {
    minnorm_result *result = &out->result;
    *result = minnorm_empty_result();
    out->block = NULL;
    int64_t words = vectors * dimension + 2 * (room_p + room_q) + extra;
    if (self->failed) {
        return NULL;
    }
    double *next = NULL;
    if (words < LARGE_BLOCK / (int64_t)sizeof(double)) {
        out->block = PyByteArray_FromStringAndSize(NULL, words * (Py_ssize_t)sizeof(double));
        next = out->block == NULL ? NULL : (double *)PyByteArray_AsString(out->block);
    } else {
        PyObject *numpy = PyImport_ImportModule("numpy");
        out->block = numpy == NULL ? NULL : PyObject_CallMethod(numpy, "empty", "L", (long long)words);
        Py_XDECREF(numpy);
        next = out->block == NULL ? NULL : call_data(self, out->block, NULL);
    }
    self->failed = next == NULL;
    if (self->failed) {
        return NULL;
    }
    double **places[] = {&result->point, &result->direction, &result->point_p, &result->point_q};
    for (int64_t i = 0; i < vectors; i++, next += dimension) {
        *places[i] = next;
    }
    result->vector_capacity = dimension;
    result->support_p = minnorm_support_in((int64_t *)next, next + room_p, room_p);
    next += 2 * room_p;
    result->support_q = minnorm_support_in((int64_t *)next, next + room_q, room_q);
    return next + 2 * room_q;
}

static PyObject *finish(call *self, answer *out) {
    const minnorm_result *r = &out->result;
    PyObject *fields = NULL;
    if (call_end(self)) {
        fields = Py_BuildValue("isOdddddddLLLLLLLLN", r->status, r->message, out->block, r->distance, r->lower_bound,
            r->upper_bound, r->point_error, r->scale, r->offset, r->violation, (long long)r->iterations,
            (long long)r->passes, (long long)r->refinements, (long long)r->vector_capacity,
            (long long)r->support_p.capacity, (long long)r->support_p.count, (long long)r->support_q.capacity,
            (long long)r->support_q.count, PyBytes_FromStringAndSize((const char *)r->hint, sizeof r->hint));
    }
    Py_XDECREF(out->block);
    return fields;
}

static PyObject *hulls(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != 3) {
        return PyErr_Format(PyExc_TypeError, "hulls takes p, q and options");
    }
    call self;
    answer out;
    call_begin(&self, arguments[2], 0);
    bool pair = arguments[1] != Py_None;
    minnorm_points p = call_points(&self, arguments[0]);
    minnorm_points q = call_points(&self, arguments[1]);
    allocate(
        &self, &out, pair ? 4 : 2, p.dimension, least(p.count, p.dimension + 1), least(q.count, p.dimension + 1), 0);
    if (call_leave(&self)) {
        pair ? minnorm_closest_pair(&p, &q, &self.options, NULL, 0, &out.result)
             : minnorm_min_norm_point(&p, &self.options, NULL, 0, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *gram(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *matrix, *options;
    minnorm_element element = 0;
    double error = 0;
    if (!PyArg_ParseTuple(arguments, "OidO", &matrix, &element, &error, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    minnorm_points view = call_points(&self, matrix);
    view.element = element;
    self.options.gram_error = error;
    allocate(&self, &out, 0, 0, view.count, 0, 1);
    if (call_leave(&self)) {
        minnorm_min_norm_gram(&view, &self.options, NULL, 0, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *polyhedron(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *parts, *options;
    if (!PyArg_ParseTuple(arguments, "OO", &parts, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    minnorm_polyhedron set = call_polyhedron(&self, parts);
    int64_t multipliers = set.a.count + set.a_eq.count + set.a.dimension;
    out.result.multipliers = allocate(&self, &out, 2, set.a.dimension, 0, 0, 2 * multipliers);
    out.result.multiplier_remainders = self.failed ? NULL : out.result.multipliers + multipliers;
    out.result.multiplier_capacity = multipliers;
    if (call_leave(&self)) {
        minnorm_min_norm_polyhedron(&set, &self.options, NULL, 0, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *oracle(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *function, *options;
    int dimension = 0;
    if (!PyArg_ParseTuple(arguments, "OiO", &function, &dimension, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    self.oracle = function;
    self.dimension = dimension;
    minnorm_oracle source = {sizeof source, dimension, &self, call_oracle};
    self.vertices = NULL;
    self.options.vertex_room = call_vertex_room;
    allocate(&self, &out, 2, dimension, self.dimension + 1, 0, 0);
    if (call_leave(&self)) {
        minnorm_min_norm_oracle(&source, &self.options, NULL, 0, &out.result);
        call_return(&self);
    }
    PyObject *fields = finish(&self, &out);
    PyObject *both =
        fields == NULL ? NULL : Py_BuildValue("NO", fields, self.vertices == NULL ? Py_None : self.vertices);
    Py_XDECREF(self.vertices);
    return both;
}

static PyObject *lowest(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *points, *direction, *options;
    long long keep = 0;
    if (!PyArg_ParseTuple(arguments, "OOLO", &points, &direction, &keep, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    minnorm_points view = call_points(&self, points);
    const double *along = call_data(&self, direction, NULL);
    allocate(&self, &out, 0, 0, keep, 0, 1);
    if (call_leave(&self)) {
        minnorm_lowest_points(&view, along, &self.options, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

/* Reads a _verify.Claim, whose vectors have that dimension. */
static minnorm_result read_claim(call *self, PyObject *record, int64_t dimension) {
    minnorm_result claim = minnorm_empty_result();
    claim.status = (minnorm_status)call_number_field(self, record, "code");
    claim.distance = call_number_field(self, record, "distance");
    claim.lower_bound = call_number_field(self, record, "lower_bound");
    claim.upper_bound = call_number_field(self, record, "upper_bound");
    claim.point_error = call_number_field(self, record, "point_error");
    claim.scale = call_number_field(self, record, "scale");
    claim.offset = call_number_field(self, record, "offset");
    claim.violation = call_number_field(self, record, "violation");
    claim.vector_capacity = dimension;
    claim.point = call_data_field(self, record, "point", NULL);
    claim.direction = call_data_field(self, record, "direction", NULL);
    claim.point_p = call_data_field(self, record, "point_p", NULL);
    claim.point_q = call_data_field(self, record, "point_q", NULL);
    claim.support_p = call_support_field(self, record, "support_p", "weights_p");
    claim.support_q = call_support_field(self, record, "support_q", "weights_q");
    claim.multipliers = call_data_field(self, record, "multipliers", &claim.multiplier_capacity);
    claim.multiplier_remainders = call_data_field(self, record, "multiplier_remainders", NULL);
    return claim;
}

static PyObject *verify(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *first, *second, *record, *options;
    if (!PyArg_ParseTuple(arguments, "OOOO", &first, &second, &record, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    minnorm_points p = call_points(&self, first);
    minnorm_points q = call_points(&self, second);
    minnorm_result claim = read_claim(&self, record, p.dimension);
    allocate(&self, &out, 0, 0, 0, 0, 1);
    if (call_leave(&self)) {
        minnorm_verify(&p, second == Py_None ? NULL : &q, &claim, &self.options, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *verify_polyhedron(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *parts, *record, *options;
    if (!PyArg_ParseTuple(arguments, "OOO", &parts, &record, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    minnorm_polyhedron set = call_polyhedron(&self, parts);
    minnorm_result claim = read_claim(&self, record, set.a.dimension);
    allocate(&self, &out, 0, 0, 0, 0, 1);
    if (call_leave(&self)) {
        minnorm_verify_polyhedron(&set, &claim, &self.options, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

/* Solves a cast, or with a claim verifies one. */
static PyObject *cast(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *first, *second, *velocity, *record, *options;
    double max_time = 0;
    if (!PyArg_ParseTuple(arguments, "OOOdOO", &first, &second, &velocity, &max_time, &record, &options)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, options, 0);
    minnorm_points p = call_points(&self, first);
    minnorm_points q = call_points(&self, second);
    const double *motion = call_data(&self, velocity, NULL);
    bool verifies = record != Py_None;
    minnorm_result claim = verifies ? read_claim(&self, record, p.dimension) : minnorm_empty_result();
    allocate(&self, &out, 4, p.dimension, least(p.count, p.dimension + 1), least(q.count, p.dimension + 1), 0);
    if (call_leave(&self)) {
        verifies ? minnorm_verify_cast(&p, &q, motion, max_time, &claim, &self.options, &out.result)
                 : minnorm_cast(&p, &q, motion, max_time, &self.options, NULL, 0, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *prepared_size(PyObject *module, PyObject *arguments) {
    (void)module;
    long long count = 0, dimension = 0;
    minnorm_element element = 0;
    return PyArg_ParseTuple(arguments, "LLi", &count, &dimension, &element)
        ? PyLong_FromSize_t(minnorm_prepared_size(count, dimension, element))
        : NULL;
}

static PyObject *prepare(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *points, *buffer;
    Py_ssize_t size = 0;
    double radius = 0;
    if (!PyArg_ParseTuple(arguments, "OdOn", &points, &radius, &buffer, &size)) {
        return NULL;
    }
    call self;
    answer out;
    call_begin(&self, Py_None, 0);
    minnorm_points view = call_points(&self, points);
    void *room = call_data(&self, buffer, NULL);
    allocate(&self, &out, 0, 0, 0, 0, 1);
    if (call_leave(&self)) {
        minnorm_prepare(&view, radius, &self.options, room, (size_t)size, &view, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *extreme_points(PyObject *module, PyObject *points) {
    (void)module;
    call self;
    answer out;
    call_begin(&self, Py_None, 0);
    minnorm_points view = call_points(&self, points);
    allocate(&self, &out, 0, 0, view.count, 0, 1);
    if (call_leave(&self)) {
        minnorm_extreme_points(&view, &self.options, &out.result);
        call_return(&self);
    }
    return finish(&self, &out);
}

static PyObject *status_name(PyObject *module, PyObject *status) {
    (void)module;
    long number = PyLong_AsLong(status);
    return PyErr_Occurred() ? NULL : PyUnicode_FromString(minnorm_status_name((minnorm_status)number));
}

static PyMethodDef methods[] = {
    {"hulls", (PyCFunction)(void (*)(void))hulls, METH_FASTCALL, NULL},
    {"cast", cast, METH_VARARGS, NULL},
    {"gram", gram, METH_VARARGS, NULL},
    {"polyhedron", polyhedron, METH_VARARGS, NULL},
    {"oracle", oracle, METH_VARARGS, NULL},
    {"lowest", lowest, METH_VARARGS, NULL},
    {"verify", verify, METH_VARARGS, NULL},
    {"verify_polyhedron", verify_polyhedron, METH_VARARGS, NULL},
    {"prepared_size", prepared_size, METH_VARARGS, NULL},
    {"prepare", prepare, METH_VARARGS, NULL},
    {"extreme_points", extreme_points, METH_O, NULL},
    {"batch", solve_batch, METH_VARARGS, NULL},
    {"find_main_thread", find_main_thread, METH_NOARGS, NULL},
    {"status_name", status_name, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT, .m_name = "minnorm._native", .m_methods = methods};

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL
        && (PyModule_AddStringConstant(module, "version", minnorm_version()) != 0
            || PyModule_AddStringConstant(module, "instruction_level", minnorm_instruction_level()) != 0)) {
        Py_CLEAR(module);
    }
    return module;
}
