"""Every code sample in the README and the docs runs against the packages, and prints the text that follows it."""

import re

import pytest

from commands import ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SAMPLE = re.compile(r"^```(python|c|cpp|csharp|js)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.M | re.S)


@pytest.mark.parametrize("language, code, output", [
    pytest.param(*found.groups(), id=f"{page.stem}-{found[1]}")
    for page in PAGES for found in SAMPLE.finditer(page.read_text())])
def test_a_sample_prints_its_output(language, code, output, request, archive, tmp_path):
    fixture, library = request.getfixturevalue, archive / "lib"
    if language == "python":
        printed = run(fixture("wheel_python"), "-c", code, cwd=tmp_path, MINNORM_LIB=library)
    elif language == "js":
        printed = run("node", "--input-type=module", "-e", code, cwd=fixture("node_project"))
    elif language == "csharp":
        (fixture("dotnet_project") / "Program.cs").write_text(code)
        printed = run("dotnet", "run", "--disable-build-servers", cwd=fixture("dotnet_project"))
    else:
        (tmp_path / f"main.{language}").write_text(code)
        flags = run("pkg-config", "--cflags", "--libs", "minnorm", PKG_CONFIG_PATH=library / "pkgconfig").split()
        run({"c": "cc", "cpp": "c++"}[language], "-Wall", "-Werror", f"main.{language}", *flags, cwd=tmp_path)
        printed = run(tmp_path / "a.out")
    assert printed == output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text()
    links = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    paths = [ROOT / path for path in re.findall(r"`((?:src|build|bindings|tests)/[\w./]+)", text)]
    assert [path for path in links + paths if not path.exists()] == []
