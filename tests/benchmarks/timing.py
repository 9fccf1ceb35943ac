"""Measures time and memory."""

import ctypes
import multiprocessing
import re
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Trial(NamedTuple):
    seconds: float
    distances: np.ndarray
    peak_bytes: int


def once(run):
    start = time.perf_counter()
    found = run()
    return time.perf_counter() - start, found


def best_of(run, budget):
    best, spent = np.inf, 0
    while spent < budget:
        seconds = once(run)[0]
        best, spent = min(best, seconds), spent + seconds
    return best


def race(runs, budget):
    """The best time of each function. They take turns, so that a slow spell of the machine hits all alike."""
    best = dict.fromkeys(runs, np.inf)
    deadline, rounds = time.perf_counter() + budget, 0
    while rounds < 3 or time.perf_counter() < deadline:
        rounds += 1
        for name, run in runs.items():
            best[name] = min(best[name], best_of(run, budget / 30))
    return best


def trial(prepare, limit):
    """One run in a child process, which is ended at the time limit. Returns None in that case."""
    receiver, sender = multiprocessing.Pipe(False)
    child = multiprocessing.get_context("fork").Process(target=lambda: sender.send(_observe(prepare, limit)))
    child.start()
    sender.close()
    found = receiver.recv() if receiver.poll(limit) else None
    child.kill()
    child.join()
    return found


def _memory(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def _observe(prepare, limit):
    run, read = prepare()
    for _ in range(2):
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = _memory("VmRSS")
        seconds, found = once(run)
        outcome = Trial(seconds, np.array(read(found)), max(_memory("VmHWM") - before, 0))
        del found
        if seconds > limit / 4:
            break
    return outcome
