"""The wheel's build step. CMake builds, lays out the binaries and names the platform; see build/modules/Linux.cmake."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeBuild(BuildHookInterface):  # type: ignore[misc]
    """MINNORM_BUILD_DIR names a CMake build tree to reuse, and CMAKE_ARGS adds to the configuration."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("minnorm has no editable install; set MINNORM_BUILD_DIR to make reinstalling quick")
        if not shutil.which("cmake"):
            raise RuntimeError("building minnorm needs CMake, a C and C++ compiler and the .NET 10 SDK on the PATH")
        self._scratch = tempfile.TemporaryDirectory()
        reused = os.environ.get("MINNORM_BUILD_DIR")
        tree, staged = Path(reused or f"{self._scratch.name}/tree").resolve(), Path(self._scratch.name, "staged")
        arguments = shlex.split(os.environ.get("CMAKE_ARGS", "")) + ([] if reused else ["-DMINNORM_TESTS=OFF"])
        _cmake("-S", self.root, "-B", tree, f"-DMINNORM_PYTHON={_python()}", *arguments)
        _cmake("--build", tree, "--target", "minnorm_python")
        _cmake("--install", tree, "--component", "wheel", "--prefix", staged)
        build_data["force_include"][str(staged / "minnorm")] = "minnorm"
        build_data.update(pure_python=False, tag=f"cp311-abi3-{(staged / 'platform.txt').read_text()}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _python() -> str:
    """The interpreter behind any virtual environment, so that a reused build tree outlives it."""
    return os.path.realpath(sys.executable)


def _cmake(*arguments: str | Path) -> None:
    subprocess.run(["cmake", *arguments], check=True)
