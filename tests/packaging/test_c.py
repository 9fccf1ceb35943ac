"""The prefix and the archives in a C project, and the C tests on emulated processors."""

import ctypes
import re

import pytest

from commands import (
    BEST_LEVEL, PROGRAM, ROOT, build_with_cmake, c_tests, from_conda_forge, run, run_without_dotnet, unpack,
)

C_TESTS = c_tests("linux")


@pytest.fixture(params=["installed", "archive"])
def prefix(request, built, archive):
    return archive if request.param == "archive" else built / "prefix"


def test_find_package(prefix, tmp_path):
    program = build_with_cmake(tmp_path, "find_package(MinNorm 1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert run_without_dotnet(program) == f"3 {BEST_LEVEL}"
    for level, hidden in ("x86-64", "-AVX2,-AVX512F"), (min(BEST_LEVEL, "x86-64-v3"), "-AVX512F"):
        assert run(program, GLIBC_TUNABLES=f"glibc.cpu.hwcaps={hidden}") == run(program, MINNORM_MAX_LEVEL=level)
        assert run(program, MINNORM_MAX_LEVEL=level) == f"3 {level}"


def test_a_program_can_install_its_own_copy_over_that_of_an_earlier_release(archive, tmp_path):
    (tmp_path / "shipped/own/glibc-hwcaps/x86-64-v3").mkdir(parents=True)
    (tmp_path / "shipped/own/glibc-hwcaps/x86-64-v3/libminnorm.so.1").write_text("an earlier release")
    lines = "find_package(MinNorm 1 REQUIRED)\nminnorm_install_runtime(DESTINATION own)"
    program = build_with_cmake(tmp_path, lines, f"-DCMAKE_PREFIX_PATH={archive}", "-DCMAKE_SKIP_RPATH=ON")
    run("cmake", "--install", "out", "--prefix", "shipped", cwd=tmp_path)
    assert run_without_dotnet(program, LD_LIBRARY_PATH=tmp_path / "shipped/own") == f"3 {BEST_LEVEL}"
    assert len(list(tmp_path.glob("shipped/own/**/libminnorm.so.1"))) == 1
    assert (tmp_path / "shipped/share/doc/MinNorm/dotnet/THIRD-PARTY-NOTICES.TXT").exists()


@pytest.mark.parametrize("name, linker", [
    ("minnorm", "bfd"), ("minnorm-static", "bfd"), ("minnorm-static", "gold"), ("minnorm-static", "lld")])
def test_pkg_config(prefix, name, linker, tmp_path):
    (tmp_path / "main.c").write_text(PROGRAM)
    flags = run("pkg-config", "--cflags", "--libs", name, PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    run("cc", "main.c", f"-fuse-ld={linker}", "-B/usr/lib/llvm-19/bin", *flags.split(), cwd=tmp_path)
    assert run_without_dotnet(tmp_path / "a.out") == f"3 {BEST_LEVEL}"
    assert ("libminnorm" in run("ldd", tmp_path / "a.out")) == (name == "minnorm")


def test_a_wholly_static_program_gets_the_best_level(archive, tmp_path):
    lines = "find_package(MinNorm 1.2 REQUIRED)\nadd_link_options(-static)"
    program = build_with_cmake(tmp_path, lines, f"-DCMAKE_PREFIX_PATH={archive}", target="minnorm_static")
    assert run_without_dotnet(program) == f"3 {BEST_LEVEL}"


def test_the_loaders_name_still_opens_the_best_level(prefix):
    level = ctypes.CDLL(prefix / "lib/libminnorm_loader.so").minnorm_instruction_level
    level.restype = ctypes.c_char_p
    assert level().decode() == BEST_LEVEL


@pytest.mark.parametrize("c_library", ["glibc 2.17", "musl"])
def test_the_same_file_passes_the_c_tests_on_another_c_library(c_library, archive, tmp_path):
    program, tested, start = tmp_path / "tests", ["answers.c", "errors.c", "threads.c"], []
    compiler = ["musl-gcc", "-Wl,--allow-shlib-undefined"]
    if c_library != "musl":
        old = from_conda_forge(tmp_path / "old", "linux-64", "sysroot_linux-64=2.17")
        root = old / "x86_64-conda-linux-gnu/sysroot"
        tested += ["memory.c", "floating.c"]
        # That loader leaves stderr null in any position-independent program from this compiler.
        compiler = ["cc", "-no-pie", f"--sysroot={root}", f"-B{root}/usr/lib64", f"-L{root}/usr/lib64",
                    f"-L{root}/lib64", "-ldl"]
        start = [root / "lib64/ld-2.17.so", "--library-path", root / "lib64"]
    run(*compiler, "-O2", "-D_GNU_SOURCE", "-I.", f"-I{archive}/include", *tested, "harness.c", "problems.c",
        "linux/system.c", f"-L{archive}/lib", f"-Wl,-rpath,{archive}/lib", "-lminnorm", "-pthread", "-lm",
        "-o", program, cwd=ROOT / "tests/c")
    names = re.findall(r"^TEST\((\w+)", "".join((ROOT / "tests/c" / it).read_text() for it in tested), re.M)
    assert len(names) > 10
    for name in names:
        run(*start, program, name, MINNORM_LEVEL=BEST_LEVEL)


@pytest.fixture(scope="module", params=["arm64", "x64"])
def emulated(request, built, package, tmp_path_factory):
    """Runs a C test under qemu-user against an archive's library: with NEON, or on a CPU that has no AVX."""
    library = unpack(package(f"minnorm-{{}}-linux-{request.param}.tar.gz"), tmp_path_factory.mktemp("lib")) / "lib"
    level, *emulator = {
        "arm64": ["armv8-a", "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"],
        "x64": ["x86-64", "qemu-x86_64", "-cpu", "Nehalem"],
    }[request.param]

    def run_test(name):
        program = built / request.param / C_TESTS[name]
        run_without_dotnet(*emulator, "-E", f"LD_LIBRARY_PATH={library}", program, name, MINNORM_LEVEL=level)

    return run_test


@pytest.mark.parametrize("name", C_TESTS)
def test_a_c_test_passes_under_emulation(emulated, name):
    emulated(name)
