"""Runs programs as a user would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LEVELS = subprocess.check_output(["bash", "-c", "source build/common.sh; levels"], cwd=ROOT, text=True).split()
BEST_LEVEL = LEVELS[-1]
ONE_LEVEL = "-DMINNORM_ALL_LEVELS=OFF"
VERSION = (ROOT / "VERSION").read_text().strip()
SOLVE = """
import importlib.metadata, minnorm
assert importlib.metadata.version("minnorm") == minnorm.__version__
print(minnorm.min_norm_point([[3, -1], [3, 1]]).distance, minnorm.__version__, minnorm.instruction_level())
"""
PROGRAM = """
#include <minnorm_simple.h>
#include <stdio.h>
int main(void) {
    const double points[] = {3, -1, 3, 1};
    printf("%g %s", minnorm_nearest(points, 2, 2, NULL).distance, minnorm_instruction_level());
}
"""


def run(*command, cwd="/", **variables):
    """Returns the output. The keywords are environment variables."""
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env={**os.environ, **variables})
    assert done.returncode == 0, f"{command}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    return done.stdout


def run_without_dotnet(program, *arguments, **more):
    return run(shutil.which(program), *arguments, PATH="/nowhere", DOTNET_ROOT="/nowhere", **more)


def copy_project(folder):
    """The sources as a repository of one commit."""
    shutil.copytree(ROOT, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".git", "artifacts"))
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy", cwd=folder)
    return folder


def unpack(archive, folder):
    shutil.unpack_archive(archive, folder)
    return next(folder.iterdir())


def environment(folder, requirement):
    """The interpreter of a new virtual environment with that installed. A build from source is of one level."""
    run(sys.executable, "-m", "venv", "--system-site-packages", folder)
    run(folder / "bin/pip", "install", "--no-index", "--no-cache-dir", requirement, CMAKE_ARGS=ONE_LEVEL)
    return folder / "bin/python"


def from_conda_forge(folder, platform, *packages):
    if not shutil.which("micromamba"):
        pytest.skip(f"{packages[0]} for {platform} needs micromamba")
    run("micromamba", "create", "-y", "-p", folder, "--override-channels", "-c", "conda-forge", "--platform", platform,
        *packages)
    return folder


def build_with_cmake(folder, lines, *arguments, target="minnorm"):
    (folder / "main.c").write_text(PROGRAM)
    (folder / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.21)
        project(User C)
        {lines}
        add_executable(user main.c)
        target_link_libraries(user PRIVATE MinNorm::{target})""")
    run("cmake", "-B", "out", *arguments, cwd=folder)
    run("cmake", "--build", "out", cwd=folder)
    return folder / "out/user"


def c_tests(system):
    """The program of each C test that another machine can run. The packages are built without Eigen."""
    programs = {"loading.c": "loading_tests", "thread_data.c": "thread_data_tests"}
    files = {*ROOT.glob("tests/c/*.c*"), *ROOT.glob(f"tests/c/{system}/*.c")} - {ROOT / "tests/c/matrices.cpp"}
    return {name: programs.get(file.name, "linked_tests") for file in sorted(files)
            for name in re.findall(r"^TEST\((?!native_|long_)(\w+)", file.read_text(), re.M)}
