#ifndef IMPORTS_H
#define IMPORTS_H

#include <windows.h>

typedef void (*any_function)(void);

/* A directory of the loaded minnorm.dll, by its IMAGE_DIRECTORY_ENTRY number; or NULL if it has none. */
void *library_directory(int entry, size_t *size);

/* Has the library, and nothing else in the process, call another function in place of one that it imports. */
void replace_import(const char *name, any_function replacement);

#endif
