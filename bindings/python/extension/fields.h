/* Reads the fields of the library's structs by name. Their lists are generated, as the header is. */
#ifndef MINNORM_FIELDS_H
#define MINNORM_FIELDS_H

#include <Python.h>
#include <minnorm.h>
#include <minnorm_fields.h>

typedef enum { KIND_DOUBLE, KIND_INT32, KIND_INT64, KIND_POINTER, KIND_TEXT, KIND_BYTES } field_kind;

typedef struct {
    const char *name;
    size_t offset;
    size_t size;
    field_kind kind;
} field;

#define FIELD(type, name, kind) {#name, offsetof(type, name), sizeof(((type *)NULL)->name), KIND_##kind},

/* The entry of a list that ends with a NULL name, or NULL with an exception. */
const field *find_field(const field *list, PyObject *name);
/* A pointer reads as its distance in bytes from the start. */
PyObject *read_field(const field *entry, const void *record, const void *start);

#endif
