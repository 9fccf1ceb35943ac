"""Each wheel, installed by its own system's pip, and the Python tests that need only NumPy."""

import ast
import email
import re
import shutil
import zipfile

import pytest

from commands import BEST_LEVEL, ROOT, SOLVE, VERSION, from_conda_forge, run, run_without_dotnet

TESTS = ROOT / "tests/python"
TAGS = ["manylinux_2_17_x86_64.manylinux2014_x86_64", "manylinux_2_17_aarch64.manylinux2014_aarch64", "win_amd64",
        "macosx_12_0_arm64"]
# Exact arithmetic and many seeds take minutes under emulation. They run on this system at every level.
SLOW = {"bounded", "cones", "curved", "hard_polyhedra", "kernels", "rays", "targets", "vertices"}
at_both_speeds = pytest.mark.parametrize("slow", [False, True], ids=["quick", "long_seeded"])


def needs_only_numpy(file):
    nodes = ast.walk(ast.parse(file.read_text()))
    modules = {(getattr(node, "module", None) or alias.name).split(".")[0]
               for node in nodes if isinstance(node, (ast.Import, ast.ImportFrom)) for alias in node.names}
    local = [TESTS / f"{name}.py" for name in modules if (TESTS / f"{name}.py").exists()]
    return not modules & {"cvxopt", "pandas", "scipy", "sklearn", "torch"} and all(map(needs_only_numpy, local))


# test_guest.py is about Linux's own signals and limits.
PORTABLE = sorted({file.stem[5:] for file in TESTS.glob("test_*.py") if needs_only_numpy(file)} - {"guest"})


def pytest_on(slow):
    files = [f"tests/python/test_{it}.py" for it in PORTABLE if (it in SLOW) == slow]
    return ["-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", *files]


@pytest.fixture
def wheel(package):
    return lambda tag: package(f"minnorm-{{}}-cp311-abi3-{tag}.whl")


@pytest.mark.parametrize("tag", TAGS)
def test_a_wheel_has_one_binary_and_declares_its_licences(tag, wheel):
    packed, info = zipfile.ZipFile(wheel(tag)), f"minnorm-{VERSION}.dist-info"
    metadata = email.message_from_bytes(packed.read(f"{info}/METADATA"))
    assert (metadata["Metadata-Version"], metadata["License-Expression"], metadata["License"]) == ("2.4", "MIT", None)
    own, *dotnet = (packed.read(f"{info}/licenses/{name}") for name in metadata.get_all("License-File"))
    assert own == (ROOT / "LICENSE").read_bytes() and b".NET Foundation" in dotnet[0] and b"License notice" in dotnet[1]
    others = [name for name in packed.namelist() if not name.startswith(info) and not name.endswith((".py", ".pyi"))]
    assert sorted(others) == [f"minnorm/_native.{'pyd' if tag == 'win_amd64' else 'abi3.so'}", "minnorm/py.typed"]


@pytest.mark.parametrize("tag", TAGS[:2])
def test_a_linux_wheels_tag_is_truthful(tag, wheel, tmp_path):
    module = zipfile.ZipFile(wheel(tag)).extract("minnorm/_native.abi3.so", tmp_path)
    assert set(re.findall(r"NEEDED.*\[(\w+)", run("readelf", "-d", module))) <= {"libc", "libm", "libpthread", "libdl"}
    imports = [it for it in re.findall(r" U (\S+)", run("llvm-nm-19", "-D", module)) if not re.match("_?Py", it)]
    assert imports and [it for it in imports if not re.search(r"@GLIBC_2[.](2[.]5|16|17)$", it)] == []


def test_the_wheel_runs_its_own_copy_at_the_best_level(wheel_python, tmp_path):
    (tmp_path / "libminnorm.so.1").write_text("another release")
    printed = run_without_dotnet(wheel_python, "-c", SOLVE, LD_LIBRARY_PATH=tmp_path)
    assert printed.split() == ["3.0", VERSION, BEST_LEVEL]
    assert run_without_dotnet(wheel_python, "-m", "minnorm").startswith(f"minnorm {VERSION}, {BEST_LEVEL}")


@at_both_speeds
def test_the_x64_wheel_passes(wheel_python, slow):
    assert " passed" in run(wheel_python, *pytest_on(slow), cwd=ROOT)


@pytest.fixture(scope="module")
def arm64_python(package, tmp_path_factory):
    folder = tmp_path_factory.mktemp("arm64") / "python"
    from_conda_forge(folder, "linux-aarch64", "python", "numpy", "pip", "pytest")

    def python(*arguments):
        return run("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", folder / "bin/python", *arguments, cwd=ROOT)

    python("-m", "pip", "install", "--no-index", "--no-compile", package("minnorm-{}-*_aarch64.whl"))
    return python


@at_both_speeds
def test_the_arm64_wheel_passes_under_emulation(arm64_python, slow):
    assert arm64_python("-m", "minnorm").startswith(f"minnorm {VERSION}, armv8-a")
    assert " passed" in arm64_python(*pytest_on(slow))


@at_both_speeds
def test_the_windows_wheel_passes_under_wine(wheel, wine, slow, tmp_path):
    folder = from_conda_forge(tmp_path / "python", "win-64", "python=3.11", "numpy", "pip", "pytest")
    # micromamba puts the packages that suit every system where this one would have them.
    shutil.copytree(folder / "lib/python3.11/site-packages", folder / "Lib/site-packages", dirs_exist_ok=True)
    shutil.rmtree(folder / "lib")

    def python(*arguments):
        """Under Wine, Python cannot write to a Linux pipe."""
        line = f"Z:{folder}/python.exe {' '.join(arguments)} <NUL >Z:{tmp_path}/printed.txt 2>&1".replace("/", "\\")
        try:
            wine("cmd", "/c", line, cwd=ROOT, WINEPATH=folder / "Library/bin", WINEDLLOVERRIDES="ucrtbase=n,b")
        finally:
            print(printed := (tmp_path / "printed.txt").read_text(errors="replace"))
        return printed

    python("-m", "pip", "install", "--no-index", f"Z:{wheel('win_amd64')}")
    assert python("-m", "minnorm").startswith(f"minnorm {VERSION}, {BEST_LEVEL}, on win32")
    assert " passed" in python(*pytest_on(slow))
