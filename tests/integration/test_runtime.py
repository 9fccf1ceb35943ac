"""The library never starts .NET's runtime, so no path from an export may need it."""

import os
import re
import subprocess
from pathlib import Path

import pytest

SYMBOL_FILES = sorted(Path(os.environ["MINNORM_BUILD_DIR"]).glob("dotnet/*/MinNorm.Native.so.dbg"))
# A failed bounds or overflow check ends the process with or without a runtime.
FATAL = re.compile(r"Throw|FailFast")
NEEDS_RUNTIME = re.compile(r"^Rhp?(New|Alloc|Assign|Checked|ReversePInvoke|PInvoke)|StaticBase|ClassConstructor")


def references(symbol_file):
    """For each function, the functions that it calls or whose address it takes."""
    listing = subprocess.check_output(["nm", "-n", symbol_file], text=True)
    names = {int(address, 16): name for address, name in re.findall(r"^(\w+) [tTwW] (\S+)", listing, re.M)}
    code = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", symbol_file.with_suffix("")], text=True)
    found, current = {name: set() for name in names.values()}, set()
    for place, target in re.findall(r"^ *(\w+):\t(?:.* (\w+) <)?", code, re.M):
        current = found[names[int(place, 16)]] if int(place, 16) in names else current
        if target and int(target, 16) in names:
            current.add(names[int(target, 16)])
    exports = re.findall(r"^(\w+) T minnorm_", listing, re.M)
    return found, {names[int(address, 16)] for address in exports}


def reachable(graph, roots):
    seen, waiting = set(roots), list(roots)
    while waiting:
        new = {name for name in graph[waiting.pop()] - seen if not FATAL.search(name)}
        seen |= new
        waiting += new
    return seen


@pytest.mark.parametrize("symbol_file", SYMBOL_FILES, ids=lambda path: path.parent.name)
def test_no_export_reaches_the_heap_or_a_static_constructor(symbol_file):
    graph, exports = references(symbol_file)
    used = reachable(graph, exports)
    assert "platform_run_threads" in used and any(map(NEEDS_RUNTIME.search, graph))
    assert sorted(filter(NEEDS_RUNTIME.search, used)) == []
