/* The verifiers. Each function takes the class of its result first. */
#include "answer.h"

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
    PyObject *kind, *record, *options, *first, *second, *velocity = Py_None;
    double max_time = 0;
    if (!PyArg_ParseTuple(arguments, "OOOOO|Od", &kind, &record, &options, &first, &second, &velocity, &max_time)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_points p = call_points(&self, first);
    minnorm_points q = call_points(&self, second);
    const double *motion = call_data(&self, velocity, NULL);
    minnorm_result claim = read_claim(&self, record, p.dimension);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (call_leave(&self)) {
        velocity == Py_None ? minnorm_verify(&p, second == Py_None ? NULL : &q, &claim, &self.options, &out->result)
                            : minnorm_verify_cast(&p, &q, motion, max_time, &claim, &self.options, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

static PyObject *verify_polyhedron(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *kind, *record, *options, *parts;
    if (!PyArg_ParseTuple(arguments, "OOOO", &kind, &record, &options, &parts)) {
        return NULL;
    }
    call self;
    call_begin(&self, options, 0);
    minnorm_polyhedron set = call_polyhedron(&self, parts);
    minnorm_result claim = read_claim(&self, record, set.a.dimension);
    answer *out = answer_begin(&self, kind, (answer_sizes){0});
    if (call_leave(&self)) {
        minnorm_verify_polyhedron(&set, &claim, &self.options, &out->result);
        call_return(&self);
    }
    return answer_end(&self, out);
}

PyMethodDef claim_methods[] = {
    {"verify", verify, METH_VARARGS, NULL},
    {"verify_polyhedron", verify_polyhedron, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
