"""The Windows archive and the npm package, under Wine."""

import os
import re
import shutil
from pathlib import Path

import pytest

from commands import BEST_LEVEL, LEVELS, ROOT, VERSION, build_with_cmake, c_tests, from_conda_forge, run, unpack

C_TESTS = c_tests("windows")
MINGW = "x86_64-w64-mingw32-"


@pytest.fixture(scope="module")
def prefix(package, tmp_path_factory):
    return unpack(package("minnorm-{}-win-x64.zip"), tmp_path_factory.mktemp("windows"))


@pytest.fixture(scope="module")
def windows_node(tmp_path_factory):
    if "MINNORM_WINDOWS_NODE" in os.environ:
        return Path(os.environ["MINNORM_WINDOWS_NODE"])
    return from_conda_forge(tmp_path_factory.mktemp("conda") / "node", "win-64", "nodejs=20", "--no-deps") / "node.exe"


@pytest.fixture(scope="module")
def node_checks(package, node_project, tmp_path_factory):
    """The compiled checks, beside the package as npm installs it on Windows."""
    folder = tmp_path_factory.mktemp("windows-node")
    (folder / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--no-audit", "--no-fund", "--ignore-scripts", "--os=win32", "--cpu=x64",
        package("minnorm-{}.tgz"), cwd=folder)
    shutil.copy(Path(__file__).with_name("node_checks.ts"), folder)
    run(node_project / "node_modules/.bin/tsc", "--module", "nodenext", "node_checks.ts", cwd=folder)
    return folder / "node_checks.js"


@pytest.mark.parametrize("name", C_TESTS)
@pytest.mark.parametrize("level", LEVELS)
def test_a_c_test_passes(level, name, built, prefix, wine):
    wine(built / f"windows/{C_TESTS[name]}.exe", name, WINEPATH=prefix / "bin", MINNORM_MAX_LEVEL=level,
         MINNORM_LEVEL=level)


@pytest.mark.parametrize("level", LEVELS)
def test_the_node_checks_pass(level, windows_node, node_checks, wine):
    """Under Wine, Node cannot write to a Linux pipe."""
    wine("cmd", "/c", f"Z:{windows_node} {node_checks.name} <NUL >printed.txt 2>&1".replace("/", "\\"),
         cwd=node_checks.parent, MINNORM_MAX_LEVEL=level)
    assert node_checks.with_name("printed.txt").read_text().split() == [VERSION, level]


def test_a_cmake_project_links_and_installs_it_and_gets_the_best_level(prefix, wine, tmp_path):
    lines = "find_package(MinNorm 1 REQUIRED)\nminnorm_install_runtime()"
    program = build_with_cmake(tmp_path, lines, f"-DCMAKE_PREFIX_PATH={prefix}", "--toolchain",
                               ROOT / "build/modules/Mingw.cmake")
    run("cmake", "--install", "out", "--prefix", "shipped", cwd=tmp_path)
    assert wine(shutil.copy(f"{program}.exe", tmp_path / "shipped/bin")) == f"3 {BEST_LEVEL}"


def test_a_static_link_needs_no_dll_and_gets_the_best_level(prefix, wine, tmp_path):
    program = build_with_cmake(tmp_path, "find_package(MinNorm 1.2 REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}",
                               "--toolchain", ROOT / "build/modules/Mingw.cmake", target="minnorm_static")
    assert wine(f"{program}.exe") == f"3 {BEST_LEVEL}"


@pytest.mark.parametrize("convention", ["/Gd", "/Gv"])
def test_a_program_compiled_and_linked_as_by_msvc_runs(convention, prefix, wine, tmp_path):
    """Microsoft's C library is not here, so the program needs none and answers by its exit code."""
    (tmp_path / "main.c").write_text("""
        #include <minnorm.h>
        int _fltused;
        __declspec(dllimport) void __cdecl ExitProcess(unsigned code);
        static const double points[] = {3, -1, 3, 1};
        static minnorm_points view = {points, 2, 2, 16, 8};
        static minnorm_result result = {sizeof result};
        void __cdecl start(void) {
            ExitProcess(minnorm_min_norm_point(&view, 0, 0, 0, &result) || result.distance != 3);
        }""")
    run("clang", "--driver-mode=cl", "/c", "/W3", "/WX", "/clang:-ffreestanding", f"/I{prefix}/include", "main.c",
        convention, cwd=tmp_path)
    kernel = run(f"{MINGW}gcc", "-print-file-name=libkernel32.a").strip()
    run("lld-link-19", "/nodefaultlib", "/entry:start", "/subsystem:console", "main.obj", prefix / "lib/minnorm.lib",
        kernel, cwd=tmp_path)
    wine(tmp_path / "main.exe", WINEPATH=prefix / "bin")


@pytest.mark.parametrize("header, standard", [("minnorm_simple.h", "c99"), ("minnorm.hpp", "c++17")])
def test_the_headers_use_no_extension_and_survive_the_macros_of_windows(header, standard, prefix, tmp_path):
    """MinGW's C++ library takes away min and max, which windows.h leaves defined under MSVC."""
    texts = "".join(file.read_text() for file in prefix.glob("include/*"))
    assert not re.search(r"__attribute__|__builtin|__asm|__int128", texts)
    is_cpp, library = "+" in standard, run(f"{MINGW}gcc", "-print-file-name=include").strip() + "/c++"
    lines = ["#include <windows.h>", *(re.findall(r"^#include <\w+>", texts, re.M) if is_cpp else []),
             "#undef min", "#undef max", "#define min(a, b) a", "#define max(a, b) a", f"#include <{header}>"]
    (tmp_path / "main").write_text("\n".join(lines) + "\n")
    language = ["-xc++", f"-isystem{library}", f"-isystem{library}/{MINGW[:-1]}"] if is_cpp else ["-xc"]
    run("clang", "--target=x86_64-w64-mingw32", "-fms-extensions", f"-std={standard}", "-fsyntax-only", "-Wall",
        "-Wextra", "-pedantic-errors", "-Werror", f"-I{prefix}/include", *language, tmp_path / "main")


def test_the_dll_needs_only_what_windows_has(prefix):
    needed = re.findall(r"DLL Name: (\S+)", run(f"{MINGW}objdump", "-p", prefix / "bin/minnorm.dll"))
    assert sorted(needed) == ["KERNEL32.dll", "ucrtbase.dll"]
