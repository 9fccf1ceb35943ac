"""Threads that share inputs and results. Under a free-threaded Python they truly run at once."""

import concurrent.futures
import pickle
import threading

import minnorm
import numpy as np

THREADS = 6


def together(work):
    barrier = threading.Barrier(THREADS)
    with concurrent.futures.ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(lambda _: work(barrier), range(THREADS)))


def test_threads_share_shapes_scenes_and_warm_starts(rng):
    points, hull = rng.normal(3, 1, (60, 5)), minnorm.prepare(rng.standard_normal((300, 3)))
    scene, poses = minnorm.Scene([hull], [minnorm.shapes.cone(1, 2)]), np.tile(np.eye(4), (9, 1, 1, 1))
    poses[..., :3, 3] = rng.normal(0, 4, (9, 1, 3))
    earlier, batch = minnorm.min_norm_point(points), minnorm.project(points, -points, weights=True)

    def solve_all(_):
        return {(minnorm.min_norm_point(points, warm_start=earlier).distance,
                 minnorm.project(points, -points, warm_start=batch).distances.sum(),
                 minnorm.closest_pair(hull, hull, pose_p=poses[0, 0], signed=True).distance,
                 scene.clearance(poses).distances.sum(), scene.sweep(poses).time,
                 minnorm.min_norm_oracle(lambda along: points[(points @ along).argmin()], 5).distance)
                for _ in range(40)}

    assert len(set().union(*together(solve_all), solve_all(None))) == 1


def test_threads_read_and_pickle_fields_that_are_made_on_first_use(rng):
    def solve_all():
        return [solve() for it in sets for solve in (
            lambda: minnorm.closest_pair(it, -it), lambda: minnorm.project(it, -it, weights=True))]

    def read(results):
        return [(getattr(it, "supports", getattr(it, "support_p", None)).tolist(),
                 it.__getstate__().keys() >= {"passes"}, pickle.loads(pickle.dumps(it)).passes) for it in results]

    sets = rng.normal(3, 1, (300, 9, 4))
    shared = solve_all()
    assert together(lambda barrier: (barrier.wait(), read(shared))[1]) == [read(solve_all())] * THREADS
