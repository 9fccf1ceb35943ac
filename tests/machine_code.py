"""Follows the calls in a binary from its exports."""

import re
import subprocess

# A failed bounds or overflow check, or a broken stack canary, ends the process with or without a runtime.
FATAL = re.compile(r"Throw|FailFast")


def references(names, code):
    """For each function of those named by address, the functions that it calls or whose address it takes."""
    found, current = {name: set() for name in names.values()}, set()
    for place, target in re.findall(r"^ *(\w+):\t(?:.* (\w+) <)?", code, re.M):
        current = found[names[int(place, 16)]] if int(place, 16) in names else current
        if target and int(target, 16) in names:
            current.add(names[int(target, 16)])
    return found


def reached_from_exports(symbol_file, binary, tools=""):
    """All functions of the binary, and those that an export can reach. The tools' names have that prefix."""
    listing = subprocess.check_output([f"{tools}nm", "-n", symbol_file], text=True)
    names = {int(address, 16): name for address, name in re.findall(r"^(\w+) [tTwW] ([^.]\S*)", listing, re.M)}
    code = subprocess.check_output([f"{tools}objdump", "-d", "--no-show-raw-insn", binary], text=True)
    graph = references(names, code)
    waiting = [names[int(address, 16)] for address in re.findall(r"^(\w+) T (?:level\d_)?minnorm_", listing, re.M)]
    seen = set(waiting)
    while waiting:
        new = {name for name in graph[waiting.pop()] - seen if not FATAL.search(name)}
        seen |= new
        waiting += new
    return set(graph), seen
