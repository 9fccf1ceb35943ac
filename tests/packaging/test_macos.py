"""The packages for macOS. These prove its machine code, fixups and exports, and not that a Mac accepts the files."""

import re
import zipfile

import pytest

import mach_o
from commands import c_tests, run, unpack

# The other test is about glibc's stacks.
C_TESTS = {name: program for name, program in c_tests("linux").items() if program != "thread_data_tests"}


@pytest.fixture(scope="module")
def dylib(package, tmp_path_factory):
    return unpack(package("minnorm-{}-osx-arm64.tar.gz"), tmp_path_factory.mktemp("macos")) / "lib/libminnorm.dylib"


@pytest.fixture(scope="module")
def converted(dylib, tmp_path_factory):
    folder = tmp_path_factory.mktemp("converted")
    assert mach_o.as_elf(dylib, folder / "libminnorm.so.1") == 1
    return folder


@pytest.mark.parametrize("name", C_TESTS)
def test_a_c_test_passes_under_emulation(name, built, converted):
    run("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-E", f"LD_LIBRARY_PATH={converted}",
        built / "arm64" / C_TESTS[name], name, MINNORM_LEVEL="armv8-a")


def test_the_binaries_are_signed_and_need_only_the_system_and_python(dylib, package, tmp_path):
    module = zipfile.ZipFile(package("minnorm-{}-*macosx*.whl")).extract("minnorm/_native.abi3.so", tmp_path)
    for binary in dylib, module:
        commands = run("llvm-objdump-19", "--macho", "--private-headers", binary)
        assert "LC_CODE_SIGNATURE" in commands and "minos 12.0" in commands
        assert re.findall(r"LC_LOAD_DYLIB\n.*\n +name (\S+)", commands) == ["/usr/lib/libSystem.B.dylib"]
    looked_up = re.findall(r"external (\w+) \(dynamically looked up\)", run("llvm-nm-19", "-m", module))
    assert looked_up and [name for name in looked_up if not re.match("__?Py", name)] == []
    assert run("llvm-nm-19", "-g", "--defined-only", "-j", module).split() == ["_PyInit__native"]
