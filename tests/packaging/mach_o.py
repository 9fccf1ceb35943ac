"""Lays a dylib out as an ELF library for arm64, as dyld would in memory, so that its machine code can run on Linux."""

import re
import struct

from commands import run

SEGMENT, POINTERS_TO_CONSTRUCTORS = 0x19, 9
# glibc's function of the same name serves each import, but for these. macOS has shorter sets of signals.
ADAPTERS = """
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
void dyld_stub_binder(void) { abort(); }
int macos_sigfillset(uint32_t *set) { *set = UINT32_MAX; return 0; }
int macos_sigdelset(uint32_t *set, int number) { *set &= ~(1u << (number - 1)); return 0; }
int macos_pthread_sigmask(int how, const uint32_t *set, uint32_t *before) {
    static __thread uint32_t mask;
    if (how != 3) abort();
    if (before != NULL) *before = mask;
    mask = *set;
    return 0;
}
"""


def memory_image(dylib):
    """The segments at their addresses, and the places of the pointers to its constructors."""
    data, image, constructors = dylib.read_bytes(), bytearray(), []
    place = 32
    for _ in range(struct.unpack_from("<I", data, 16)[0]):
        command, size = struct.unpack_from("<II", data, place)
        if command == SEGMENT:
            address, length, offset, stored, _, _, sections = struct.unpack_from("<4Q3I", data, place + 24)
            image[len(image):] = bytes(address - len(image)) + data[offset:offset + stored].ljust(length, b"\0")
            for section in range(place + 72, place + 72 + 80 * sections, 80):
                start, extent, *_, flags = struct.unpack_from("<2Q5I", data, section + 32)
                constructors += range(start, start + extent, 8) if flags & 0xff == POINTERS_TO_CONSTRUCTORS else []
        place += size
    return image, constructors


def as_elf(dylib, library):
    def listed(table, pattern):
        return re.findall(pattern, run("llvm-objdump-19", "--macho", table, dylib), re.M)

    def own(place):
        return f"image + {struct.unpack_from('<Q', image, place)[0]}"

    image, constructors = memory_image(dylib)
    pointers = {int(place, 16): own(int(place, 16)) for place in listed("--rebase", r" (0x\w+) +pointer")}
    for table in "--bind", "--lazy-bind":
        for place, name in listed(table, r" (0x\w+) .*libSystem +_?(\w+)$"):
            pointers[int(place, 16)] = f"macos_{name}" if f"macos_{name}(" in ADAPTERS else name
    library.with_name("image").write_bytes(image)

    lines, done = ['.section .image, "awx"', ".balign 16384", "image:"], 0
    for place in sorted(pointers):
        lines += [f'.incbin "image", {done}, {place - done}'] * (place > done) + [f".quad {pointers[place]}"]
        done = place + 8
    lines += [f'.incbin "image", {done}']
    for place, name in listed("--exports-trie", r"^(0x\w+) +_(\w+)"):
        lines += [f".globl {name}", f".type {name}, %function", f"{name}: b image + {place}"]
    lines += [".section .init_array", ".balign 8", *(f".quad {own(place)}" for place in constructors), ""]
    library.with_name("image.s").write_text("\n".join(lines))
    library.with_name("adapters.c").write_text(ADAPTERS)
    library.with_name("names.map").write_text("V1.0 { global: minnorm_*; local: *; };")
    run("aarch64-linux-gnu-gcc", "-shared", "-fPIC", "image.s", "adapters.c", "-o", library,
        "-Wl,--version-script=names.map,-z,defs,-z,nodelete,-z,noexecstack", cwd=library.parent)
    return len(constructors)
