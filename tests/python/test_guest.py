"""The library inside a Python process: signals, threads, fork and limits."""

import concurrent.futures
import multiprocessing
import signal
import subprocess
import sys
import threading
import warnings

import minnorm
import numpy as np
import pytest

from references import cloud

SOLVE = "import minnorm, numpy as np; assert minnorm.min_norm_point([[3, 4]]).distance == 5\n"


def run(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)


def threaded_distances(seed):
    rng = np.random.default_rng(seed)
    points = cloud(rng, 300_000, 8, 6)
    batch = minnorm.project(points[:50], points[50:150], threads=2)
    return [minnorm.min_norm_point(points, threads=2).distance, *batch.distances]


def test_threads_with_small_stacks_solve_at_once():
    before = threading.stack_size(128 << 10)
    try:
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            found = list(pool.map(threaded_distances, [0, 1] * 3))
    finally:
        threading.stack_size(before)
    assert found == [threaded_distances(0), threaded_distances(1)] * 3


def test_a_forked_child_solves_with_threads():
    expected = threaded_distances(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(threaded_distances, [0, 0]).get(300) == [expected] * 2


# The delay is counted in processor time, which a busy machine does not stretch.
@pytest.mark.parametrize("call", [
    "minnorm.min_norm_point(np.eye(60) + rng.random((60, 60)) / 99, method='recursive', max_iterations=10**15)",
    "minnorm.min_norm_point(np.c_[np.ones(4000), rng.random((4000, 1500)) - 0.5])",
    "minnorm.min_norm_point(np.broadcast_to(np.ones(9), (10**11, 9)), threads=2)",
    "minnorm.project(rng.random((5000, 80)), rng.random((100_000, 80)), threads=2)",
    "minnorm.min_norm_polyhedron(a := rng.random((4000, 1500)) - 0.5, a.sum(1))",
])
def test_ctrl_c_stops_a_long_solve_within_a_second(call):
    done = run(SOLVE + f"""
import os, signal, threading, time
rng, sent = np.random.default_rng(0), []
signal.signal(signal.SIGINT, signal.default_int_handler)

def interrupt(start):
    while time.process_time() < start + 0.4:
        time.sleep(0.01)
    sent.append(time.process_time())
    os.kill(os.getpid(), signal.SIGINT)

threading.Thread(target=interrupt, args=[time.process_time()], daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    print(time.process_time() - sent[0])
""" + SOLVE)
    assert done.returncode == 0 and float(done.stdout) < 1, done.stderr


@pytest.mark.parametrize("delay", [0.1, 0.2, 0.3, 0.4])
def test_python_exits_cleanly_while_a_daemon_thread_solves(delay):
    done = run(SOLVE + f"""
import threading, time
endless = np.broadcast_to(np.ones(9), (10**11, 9))
threading.Thread(target=lambda: minnorm.min_norm_point(endless, threads=2), daemon=True).start()

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

kept = SlowExit()
time.sleep({delay})
""")
    assert done.returncode == 0, done.stderr


def test_ctrl_c_works_after_an_import_on_another_thread():
    done = run("""
import signal, threading, numpy as np
importer = threading.Thread(target=__import__, args=["minnorm"])
importer.start()
importer.join()
import minnorm
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.3)
minnorm.min_norm_point(np.broadcast_to(np.ones(9), (10**12, 9)))
""")
    assert "KeyboardInterrupt" in done.stderr


def test_a_broken_pipe_still_ends_the_host():
    before, after = "import os, signal; signal.signal(signal.SIGPIPE, signal.SIG_DFL)\n", "a, b = os.pipe()\n"
    assert run(before + SOLVE + after + "os.close(a); os.write(b, b'x')").returncode == -signal.SIGPIPE


def test_the_hosts_fault_handler_still_runs():
    done = run("import ctypes, faulthandler; faulthandler.enable()\n" + SOLVE + "ctypes.string_at(8)")
    assert done.returncode == -signal.SIGSEGV and "Fatal Python error: Segmentation fault" in done.stderr


def test_the_import_and_a_threaded_solve_leave_no_thread_behind():
    done = run("import os, numpy; before = os.listdir('/proc/self/task')\n" + SOLVE + """
minnorm.project(np.eye(9), np.ones((99, 9)), threads=2)
import time; time.sleep(0.2)
assert os.listdir('/proc/self/task') == before
""")
    assert done.returncode == 0, done.stderr


def test_threads_neither_change_nor_depend_on_the_warning_filters():
    def ask(_):
        for _ in range(300):
            with pytest.raises(ValueError, match="NaN"):
                minnorm.contains([[0, 0], [1, 1]], [[np.nan, 0]])

    before, interval = list(warnings.filters), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            list(pool.map(ask, range(4)))
    finally:
        sys.setswitchinterval(interval)
    assert warnings.filters == before


def test_numpy_sees_no_floating_point_flag():
    cube = np.indices((2, 2, 2)).reshape(3, -1).T.astype(float)
    with np.errstate(all="raise"):
        gaps = np.vectorize(lambda x: minnorm.closest_pair(cube, cube + [x, 0.7, 0.1]).distance)([3.0, 4.0])
    np.testing.assert_allclose(gaps, [2, 3])


def test_one_gigabyte_of_address_space_is_enough_and_a_refusal_is_an_exception():
    """It is counted from what Python holds at its start: a free-threaded one has reserved a gigabyte of its own."""
    done = run("""
import resource
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 2**30, held + 2**30))
""" + SOLVE + """
try:
    minnorm.min_norm_gram(np.broadcast_to(1.0, (10**7, 10**7)))
except MemoryError as error:
    print(error)
""" + SOLVE)
    assert done.returncode == 0 and "the system refused" in done.stdout, done.stderr


def test_solves_and_errors_leak_no_python_object(rng):
    good, bad = cloud(rng, 8, 3), np.full((2, 3), np.nan)

    def solve_all():
        for _ in range(2000):
            warm = minnorm.closest_pair(good, good + 5, pose_p=(np.eye(3), None))
            minnorm.closest_pair(good, good, warm_start=warm)
            minnorm.closest_pairs([good], [[0, 0]])
            with pytest.raises(ValueError):
                minnorm.closest_pair(good, bad)
        return sys.getrefcount(good), sys.getrefcount(bad), sys.getallocatedblocks()

    before, after = solve_all(), solve_all()
    assert after[:2] == before[:2] and after[2] - before[2] < 1000
