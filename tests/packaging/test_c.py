"""The prefix and the archives in a C project, and the C tests on emulated processors."""

import pytest

from commands import BEST_LEVEL, PROGRAM, build_with_cmake, c_tests, run, run_without_dotnet, unpack

C_TESTS = c_tests("linux")


@pytest.fixture(params=["installed", "archive"])
def prefix(request, built, archive):
    return archive if request.param == "archive" else built / "prefix"


def test_find_package(prefix, tmp_path):
    program = build_with_cmake(tmp_path, "find_package(MinNorm 1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert run_without_dotnet(program) == f"3 {BEST_LEVEL}"
    assert len(list(prefix.glob("lib/**/libminnorm.so.1"))) == 3


def test_a_program_can_install_its_own_copy_at_every_level(archive, tmp_path):
    lines = "find_package(MinNorm 1 REQUIRED)\nminnorm_install_runtime(DESTINATION own)"
    program = build_with_cmake(tmp_path, lines, f"-DCMAKE_PREFIX_PATH={archive}", "-DCMAKE_SKIP_RPATH=ON")
    run("cmake", "--install", "out", "--prefix", "shipped", cwd=tmp_path)
    assert run_without_dotnet(program, LD_LIBRARY_PATH=tmp_path / "shipped/own") == f"3 {BEST_LEVEL}"
    assert len(list(tmp_path.glob("shipped/own/**/libminnorm.so.1"))) == 3
    assert (tmp_path / "shipped/share/doc/MinNorm/dotnet/THIRD-PARTY-NOTICES.TXT").exists()


def test_pkg_config(prefix, tmp_path):
    (tmp_path / "main.c").write_text(PROGRAM)
    flags = run("pkg-config", "--cflags", "--libs", "minnorm", PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    run("cc", "main.c", *flags.split(), cwd=tmp_path)
    assert run_without_dotnet(tmp_path / "a.out") == f"3 {BEST_LEVEL}"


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
