"""The library never starts .NET's runtime, so no path from an export may need it."""

import os
import re
from pathlib import Path

import pytest

from machine_code import reached_from_exports

SYMBOL_FILES = sorted(Path(os.environ["MINNORM_BUILD_DIR"]).glob("dotnet/*/MinNorm.Native.so.dbg"))
NEEDS_RUNTIME = re.compile(r"^Rhp?(New|Alloc|Assign|Checked|ReversePInvoke|PInvoke)|StaticBase|ClassConstructor")


@pytest.mark.parametrize("symbol_file", SYMBOL_FILES, ids=lambda path: path.parent.name)
def test_no_export_reaches_the_heap_or_a_static_constructor(symbol_file):
    everything, used = reached_from_exports(symbol_file, symbol_file.with_suffix(""))
    assert "platform_run_threads" in used and any(map(NEEDS_RUNTIME.search, everything))
    assert sorted(filter(NEEDS_RUNTIME.search, used)) == []
