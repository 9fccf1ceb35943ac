/*
 * Arguments that need no conversion, read as the caller gave them. A solve in three dimensions takes less time than
 * Python would take to check them. Each function returns false for anything else, which the Python layer then converts
 * or refuses.
 */
#ifndef MINNORM_PLAIN_H
#define MINNORM_PLAIN_H

#include "call.h"

/* A view, and room for the pose that it points to. */
typedef struct {
    minnorm_points view;
    double rotation[9];
    double translation[3];
} plain_set;

bool intern_plain_names(void);
/* An array of floats or a prepared hull; with no pose, or in up to three dimensions with one of float64 arrays. */
bool read_plain_set(call *self, PyObject *points, PyObject *pose, plain_set *set);
/* Copies an array of float64 with that many numbers. */
bool read_plain_vector(PyObject *array, int64_t length, double *numbers);
/* A dictionary with no more than signed, cutoff, tol, and a warm_start that has a hint. */
bool read_plain_options(call *self, PyObject *options);

#endif
