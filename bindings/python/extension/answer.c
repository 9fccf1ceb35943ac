#include "answer.h"

#include "fields.h"

#include <stddef.h>

PyTypeObject *answer_type;

// NOLINTNEXTLINE(bugprone-sizeof-expression): the size of every field is listed, of pointers too.
static const field RESULT_FIELDS[] = {MINNORM_RESULT_FIELDS(FIELD){NULL, 0, 0, KIND_BYTES}};

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

static minnorm_support take_support(double **next, int64_t room) {
    minnorm_support support = minnorm_support_in((int64_t *)*next, *next + room, room);
    *next += 2 * room;
    return support;
}

answer *answer_begin(call *self, PyObject *kind, answer_sizes sizes) {
    if (!self->failed && !(PyType_Check(kind) && PyType_IsSubtype((PyTypeObject *)kind, answer_type))) {
        PyErr_SetString(PyExc_TypeError, "the kind of a result must derive from Answer");
        self->failed = true;
    }
    answer *out = self->failed ? NULL : (answer *)PyType_GenericAlloc((PyTypeObject *)kind, 0);
    self->failed = out == NULL;
    if (self->failed) {
        return NULL;
    }
    int64_t words = sizes.vectors * sizes.dimension + 2 * (sizes.support_p + sizes.support_q + sizes.multipliers);
    out->start = words <= OWN_WORDS ? out->own_words : call_block(self, words, &out->block);
    if (self->failed) {
        return out;
    }
    minnorm_result *result = &out->result;
    double *next = out->start;
    double **vectors[] = {&result->point, &result->direction, &result->point_p, &result->point_q};
    for (int64_t i = 0; i < sizes.vectors; i++, next += sizes.dimension) {
        *vectors[i] = next;
    }
    result->size = sizeof *result;
    result->vector_capacity = sizes.dimension;
    result->support_p = take_support(&next, sizes.support_p);
    result->support_q = take_support(&next, sizes.support_q);
    result->multiplier_capacity = sizes.multipliers;
    result->multipliers = sizes.multipliers > 0 ? next : NULL;
    result->multiplier_remainders = sizes.multipliers > 0 ? next + sizes.multipliers : NULL;
    return out;
}

answer *answer_begin_hulls(call *self, PyObject *kind, const minnorm_points *p, const minnorm_points *q) {
    int64_t count_q = q == NULL ? 0 : q->count;
    answer *out = answer_begin(self, kind,
        (answer_sizes){.vectors = q == NULL ? 2 : 4,
            .dimension = p->dimension,
            .support_p = least(p->count, p->dimension + 1),
            .support_q = least(count_q, p->dimension + 1)});
    if (out != NULL) {
        out->rows[0] = p->count;
        out->rows[1] = count_q;
    }
    return out;
}

PyObject *answer_end(call *self, answer *out) {
    if (call_end(self)) {
        return (PyObject *)out;
    }
    Py_XDECREF((PyObject *)out);
    return NULL;
}

static PyObject *get_block(PyObject *object, void *unused) {
    (void)unused;
    answer *self = (answer *)object;
    return self->block != NULL ? Py_NewRef(self->block)
                               : PyByteArray_FromStringAndSize((const char *)self->own_words, sizeof self->own_words);
}

static PyObject *get_rows(PyObject *object, void *unused) {
    (void)unused;
    const answer *self = (answer *)object;
    return Py_BuildValue("LL", (long long)self->rows[0], (long long)self->rows[1]);
}

static void free_answer(PyObject *object) {
    Py_XDECREF(((answer *)object)->block);
    free_object(object);
}

/* A descriptor that an instance's own dictionary overrides, as it does after unpickling. */
typedef struct {
    PyObject ob_base;
    const field *entry;
} descriptor;

static int name_descriptor(PyObject *object, PyObject *arguments, PyObject *keywords) {
    (void)keywords;
    PyObject *name = NULL;
    descriptor *self = (descriptor *)object;
    self->entry = PyArg_ParseTuple(arguments, "U", &name) ? find_field(RESULT_FIELDS, name) : NULL;
    return self->entry == NULL ? -1 : 0;
}

static PyObject *get_field(PyObject *object, PyObject *instance, PyObject *owner) {
    (void)owner;
    const field *entry = ((descriptor *)object)->entry;
    if (instance == NULL || entry == NULL || !PyObject_TypeCheck(instance, answer_type)) {
        return Py_NewRef(object);
    }
    return read_field(entry, &((answer *)instance)->result, ((answer *)instance)->start);
}

bool add_answer_types(PyObject *module) {
    static PyGetSetDef getters[] = {
        {.name = "_block", .get = get_block}, {.name = "_rows", .get = get_rows}, {.name = NULL}};
    PyType_Slot answer_slots[] = {{Py_tp_dealloc, (void *)free_answer}, {Py_tp_getset, getters}, {0, NULL}};
    PyType_Slot field_slots[] = {
        {Py_tp_init, (void *)name_descriptor}, {Py_tp_descr_get, (void *)get_field}, {0, NULL}};
    answer_type = add_type(module, "minnorm._native.Answer", sizeof(answer), answer_slots);
    return answer_type != NULL && add_type(module, "minnorm._native.Field", sizeof(descriptor), field_slots) != NULL;
}
