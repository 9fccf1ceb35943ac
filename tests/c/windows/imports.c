#include "imports.h"

#include "harness.h"

#include <string.h>

static char *library(void) { return (char *)GetModuleHandleA("minnorm.dll"); }

void *library_directory(int entry, size_t *size) {
    const IMAGE_NT_HEADERS *headers = (IMAGE_NT_HEADERS *)(library() + ((IMAGE_DOS_HEADER *)library())->e_lfanew);
    IMAGE_DATA_DIRECTORY directory = headers->OptionalHeader.DataDirectory[entry];
    *size = directory.Size;
    return directory.Size > 0 ? library() + directory.VirtualAddress : NULL;
}

void replace_import(const char *name, any_function replacement) {
    size_t size = 0;
    int replaced = 0;
    for (IMAGE_IMPORT_DESCRIPTOR *from = library_directory(IMAGE_DIRECTORY_ENTRY_IMPORT, &size); from->Name; from++) {
        const ULONGLONG *names = (ULONGLONG *)(library() + from->OriginalFirstThunk);
        any_function *slots = (any_function *)(library() + from->FirstThunk);
        for (int i = 0; names[i] != 0; i++) {
            if (strcmp((char *)((IMAGE_IMPORT_BY_NAME *)(library() + names[i]))->Name, name) == 0) {
                DWORD before = 0;
                CHECK(VirtualProtect(&slots[i], sizeof *slots, PAGE_READWRITE, &before));
                slots[i] = replacement;
                replaced++;
            }
        }
    }
    CHECK(replaced == 1);
}
