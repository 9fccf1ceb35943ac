"""Runs programs as a user would."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
BEST_LEVEL = subprocess.check_output(["bash", "-c", "source build/common.sh; levels"], cwd=ROOT, text=True).split()[-1]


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
    with tarfile.open(archive) as opened:
        opened.extractall(folder)
    return next(folder.iterdir())


def environment(folder, requirement, **more):
    """The interpreter of a new virtual environment with that installed."""
    run(sys.executable, "-m", "venv", "--system-site-packages", folder)
    run(folder / "bin/pip", "install", "--no-build-isolation", "--no-index", requirement, **more)
    return folder / "bin/python"
