"""The build backend that pip calls. CMake builds the extension and names the wheel's tag, and this packs the files.

It needs no other package, and writes the current core metadata whatever the age of the installed tools.
MINNORM_BUILD_DIR names a CMake build tree to reuse, and CMAKE_ARGS adds to the configuration.
"""

import base64
import hashlib
import io
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
VERSION = (ROOT / "VERSION").read_text().strip()
NAME = f"minnorm-{VERSION}"
SOURCES = [
    "CMakeLists.txt", "Directory.Build.props", "LICENSE", "MinNormNative.sln", "README.md", "VERSION", "global.json",
    "pyproject.toml", ".clang-*", ".csharpierignore", ".editorconfig", ".flake8", "bindings/**/*", "build/*.sh",
    "build/HeaderGenerator/*", "build/modules/**/*", "build/packaging/*", "docs/*", "src/**/*", "tests/**/*",
]


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        staged = _build_extension(Path(scratch))
        tag = (staged / "tag.txt").read_text()
        files = _read(ROOT / "bindings/python", "minnorm/**/*") | _read(staged, "minnorm/*")
        licences = _read(ROOT, "LICENSE") | _read(staged / "licenses", "**/*")
    python, _, platforms = tag.rpartition("-")
    tags = "".join(f"Tag: {python}-{platform}\n" for platform in platforms.split("."))
    info = f"{NAME}.dist-info"
    files |= {f"{info}/licenses/{name}": text for name, text in licences.items()}
    files[f"{info}/METADATA"] = _metadata([f"License-File: {name}" for name in licences])
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: minnorm\nRoot-Is-Purelib: false\n{tags}".encode()
    files[f"{info}/RECORD"] = "".join([*map(_record, files.items()), f"{info}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(Path(wheel_directory, f"{NAME}-{tag}.whl"), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return f"{NAME}-{tag}.whl"


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """A wheel adds the licences of the parts of .NET that it holds."""
    files = _read(ROOT, *SOURCES) | {"PKG-INFO": _metadata(["License-File: LICENSE", "Dynamic: License-File"])}
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as sdist:
        for name, content in files.items():
            entry = tarfile.TarInfo(f"{NAME}/{name}")
            entry.size, entry.mode = len(content), 0o755 if name.endswith(".sh") else 0o644
            entry.mtime = int((ROOT / "VERSION").stat().st_mtime)
            sdist.addfile(entry, io.BytesIO(content))
    return f"{NAME}.tar.gz"


def _build_extension(scratch: Path) -> Path:
    if not shutil.which("cmake"):
        raise RuntimeError("building minnorm needs CMake, a C and C++ compiler and the .NET 10 SDK on the PATH")
    reused = os.environ.get("MINNORM_BUILD_DIR")
    tree = Path(reused or scratch / "tree").resolve()
    arguments = shlex.split(os.environ.get("CMAKE_ARGS", "")) + ([] if reused else ["-DMINNORM_TESTS=OFF"])
    # The interpreter behind any virtual environment, so that a reused build tree outlives it.
    _cmake("-S", ROOT, "-B", tree, f"-DMINNORM_PYTHON={os.path.realpath(sys.executable)}", *arguments)
    _cmake("--build", tree, "--target", "minnorm_python")
    _cmake("--install", tree, "--component", "wheel", "--strip", "--prefix", scratch / "staged")
    return scratch / "staged"


def _cmake(*arguments: str | Path) -> None:
    subprocess.run(["cmake", *arguments], check=True)


def _read(folder: Path, *patterns: str) -> dict[str, bytes]:
    paths = sorted(path.relative_to(folder) for pattern in patterns for path in folder.glob(pattern) if path.is_file())
    return {path.as_posix(): (folder / path).read_bytes() for path in paths
            if not {"__pycache__", "node_modules"} & set(path.parts)}


def _metadata(licence_lines: list[str]) -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.4", f"Name: {project['name']}", f"Version: {VERSION}",
        f"Summary: {project['description']}",
        f"License-Expression: {project['license']}", *licence_lines, f"Requires-Python: {project['requires-python']}",
        *(f"Classifier: {it}" for it in project["classifiers"]),
        *(f"Requires-Dist: {it}" for it in project["dependencies"]), "Description-Content-Type: text/markdown",
    ]
    for extra, requirements in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {it}; extra == "{extra}"' for it in requirements)]
    return "\n".join([*lines, "", ""]).encode() + Path(ROOT, project["readme"]).read_bytes()


def _record(file: tuple[str, bytes]) -> str:
    name, content = file
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


if __name__ == "__main__":
    kind, folder = sys.argv[1:]
    print(build_wheel(folder) if kind == "wheel" else build_sdist(folder))
