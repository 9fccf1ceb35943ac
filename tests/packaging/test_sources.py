"""Building from a checkout, as part of another project or by pip."""

import shutil

import pytest

from commands import (
    ONE_LEVEL, SOLVE, VERSION, build_with_cmake, copy_project, environment, from_conda_forge, run, run_without_dotnet,
)


@pytest.mark.parametrize("lines", [
    "add_subdirectory({} minnorm)",
    "include(FetchContent)\nFetchContent_Declare(MinNorm URL {})\nFetchContent_MakeAvailable(MinNorm)",
], ids=["long_add_subdirectory", "FetchContent"])
def test_building_inside_another_project(lines, tmp_path):
    source = copy_project(tmp_path / "source")
    lines = lines.format(source) + "\nminnorm_install_runtime(DESTINATION own)"
    build_with_cmake(tmp_path, lines, ONE_LEVEL, "-GNinja Multi-Config")
    run("cmake", "--install", "out", "--config", "Debug", "--prefix", "shipped", cwd=tmp_path)
    shutil.rmtree(source)
    program = tmp_path / "out/Debug/user"
    assert (tmp_path / "shipped/lib/libminnorm_loader.so").exists()
    assert (tmp_path / "shipped/own/libminnorm.so.1").exists()
    assert run_without_dotnet(program) == "3 x86-64"


def test_configuring_in_the_build_folder_leaves_the_tree_clean(tmp_path):
    run("cmake", "-B", "build", cwd=copy_project(tmp_path))
    assert run("git", "status", "--porcelain", cwd=tmp_path) == ""


@pytest.mark.parametrize("requirement", ["{}", "git+file://{}"], ids=["long_folder", "long_git"])
def test_pip_builds_a_checkout_and_leaves_it_clean(requirement, tmp_path):
    project = copy_project(tmp_path / "project")
    python = environment(tmp_path / "venv", requirement.format(project))
    assert run("git", "status", "--porcelain", cwd=project) == ""
    shutil.rmtree(project)
    assert run_without_dotnet(python, "-c", SOLVE).split() == ["3.0", VERSION, "x86-64"]
    assert "Tag: cp311-abi3-linux_x86_64\n" in next(tmp_path.glob("venv/lib/*/*/minnorm-*/WHEEL")).read_text()


def test_a_free_threaded_python_builds_the_sdist_with_a_local_tag_and_keeps_the_gil_off(tmp_path):
    folder = from_conda_forge(tmp_path / "python", "linux-64", "python-freethreading", "numpy", "pip", "pytest")
    python, project = folder / "bin/python", copy_project(tmp_path / "project")
    sdist = tmp_path / run(python, "build/packaging/backend.py", "sdist", tmp_path, cwd=project).strip()
    run(python, "-m", "pip", "install", "--no-index", "--no-cache-dir", sdist, CMAKE_ARGS=ONE_LEVEL)
    assert run_without_dotnet(python, "-c", SOLVE).split() == ["3.0", VERSION, "x86-64"]
    assert "t-linux_x86_64\n" in next(folder.glob("lib/*/*/minnorm-*/WHEEL")).read_text()
    assert run(python, "-c", "import minnorm, sys; print(sys._is_gil_enabled())") == "False\n"
    files = [f"tests/python/test_{it}.py" for it in ("guest", "options", "races")]
    run(python, "-m", "pytest", "-q", "--tb=short", *files, cwd=project)
