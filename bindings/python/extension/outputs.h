/* _native.Outputs, the buffers of one batch. An array is made of each when it is first read. */
#ifndef MINNORM_OUTPUTS_H
#define MINNORM_OUTPUTS_H

#include "call.h"

/* Each group has a block of its own, so that keeping the distances does not keep the points. */
typedef enum { NUMBERS, VECTORS, SUPPORTS, GROUPS } output_group;

typedef struct {
    PyObject ob_base;
    minnorm_batch batch;
    minnorm_batch warm;
    minnorm_status status;
    PyObject *blocks[GROUPS];
    char *starts[GROUPS];
} outputs;

bool add_outputs_type(PyObject *module);
/* Begins a call from what _outputs.request gives, with room for that many more buffers. NULL if the call has failed. */
outputs *outputs_begin(call *self, PyObject *request, Py_ssize_t shapes);
/* Ends the call, and returns a _native.Ending or NULL. */
PyObject *outputs_end(call *self, outputs *out);

#endif
