"""The timing loops in C++, and DAQP through ctypes."""

import ctypes
import os
from ctypes import c_double, c_int, c_int64, c_void_p

import numpy as np

LOOPS = ctypes.CDLL(os.environ["MINNORM_TIMING"])


def address(array):
    return c_void_p(array.ctypes.data)


def _sets(pairs):
    assert all(part.flags.c_contiguous for parts in pairs for part in parts)
    return np.array([(part.ctypes.data, *part.shape) for parts in pairs for part in parts], np.int64)


def job(maker, instances, *arguments, earlier=None):
    """A function that solves all instances in C, and returns their distances and passes."""
    make, sets, before = getattr(LOOPS, maker), _sets(instances), _sets(earlier or [])
    make.restype = c_void_p
    handle = c_void_p(make(address(sets), c_int64(len(instances)), *arguments, address(before) if earlier else None))
    distances = np.empty(len(instances))
    target = address(distances)
    return lambda keep=instances: (distances, LOOPS.job_run(handle, target))


def read_once(array):
    LOOPS.read_once(address(array), c_int64(array.nbytes // 8))


class _Problem(ctypes.Structure):
    _fields_ = [("sizes", c_int * 3), ("arrays", c_void_p * 7), ("unused", c_int64 * 4)]


class _Answer(ctypes.Structure):
    _fields_ = [("arrays", c_void_p * 2), ("values", c_double * 2), ("flag", c_int), ("unused", c_int64 * 8)]


class Daqp:
    """The shortest x with rows @ x >= sides, set up outside the timing. Extra leading sides bound x itself."""

    def __init__(self, path, systems):
        library = ctypes.CDLL(path)
        self._solve = library.daqp_quadprog
        self._settings = (c_double * 32)()
        library.daqp_default_settings(self._settings)
        self._settings[0] = 1e-11
        self._parts = [self._prepare(*system) for system in systems]
        self._calls = np.array(
            [[ctypes.addressof(it) for it in (part[0], part[1], self._settings)] for part in self._parts], np.int64)
        self._arguments = self._solve, address(self._calls), c_int64(len(systems))

    @staticmethod
    def _prepare(rows, sides):
        point, multipliers, upper = np.empty(rows.shape[1]), np.empty(len(sides)), np.full(len(sides), 1e30)
        problem = _Problem(
            (rows.shape[1], len(sides), len(sides) - len(rows)),
            (None, None, rows.ctypes.data, upper.ctypes.data, sides.ctypes.data),
        )
        return _Answer((point.ctypes.data, multipliers.ctypes.data)), problem, point, multipliers, rows, sides, upper

    def solve(self):
        LOOPS.call_each(*self._arguments)

    def norms(self, columns=None):
        """Infinite for a system with no solution."""
        return np.array([np.linalg.norm(part[2][:columns]) if part[0].flag > 0 else np.inf for part in self._parts])


def daqp_non_negative(path, gram, products):
    """For each row of products, the w >= 0 that minimises w @ gram @ w / 2 - row @ w. The factorisation is shared."""
    library, size, terms = ctypes.CDLL(path), len(gram), -products
    linear, point, multipliers, lower = np.zeros((4, size))
    upper, points, workspace = np.full(size, 1e30), np.empty_like(terms), (c_int64 * 512)()
    problem = _Problem((size, size, size), (gram.ctypes.data, linear.ctypes.data, None, upper.ctypes.data,
                                            lower.ctypes.data))
    answer = _Answer((point.ctypes.data, multipliers.ctypes.data))
    if library.setup_daqp(ctypes.byref(problem), workspace, None) < 0:
        return np.full_like(terms, np.nan)
    functions = (library.daqp_update_ldp, library.daqp_solve, library.reset_daqp_workspace,
                 library.daqp_deactivate_constraints)
    loop = np.array([*(ctypes.cast(it, c_void_p).value for it in functions),
                     *map(ctypes.addressof, (workspace, problem, answer)), linear.ctypes.data, point.ctypes.data])
    LOOPS.daqp_each(address(loop), address(terms), c_int64(len(terms)), c_int64(size), address(points))
    library.free_daqp_workspace(workspace)
    library.free_daqp_ldp(workspace)
    return points
