/* _native.Answer, the base of every result class, and _native.Field, which reads one of its fields. */
#ifndef MINNORM_ANSWER_H
#define MINNORM_ANSWER_H

#include "call.h"

/* The arrays of a pair in three dimensions. */
enum { OWN_WORDS = 28 };

typedef struct {
    PyObject ob_base;
    minnorm_result result;
    /* The rows of each input. */
    int64_t rows[2];
    /* The owner of all the arrays. Short ones lie in own_words instead, until one of them is read. */
    PyObject *block;
    double *start;
    double own_words[OWN_WORDS];
} answer;

typedef struct {
    /* Two are the point and the direction, and four the closest points too. */
    int64_t vectors;
    int64_t dimension;
    int64_t support_p;
    int64_t support_q;
    int64_t multipliers;
} answer_sizes;

extern PyTypeObject *answer_type;

bool add_answer_types(PyObject *module);
/* An object of a class that derives from Answer, with its buffers in place; NULL if the call has failed. */
answer *answer_begin(call *self, PyObject *kind, answer_sizes sizes);
/* The same for one hull, or two. */
answer *answer_begin_hulls(call *self, PyObject *kind, const minnorm_points *p, const minnorm_points *q);
/* Ends the call, and returns the object or NULL. */
PyObject *answer_end(call *self, answer *out);

#endif
