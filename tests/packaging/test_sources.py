"""Building from a checkout, as part of another project or by pip."""

import shutil

import pytest

from commands import ONE_LEVEL, SOLVE, VERSION, build_with_cmake, copy_project, environment, run, run_without_dotnet


@pytest.mark.parametrize("lines", [
    "add_subdirectory({} minnorm)",
    "include(FetchContent)\nFetchContent_Declare(MinNorm URL {})\nFetchContent_MakeAvailable(MinNorm)",
], ids=["long_add_subdirectory", "FetchContent"])
def test_building_inside_another_project(lines, tmp_path):
    source = copy_project(tmp_path / "source")
    program = build_with_cmake(tmp_path, lines.format(source), ONE_LEVEL)
    shutil.rmtree(source)
    assert run_without_dotnet(program) == "3 x86-64"


def test_configuring_in_the_build_folder_leaves_the_tree_clean(tmp_path):
    run("cmake", "-B", "build", cwd=copy_project(tmp_path))
    assert run("git", "status", "--porcelain", cwd=tmp_path) == ""


@pytest.mark.parametrize("requirement", ["{}", "git+file://{}"], ids=["folder", "long_git"])
def test_pip_builds_a_checkout_and_leaves_it_clean(requirement, tmp_path):
    project = copy_project(tmp_path / "project")
    python = environment(tmp_path / "venv", requirement.format(project))
    assert run("git", "status", "--porcelain", cwd=project) == ""
    shutil.rmtree(project)
    assert run_without_dotnet(python, "-c", SOLVE).split() == ["3.0", VERSION, "x86-64"]
