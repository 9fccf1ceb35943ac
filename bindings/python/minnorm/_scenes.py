"""Moving shapes among fixed ones: collisions, clearances, contacts, and the proof of a whole motion."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._inputs import Floats, Indices, integers
from ._options import Options, pack, real_option
from ._outputs import Batch, conclude, outputs, request
from ._poses import Pose, homogeneous_stack, joined, split_poses
from ._prepared import PreparedHull, point_sets
from ._results import Result, SweepResult
from ._status import report

Poses = ArrayLike | Iterable[Any]

# Contacts that the first try has room for.
_USUAL_CONTACTS = 128
_DOUBLE = np.dtype(np.float64)


@outputs()
@dataclasses.dataclass(repr=False, eq=False)
class SceneBatch(Batch):
    """Pairs of a scene's shapes: the nearest of each configuration, or all the contacts of one.

    pairs: the two shapes' numbers, the lesser first; -1 where there is no pair to test.
    distances: their signed distances; negative for an overlap, and infinite where there is no pair.
    lower_bounds, upper_bounds: the true distances lie between them. Those of a clearance hold for the whole scene.
    points_p, points_q: the closest or deepest points of the first and the second shapes, in the world frame.
    directions: unit vectors from the second shapes towards the first.
    point_errors: at least the distance from each points_p - points_q to that pair's true one.
    statuses, codes: how each solve ended, by name and by number.
    passes: reads of the shapes, summed over the solves.
    hints: unused.
    """

    pairs: Indices
    points_p: Floats
    points_q: Floats

    def __len__(self) -> int:
        return self.pairs.size // 2


class Scene:
    """Shapes in two or three dimensions, numbered through moving and then fixed.

    Each moving shape is tested against every other shape, but for the pairs of numbers in ignore. A shape is an array
    of points, a prepared hull or one of minnorm.shapes. The scene keeps its own copies and never changes, and threads
    may share it.

    The queries take one pose for each moving shape, as homogeneous matrices of shape (..., len(moving), 4, 4), or 3 x 3
    in the plane. The other forms that closest_pairs takes are converted.
    """

    __slots__ = ("_buffer", "_parts", "_shape")

    def __init__(
        self, moving: Iterable[ArrayLike], fixed: Iterable[ArrayLike] = (),
        fixed_poses: Iterable[Pose | None] | Pose | None = None, ignore: Iterable[ArrayLike] | ArrayLike = ()
    ) -> None:
        given = _listed(moving, "moving")
        count = len(given)
        if count == 0:
            raise ValueError("moving: is empty; a scene needs a moving shape")
        given += _listed(fixed, "fixed")
        names = [f"moving[{i}]" if i < count else f"fixed[{i - count}]" for i in range(len(given))]
        views = point_sets(given, names)
        dimension = views[0].shape[1]
        for view, name in zip(views, names):
            if view.shape[1] != dimension:
                raise ValueError(f"{name}: has {view.shape[1]} columns where {dimension} are expected")
        poses = split_poses(fixed_poses if len(given) > count else None, "fixed_poses", dimension, len(given) - count)
        ignored = integers(list(map(list, ignore)) if isinstance(ignore, (set, frozenset)) else ignore, "ignore")
        if ignored.size and (ignored.ndim != 2 or ignored.shape[1] != 2):
            raise ValueError(f"ignore: has shape {ignored.shape}; give two shape numbers per row")
        result, self._buffer = _native.prepare_scene(Result, views[:count], views[count:], *poses, ignored)
        result._report({})
        self._shape = count, dimension + 1, dimension + 1
        kept = [it if isinstance(it, PreparedHull) else view.copy() for it, view in zip(given, views)]
        matrices = None if fixed_poses is None else joined(*poses, (len(given) - count,), dimension)
        self._parts = kept[:count], kept[count:], matrices, ignored

    def collides(self, poses: Poses, margin: float = 0.0, **options: Unpack[Options]) -> Any:
        """For each configuration, False if every pair is proved to be further apart than the margin, and else True.

        One configuration gives a bool. A negative margin allows that much overlap.
        """
        query, leading = self._query(poses, "poses", margin)
        flags = np.empty(leading, np.bool_)
        result = _native.scene_collides(Result, query, flags, pack(_checked(options)))
        if result._code:
            result._report(options)
        return flags if leading else bool(flags)

    def clearance(self, poses: Poses, **options: Unpack[Options]) -> SceneBatch:
        """For each configuration, the least signed distance of any pair. The arrays have the poses' leading axes."""
        query, leading = self._query(poses, "poses", 0.0)
        pairs = np.empty((*leading, 2), np.int64)
        asked = request(SceneBatch._BUFFERS, pairs.size // 2, self._shape[1] - 1, 0, _checked(options))
        flat, *rest = _raising(_native.scene_clearance(asked, query, pairs))
        ending: Any = flat if len(leading) == 1 else _Reshaped(flat, leading), *rest
        batch = conclude(SceneBatch, ending, options)
        batch.pairs = pairs
        return batch

    def contacts(self, poses: Poses, margin: float = 0.0, **options: Unpack[Options]) -> SceneBatch:
        """All pairs of one configuration that are not proved to be further apart than the margin, in order."""
        query, leading = self._query(poses, "poses", margin)
        if math.prod(leading) != 1:
            raise ValueError(f"poses: has {math.prod(leading)} configurations, and contacts takes one")
        room, count = 0, _USUAL_CONTACTS
        while count > room:
            room, pairs = count, np.empty((count, 2), np.int64)
            asked = request(SceneBatch._BUFFERS, room, self._shape[1] - 1, 0, _checked(options))
            ending, count = _native.scene_contacts(asked, query, pairs)
        batch = conclude(SceneBatch, _raising(ending), options)
        batch.pairs = pairs[:count]
        return batch

    def sweep(self, path: Poses, margin: float = 0.0, **options: Unpack[Options]) -> SweepResult:
        """The first time along a path of rigid poses at which any pair comes within the margin, or proof of none.

        path has shape (waypoints, len(moving), 4, 4), and time counts waypoints from 0. Between two of them each
        shape's origin moves in a straight line, and the shape turns about it at a constant rate by the shortest
        rotation. max_iterations limits the solves.
        """
        query, leading = self._query(path, "path", margin)
        if len(leading) > 1:
            raise ValueError(f"path: has the leading axes {leading}; give one path, with one axis of waypoints")
        result, pair = _native.scene_sweep(SweepResult, query, self._shape[1] - 1, pack(_checked(options)))
        result._report(options)
        result.pair = pair if result.hit else None
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        """The buffer is no storage format, so a pickle holds the parts and builds it again."""
        return Scene, self._parts

    def __repr__(self) -> str:
        moving, fixed = self._parts[:2]
        return f"Scene({len(moving)} moving and {len(fixed)} fixed shapes in {self._shape[1] - 1} dimensions)"

    def _query(self, poses: Any, name: str, margin: float) -> tuple[tuple[Any, ...], tuple[int, ...]]:
        """What read_query takes, and the axes that count configurations."""
        count, order, _ = self._shape
        is_plain = type(poses) is np.ndarray and poses.shape[-3:] == self._shape and poses.dtype is _DOUBLE
        matrices: NDArray[Any] = poses if is_plain and poses.flags.carray else (
            homogeneous_stack(poses, name, order - 1, count))
        length = margin if type(margin) is float else real_option(margin, "margin")
        return (self._buffer, matrices, matrices.size // (order * order), length), matrices.shape[:-3]


@dataclasses.dataclass
class _Reshaped:
    """A batch's outputs, with some axes in place of the first."""

    flat: _native.Outputs
    leading: tuple[int, ...]

    def array(self, number: int) -> Any:
        array = self.flat.array(number)
        return array.reshape(self.leading + array.shape[1:])[()]


def _listed(shapes: Any, name: str) -> list[Any]:
    if isinstance(shapes, PreparedHull) or (isinstance(shapes, np.ndarray) and shapes.ndim == 2):
        raise TypeError(f"{name}: is one shape; give a list of them")
    return list(shapes)


def _checked(options: Mapping[str, Any]) -> Mapping[str, Any]:
    if options.get("warm_start") is not None:
        raise ValueError("warm_start: does not apply to a scene")
    if options.get("signed") is False:
        raise ValueError("signed: a scene's distances are always signed")
    return options


def _raising(ending: "_native.Ending") -> "_native.Ending":
    """A planner must not read past a bad pose, so a failed item is an error here."""
    if ending[3]:
        report(ending[1], ending[2], {})
    return ending
