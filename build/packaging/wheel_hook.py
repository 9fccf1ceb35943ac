"""The wheel's build step: runs CMake, and bundles the extension module, the library at every level and its notices."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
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
        tree = Path(reused or self._scratch.name).resolve()
        arguments = shlex.split(os.environ.get("CMAKE_ARGS", "")) + ([] if reused else ["-DMINNORM_TESTS=OFF"])
        subprocess.run(["cmake", "-S", self.root, "-B", tree, f"-DMINNORM_PYTHON={_python()}", *arguments], check=True)
        subprocess.run(["cmake", "--build", tree, "--target", "minnorm_python"], check=True)
        binaries = [tree / "_native.abi3.so", *tree.glob("lib/**/libminnorm.so.*")]
        files = [*binaries, *tree.glob("notices/*/*")]
        build_data["force_include"].update({str(file): f"minnorm/{file.relative_to(tree)}" for file in files})
        build_data.update(pure_python=False, tag=f"cp311-abi3-{_platform(binaries)}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _python() -> str:
    """The interpreter behind any virtual environment, so that a reused build tree outlives it."""
    return os.path.realpath(sys.executable)


def _platform(binaries: list[Path]) -> str:
    """The tag names the newest glibc whose symbols the binaries ask for."""
    minor = max(int(found) for file in binaries for found in re.findall(rb"GLIBC_2\.(\d+)", file.read_bytes()))
    return f"manylinux_2_{minor}_{sysconfig.get_platform().split('-')[-1]}"
