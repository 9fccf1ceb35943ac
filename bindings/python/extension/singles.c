/* The problems that have one answer. Each function takes the class of its result first. */
#include "answer.h"
#include "plain.h"

#include <math.h>

static PyObject *solve_hulls(call *self, PyObject *kind, const minnorm_points *p, const minnorm_points *q) {
    answer *out = answer_begin_hulls(self, kind, p, q);
    if (call_leave(self)) {
        q != NULL ? minnorm_closest_pair(p, q, &self->options, NULL, 0, &out->result)
                  : minnorm_min_norm_point(p, &self->options, NULL, 0, &out->result);
        call_return(self);
    }
    return answer_end(self, out);
}

static PyObject *solve_cast(call *self, PyObject *kind, const minnorm_points *p, const minnorm_points *q,
    const double *motion, double max_time) {
    answer *out = answer_begin_hulls(self, kind, p, q);
    if (call_leave(self)) {
        minnorm_cast(p, q, motion, max_time, &self->options, NULL, 0, &out->result);
        call_return(self);
    }
    return answer_end(self, out);
}

/* Takes kind, options, and each set with its pose; for a cast, then the motion and max_time. Gives None unless all are
 * plain. */
static PyObject *solve_plain(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    call self;
    plain_set p, q;
    double motion[3];
    call_begin(&self, Py_None, 0);
    bool is_plain = (count == 4 || count == 6 || count == 8) && read_plain_options(&self, arguments[1])
        && read_plain_set(&self, arguments[2], arguments[3], &p)
        && (count == 4
            || (read_plain_set(&self, arguments[4], arguments[5], &q) && q.view.dimension == p.view.dimension));
    if (is_plain && count < 8) {
        return solve_hulls(&self, arguments[0], &p.view, count == 4 ? NULL : &q.view);
    }
    if (is_plain && p.view.dimension <= 3 && read_plain_vector(arguments[6], p.view.dimension, motion)
        && (arguments[7] == Py_None || PyFloat_CheckExact(arguments[7]))) {
        return solve_cast(&self, arguments[0], &p.view, &q.view, motion,
            arguments[7] == Py_None ? INFINITY : PyFloat_AsDouble(arguments[7]));
    }
    call_end(&self);
    return Py_NewRef(Py_None);
}

static PyObject *hulls(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *first, *second, *options;
    if (!PyArg_ParseTuple(arguments, "OOOO", &kind, &first, &second, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_points p = call_points(&self, first);
    minnorm_points q = call_points(&self, second);
    return solve_hulls(&self, kind, &p, second == Py_None ? NULL : &q);
}

static PyObject *cast(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *first, *second, *motion, *options;
    double max_time = 0;
    if (!PyArg_ParseTuple(arguments, "OOOOdO", &kind, &first, &second, &motion, &max_time, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_points p = call_points(&self, first);
    minnorm_points q = call_points(&self, second);
    return solve_cast(&self, kind, &p, &q, call_data(&self, motion, NULL), max_time);
}

static PyObject *gram(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *matrix, *options;
    if (!PyArg_ParseTuple(arguments, "OOO", &kind, &matrix, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_points view = call_gram(&self, matrix);
    answer *out = answer_begin(&self, kind, (answer_sizes){.support_p = view.count});
    if (call_leave(&self)) {
        out->rows[0] = view.count;
        minnorm_min_norm_gram(&view, &self.options, NULL, 0, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

static PyObject *polyhedron(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *parts, *options;
    if (!PyArg_ParseTuple(arguments, "OOO", &kind, &parts, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_polyhedron set = call_polyhedron(&self, parts);
    int64_t dimension = set.a.dimension;
    answer *out = answer_begin(&self, kind,
        (answer_sizes){.vectors = 2, .dimension = dimension, .multipliers = set.a.count + set.a_eq.count + dimension});
    if (call_leave(&self)) {
        out->rows[0] = set.a.count;
        out->rows[1] = set.a_eq.count;
        minnorm_min_norm_polyhedron(&set, &self.options, NULL, 0, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

static PyObject *oracle(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *function, *options;
    int dimension = 0;
    if (!PyArg_ParseTuple(arguments, "OOiO", &kind, &function, &dimension, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    self.oracle = function;
    self.dimension = dimension;
    minnorm_oracle source = {sizeof source, dimension, &self, call_oracle};
    self.vertices = NULL;
    self.options.vertex_room = call_vertex_room;
    answer *out = answer_begin(
        &self, kind, (answer_sizes){.vectors = 2, .dimension = dimension, .support_p = self.dimension + 1});
    if (call_leave(&self)) {
        minnorm_min_norm_oracle(&source, &self.options, NULL, 0, &out->result);
        out->rows[0] = out->result.support_p.count;
        call_return(&self);
    }
    PyObject *result = answer_end(&self, out);
    PyObject *both =
        result == NULL ? NULL : Py_BuildValue("NO", result, self.vertices == NULL ? Py_None : self.vertices);
    Py_XDECREF(self.vertices);
    return both;
}

static PyObject *lowest(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *points, *direction, *options;
    long long keep = 0;
    if (!PyArg_ParseTuple(arguments, "OOOLO", &kind, &points, &direction, &keep, &options)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_points view = call_points(&self, points);
    const double *along = call_data(&self, direction, NULL);
    answer *out = answer_begin(&self, kind, (answer_sizes){.support_p = keep});
    if (call_leave(&self)) {
        minnorm_lowest_points(&view, along, &self.options, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

static PyObject *extreme_points(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *points;
    if (!PyArg_ParseTuple(arguments, "OO", &kind, &points)) {
        return NULL;
    }
    call self;
    call_begin(&self, Py_None, 0);
    minnorm_points view = call_points(&self, points);
    answer *out = answer_begin(&self, kind, (answer_sizes){.support_p = view.count});
    if (call_leave(&self)) {
        minnorm_extreme_points(&view, &self.options, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

PyMethodDef single_methods[] = {
    {"solve_plain", (PyCFunction)(void (*)(void))solve_plain, METH_FASTCALL, NULL},
    {"hulls", hulls, METH_VARARGS, NULL},
    {"cast", cast, METH_VARARGS, NULL},
    {"gram", gram, METH_VARARGS, NULL},
    {"polyhedron", polyhedron, METH_VARARGS, NULL},
    {"oracle", oracle, METH_VARARGS, NULL},
    {"lowest", lowest, METH_VARARGS, NULL},
    {"extreme_points", extreme_points, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
