"""The library holds no .NET runtime. Each build checks that the solver needs none, and a failed check ends at once."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

WITH_SYMBOLS = Path(os.environ["MINNORM_BUILD_DIR"]) / "link/symbols"
CHECK = Path(__file__).parents[2] / "build/modules/link/needs_no_runtime.awk"


@pytest.fixture(scope="module")
def code():
    return subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", WITH_SYMBOLS], text=True)


def passes(code):
    return subprocess.run(["awk", "-f", CHECK], input=code, text=True, capture_output=True).returncode == 0


@pytest.mark.parametrize("needed", [r"\w*RhpNewFast", r"\w*ClassConstructorRunner__EnsureClassConstructorRun"])
def test_the_builds_check_notices_a_call_of_the_runtime(code, needed):
    callee = re.search(f"^\\w+ <({needed})>:", code, re.M)[1]
    spoiled = re.sub(r"^(\w+ <\w*Problems_Scenes_PathSweep__Solve>:)$", rf"\1\n 0: call 0 <{callee}>", code, 1, re.M)
    assert passes(code) and not passes(spoiled) and not passes("")


def test_a_failed_internal_check_aborts_with_a_message(code):
    """No input is known to fail one, so each function that the solver would then call is called by its address."""
    solver = re.findall(r"^\w+ <minnorm__0_MinNorm_\w*[^\n]*\n(?:.+\n)+", code, re.M)
    places = set(re.findall(r"call +(\w+) <\w*(?:Throw|FailFast)\w*>", "".join(solver)))
    known = re.search(r"^(\w+) <minnorm_version(@.*)?>:", code, re.M)[1]
    assert len(places) >= 3
    for place in places:
        done = subprocess.run([sys.executable, "-c", f"""if True:
            import ctypes
            start = ctypes.cast(ctypes.CDLL("{WITH_SYMBOLS}").minnorm_version, ctypes.c_void_p).value - 0x{known}
            ctypes.CFUNCTYPE(None)(start + 0x{place})()"""], capture_output=True, text=True)
        assert (place, done.returncode) == (place, -signal.SIGABRT) and "internal check" in done.stderr
