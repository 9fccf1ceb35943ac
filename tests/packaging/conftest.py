"""The packages are built from a copy of the project, which is gone by the time they are installed."""

import os
import shutil
import subprocess

import pytest

from commands import VERSION, copy_project, environment, run, unpack


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A folder with the packages, a prefix that cmake --install filled and that was then moved, and the C tests."""
    work, kept = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("built")
    copy_project(work)
    run("build/package.sh", cwd=work)
    assert run("git", "status", "--porcelain", cwd=work) == ""
    run("cmake", "--install", work / "artifacts/cmake", "--prefix", work / "prefix")
    shutil.move(work / "prefix", kept)
    shutil.move(work / "artifacts/packages", kept)
    shutil.move(work / "artifacts/cmake/bin", kept / "x64")
    shutil.move(work / "artifacts/cmake-arm64/bin", kept / "arm64")
    shutil.move(work / "artifacts/cmake-windows/bin", kept / "windows")
    (kept / "windows/minnorm.dll").unlink()
    shutil.rmtree(work)
    return kept


@pytest.fixture(scope="session")
def package(built):
    """Finds a package by a name with the version left out."""
    def find(pattern):
        found, = (built / "packages").glob(pattern.format(VERSION))
        return found

    return find


@pytest.fixture(scope="session")
def archive(package, tmp_path_factory):
    return unpack(package("minnorm-{}-linux-x64.tar.gz"), tmp_path_factory.mktemp("archive"))


@pytest.fixture(scope="session")
def wheel_python(package, tmp_path_factory):
    return environment(tmp_path_factory.mktemp("wheel"), package("minnorm-{}-*_x86_64.whl"))


@pytest.fixture(scope="session")
def node_project(package, tmp_path_factory):
    folder = tmp_path_factory.mktemp("node")
    (folder / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--no-audit", "--no-fund", package("minnorm-{}.tgz"), "typescript@7.1.2", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def dotnet_project(package, tmp_path_factory):
    """It restores to a folder of its own, because the user's may hold an earlier build of the same version."""
    folder, nuget = tmp_path_factory.mktemp("dotnet"), package("MinNorm.{}.nupkg")
    (folder / "app.csproj").write_text(f"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><UseAppHost>false</UseAppHost>
            <ImplicitUsings>enable</ImplicitUsings><InvariantGlobalization>true</InvariantGlobalization>
            <RestoreSources>{nuget.parent}</RestoreSources><RestorePackagesPath>obj/packages</RestorePackagesPath>
          </PropertyGroup>
          <ItemGroup><PackageReference Include="MinNorm" Version="*" /></ItemGroup>
        </Project>""")
    return folder


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    """Runs a program in a Windows 10 of its own, whose server lasts until these tests end."""
    settings = dict(WINEPREFIX=tmp_path_factory.mktemp("wine"), WINEDEBUG="-all",
                    WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe,winedbg.exe=")
    # The services that start here outlive the command, and would keep a pipe open.
    for command in ("wineserver --persistent", "wine winecfg -v win10"):
        subprocess.run(command.split(), env=os.environ | settings, check=True, stdout=subprocess.DEVNULL,
                       stderr=subprocess.DEVNULL)
    yield lambda *command, **more: run("wine", *command, **settings | more)
    run("wineserver", "--kill", **settings)
