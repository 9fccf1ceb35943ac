"""The header, the exported symbols and the struct layouts agree with each other, and with the record in abi.txt."""

import os
import re
import subprocess
from pathlib import Path

import pytest

TREE = Path(os.environ["MINNORM_BUILD_DIR"])
RECORD = Path(__file__).with_name("abi.txt").read_text().splitlines()
FUNCTIONS = set(re.findall(r"^function .*?(minnorm_\w+)\(", "\n".join(RECORD), re.M))


def assertion(line):
    """A line of the record as C11 that compiles only if the header agrees with it."""
    kind, rest = line.split(" ", 1)
    if kind == "function":
        return f"{rest};"
    if kind == "constant":
        return f'_Static_assert({rest.replace("=", "==")}, "");'
    if kind == "struct":
        return '_Static_assert(sizeof({}) == {}, "");'.format(*rest.split())
    struct, offset, declaration = rest.split(" ", 2)
    before, name, after = re.fullmatch(r"(.*?)(\w+)(\)\(.*|\[.*|)", declaration).groups()
    same_type = f"__builtin_types_compatible_p(__typeof__((({struct} *)0)->{name}), {before}{after})"
    return f'_Static_assert(offsetof({struct}, {name}) == {offset} && {same_type}, "");'


def compiles(compiler, source):
    flags = ["-fsyntax-only", "-Wall", "-Wextra", "-pedantic", "-Werror", f"-I{TREE}/include", "-"]
    done = subprocess.run([*compiler.split(), *flags], input=f"#include <minnorm.h>\n{source}", text=True)
    return done.returncode == 0


def test_the_csharp_declarations_match_the_record():
    assert (TREE / "abi.txt").read_text().splitlines() == RECORD


def test_the_header_matches_the_record():
    assert compiles("cc -xc -std=c11", "\n".join(map(assertion, RECORD)))
    assert set(re.findall(r"^\w.*?(minnorm_\w+)\(", (TREE / "include/minnorm.h").read_text(), re.M)) == FUNCTIONS


@pytest.mark.parametrize("line", [
    "constant MINNORM_OPTIMAL = 1", "struct minnorm_points 8", "field minnorm_points 16 int64_t count",
    "field minnorm_points 8 double count", "function int minnorm_version(void)"])
def test_a_disagreement_is_noticed(line):
    assert not compiles("cc -xc -std=c11", assertion(line))


@pytest.mark.parametrize("compiler", ["cc -xc -std=c99", "c++ -xc++ -std=c++17"])
def test_the_header_stands_alone_and_refuses_other_layouts(compiler):
    assert compiles(compiler, "") and not compiles(compiler + " -Ddouble=float", "")


def test_the_libraries_define_the_recorded_functions_and_no_other_name():
    """A program that was linked with an earlier release asks for each function at the version V1.0."""
    shared = subprocess.check_output(["nm", "-D", "--defined-only", TREE / "lib/libminnorm.so"], text=True)
    static = subprocess.check_output(["nm", "-g", "--defined-only", TREE / "lib/libminnorm_static.a"], text=True)
    assert set(re.findall(r" [^A] (\S+)$", shared, re.M)) == {f"{name}@@V1.0" for name in FUNCTIONS}
    assert set(re.findall(r" \w (\S+)$", static, re.M)) == FUNCTIONS
