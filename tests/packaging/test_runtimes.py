"""The packages for Node and .NET."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest

from commands import BEST_LEVEL, VERSION, run, run_without_dotnet


def test_the_npm_package_is_typed_and_passes_its_tests(node_project):
    shutil.copy(Path(__file__).with_name("node_checks.ts"), node_project)
    run("npx", "tsc", "--strict", "--module", "nodenext", "node_checks.ts", cwd=node_project)
    assert run_without_dotnet("node", "node_checks.js", cwd=node_project).split() == [VERSION, BEST_LEVEL]


def test_the_nuget_package_documents_its_members(package):
    documentation = zipfile.ZipFile(package("MinNorm.{}.nupkg")).read("lib/net10.0/MinNorm.xml").decode()
    assert re.search(r'"P:MinNorm.Solution.LowerBound">\s*<summary>At most', documentation)


@pytest.mark.parametrize("pattern", [
    "minnorm-{}.tgz", "minnorm-{}-linux-x64.tar.gz", "minnorm-{}-linux-arm64.tar.gz",
    "minnorm-{}-win-x64.zip",
    "minnorm-{}-osx-arm64.tar.gz"])
def test_every_binary_comes_with_the_notices_of_dotnet(package, pattern, tmp_path):
    shutil.unpack_archive(package(pattern), tmp_path, "zip" if pattern.endswith("zip") else "gztar")
    texts = {file.name: file.read_text() for file in tmp_path.glob("**/dotnet/*")}
    assert ".NET Foundation" in texts["LICENSE.TXT"] and "License notice" in texts["THIRD-PARTY-NOTICES.TXT"]


def test_the_npm_package_has_one_library_for_each_platform(node_project):
    native = node_project / "node_modules/minnorm/native"
    assert sorted(str(file.relative_to(native)) for file in native.glob("*/*")) == [
        "darwin-arm64/libminnorm.1.dylib", "linux-arm64/libminnorm.so.1", "linux-x64/libminnorm.so.1",
        "win32-x64/minnorm.dll"]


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
