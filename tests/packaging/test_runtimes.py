"""The packages for Python, Node and .NET."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest

from commands import BEST_LEVEL, SOLVE, VERSION, environment, run, run_without_dotnet


def test_the_wheel_runs_the_best_level(wheel_python):
    assert run_without_dotnet(wheel_python, "-c", SOLVE).split() == ["3.0", VERSION, BEST_LEVEL]


def test_the_wheels_tag_is_truthful(package, tmp_path):
    wheel = package("minnorm-{}-cp311-abi3-manylinux_2_*_x86_64.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path)
    headers = run("objdump", "-p", *tmp_path.glob("**/*.so*"))
    assert set(re.findall(r"NEEDED +(\w+)", headers)) <= {"libminnorm", "libc", "libm", "ld"}
    assert f"manylinux_2_{max(map(int, re.findall(r'GLIBC_2[.]([0-9]+)', headers)))}_" in wheel.name
    assert (tmp_path / "minnorm/py.typed").exists()


def test_the_sdist_builds(package, tmp_path):
    python = environment(tmp_path, package("minnorm-{}.tar.gz"))
    assert run_without_dotnet(python, "-c", SOLVE).split() == ["3.0", VERSION, "x86-64"]


def test_the_npm_package_is_typed_and_passes_its_tests(node_project):
    shutil.copy(Path(__file__).with_name("node_checks.ts"), node_project)
    run("npx", "tsc", "--strict", "--module", "nodenext", "node_checks.ts", cwd=node_project)
    assert run_without_dotnet("node", "node_checks.js", cwd=node_project).split() == [VERSION, BEST_LEVEL]


def test_the_nuget_package_documents_its_members(package):
    documentation = zipfile.ZipFile(package("MinNorm.{}.nupkg")).read("lib/net10.0/MinNorm.xml").decode()
    assert re.search(r'"P:MinNorm.Solution.LowerBound">\s*<summary>At most', documentation)


@pytest.mark.parametrize("pattern", [
    "minnorm-{}-*.whl", "minnorm-{}.tgz", "minnorm-{}-linux-x64.tar.gz", "minnorm-{}-linux-arm64.tar.gz",
    "minnorm-{}-win-x64.zip"])
def test_every_binary_comes_with_the_notices_of_dotnet(package, pattern, tmp_path):
    shutil.unpack_archive(package(pattern), tmp_path, "zip" if pattern.endswith(("whl", "zip")) else "gztar")
    texts = {file.name: file.read_text() for file in tmp_path.glob("**/dotnet/*")}
    assert ".NET Foundation" in texts["LICENSE.TXT"] and "License notice" in texts["THIRD-PARTY-NOTICES.TXT"]


def test_the_npm_package_says_that_it_needs_glibc(node_project, tmp_path):
    """A Node on musl is played by one that reports no glibc, and a library that does not load."""
    shutil.copytree(node_project / "node_modules", tmp_path / "node_modules")
    (tmp_path / "node_modules/minnorm/native/linux-x64/libminnorm_loader.so").write_text("")
    script = """process.report.getReport = () => ({ header: {} });
                import("minnorm").catch((error) => console.log(error.message))"""
    assert "needs glibc" in run("node", "-e", script, cwd=tmp_path)


@pytest.mark.parametrize("kind", ["PublishTrimmed", "PublishAot"])
def test_the_nuget_package_serves_a_published_application(kind, dotnet_project, tmp_path):
    """Any warning of the trimmer or of the compiler fails the build."""
    shutil.copy(Path(__file__).with_name("Application.cs"), tmp_path)
    run("dotnet", "restore", cwd=dotnet_project)
    (tmp_path / "app.csproj").write_text(f"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><{kind}>true</{kind}>
            <InvariantGlobalization>true</InvariantGlobalization><NuGetAudit>false</NuGetAudit>
            <TreatWarningsAsErrors>true</TreatWarningsAsErrors><TrimmerSingleWarn>false</TrimmerSingleWarn>
            <RestoreFallbackFolders>{dotnet_project}/obj/packages</RestoreFallbackFolders>
          </PropertyGroup>
          <ItemGroup>
            <PackageReference Include="MinNorm" Version="{VERSION}" /><TrimmerRootAssembly Include="MinNorm" />
          </ItemGroup>
        </Project>""")
    run("dotnet", "publish", "-r", "linux-x64", "-o", "out", "--disable-build-servers", cwd=tmp_path)
    assert run_without_dotnet(tmp_path / "out/app").split() == ["2", "0", "5", "NotANumber"]
