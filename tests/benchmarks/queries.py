"""Many queries against one hull, from Python and with any preparation included, beside what NumPy and SciPy offer."""

import minnorm
import numpy as np
from scipy.spatial import ConvexHull

import report
import timing


def gaussian(rng, dimension, queries):
    return rng.standard_normal((10_000, dimension)), 1.5 * rng.standard_normal((queries, dimension))


def spectra(rng):
    """Twelve random walks over 200 bands, and noisy mixtures of a few of them."""
    materials = 0.5 + np.cumsum(rng.normal(0, 0.02, (12, 200)), 1)
    return materials, rng.normal(rng.dirichlet([0.3] * 12, 50_000) @ materials, 0.01)


def embeddings(rng):
    """Unit vectors in float32 around 50 centres, whose later coordinates are shorter."""
    centres = rng.standard_normal((50, 256))
    vectors = rng.normal(centres[rng.integers(50, size=50_200)]) * np.arange(1, 257) ** -0.5
    vectors = np.float32(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
    return vectors[200:], vectors[:200]


MAKERS = {
    "contains-2d": lambda rng: gaussian(rng, 2, 100_000),
    "contains-3d": lambda rng: gaussian(rng, 3, 100_000),
    "contains-4d": lambda rng: gaussian(rng, 4, 20_000),
    "unmixing": spectra,
    "embeddings": embeddings,
}


def inside_facets(points, queries):
    normals, offsets = np.hsplit(ConvexHull(points).equations, [-1])
    return np.concatenate([
        (normals @ queries[first:first + 1000].T + offsets).max(0) <= 0 for first in range(0, len(queries), 1000)])


def measure(name, settings):
    points, queries = MAKERS[name](np.random.default_rng(settings.seed))
    if name.startswith("contains"):
        solve, yardstick = minnorm.contains, ("Qhull and a product", inside_facets)
        is_right = np.array_equal(solve(points, queries), inside_facets(points, queries))
    else:
        solve, yardstick = minnorm.project, ("one product", lambda *_: points @ queries.T)
        alone = [minnorm.closest_pair(points, query[None]).distance for query in queries[:50]]
        is_right = np.allclose(solve(points, queries).distances[:50], alone, 1e-12, 0)
    if not is_right:
        raise SystemExit(f"{name}: a timed answer is wrong")
    best = timing.race({
        "MinNorm": lambda: solve(points, queries),
        "MinNorm, 2 threads": lambda: solve(points, queries, threads=2),
        yardstick[0]: lambda: yardstick[1](points, queries),
    }, settings.seconds)
    return {name: [report.Line(solver, time, is_peer=solver.startswith("Qhull")) for solver, time in best.items()]}
