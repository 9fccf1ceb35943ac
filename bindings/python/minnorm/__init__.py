"""The minimum-norm point of a convex hull and the closest pair of two hulls, with bounds that prove them."""

import os

from . import _native, shapes
from ._batches import PairBatch, Projection, closest_pairs, contains, project
from ._casts import RayBatch, cast, cast_rays
from ._cones import project_cone, project_cone_gram
from ._options import Iterate, Options
from ._prepared import PreparedHull, extreme_points, prepare
from ._problems import closest_pair, min_norm_gram, min_norm_oracle, min_norm_point, min_norm_polyhedron
from ._results import (
    CastResult, GramResult, OracleResult, PairResult, PointResult, PolyhedronResult, Result, SweepResult,
)
from ._scenes import Scene, SceneBatch
from ._status import FailedItemWarning, LimitWarning
from ._verify import Verdict, verify, verify_cast, verify_polyhedron

__all__ = [
    "CastResult", "FailedItemWarning", "GramResult", "Iterate", "LimitWarning", "Options", "OracleResult", "PairBatch",
    "PairResult", "PointResult", "PolyhedronResult", "PreparedHull", "Projection", "RayBatch", "Result", "Scene",
    "SceneBatch", "SweepResult", "Verdict", "cast", "cast_rays", "closest_pair", "closest_pairs", "contains",
    "extreme_points", "instruction_level", "min_norm_gram", "min_norm_oracle", "min_norm_point", "min_norm_polyhedron",
    "prepare", "project", "project_cone", "project_cone_gram", "shapes", "verify", "verify_cast", "verify_polyhedron",
]
__version__ = _native.version


def instruction_level() -> str:
    """The instruction level that the library picked when it was loaded, such as "x86-64-v3"."""
    return _native.instruction_level


_native.find_main_thread()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.find_main_thread)

# Pickles name a class by its module, and must outlive any move between the private ones.
for _name in set(__all__) - {"shapes"}:
    globals()[_name].__module__ = __name__
