"""Looks for cliffs: grows one size by a quarter at a time, and lists every jump and every win of a baseline."""

import minnorm
import numpy as np
from scipy.optimize import nnls

import queries
import report
import supports
import timing

GROWTH = 1.25
# The most that a size may cost over the one before it, and over the one after it.
MOST_RISE, MOST_FALL = 2.5, 1.5
KINDS = {
    "near": lambda rng, shape: rng.normal(0.03, 1, shape),
    "far": lambda rng, shape: rng.normal(1, 1, shape),
    "float32": lambda rng, shape: rng.normal(0.3, 1, shape).astype(np.float32),
}


def by_least_squares(points):
    return nnls(np.vstack([points.T, np.ones(len(points))]), np.r_[np.zeros(points.shape[1]), 1], 100_000)


def clouds(make, seed, count, dimension, grows):
    """Sets that each extend those of a smaller size. Small ones come several at a time, lest one draw decide."""
    generators = [np.random.default_rng([seed, i]) for i in range(np.clip(200_000 // (count * dimension), 1, 8))]
    if grows == "points":
        return [make(rng, (count, dimension)) for rng in generators]
    return [np.ascontiguousarray(make(rng, (dimension, count)).T) for rng in generators]


def one_hull(sets):
    """MinNorm, the baseline that suits the shape, and the number of solves in a run."""
    count, dimension = sets[0].shape
    solve = (lambda points: supports.by_pivoting(np.asarray(points, float))) if count <= dimension else by_least_squares
    baseline = (lambda: list(map(solve, sets))) if count <= dimension or dimension <= 100 else None
    return lambda: list(map(minnorm.min_norm_point, sets)), baseline, len(sets)


def membership(points, targets):
    baseline = (lambda: queries.inside_facets(points, targets)) if points.shape[1] <= 4 else None
    return lambda: minnorm.contains(points, targets), baseline, 1


def series(rng):
    """Each has a title, a range of sizes, and the runs of a size. The fixed sizes come from the seed."""
    def near(size):
        return int(size * rng.uniform(0.8, 1.25))

    seed = rng.integers(1 << 30)
    for kind, make in KINDS.items():
        for dimension, most in ((3, 300_000), (near(30), 100_000), (near(500), 4000), (near(10_000), 600)):
            yield (f"{kind}: points in {dimension}D", 4, most,
                   lambda size, make=make, dimension=dimension: one_hull(
                       clouds(make, seed, size, dimension, "points")))
        for count, most in ((near(12), 300_000), (near(300), 10_000)):
            yield (f"{kind}: dimensions of {count} points", 2, most,
                   lambda size, make=make, count=count: one_hull(clouds(make, seed, count, size, "dimensions")))
    for count, dimension, most in ((near(3000), 3, 30_000), (near(3000), 32, 300), (near(20), 100, 3000)):
        hull, targets = rng.standard_normal((count, dimension)), 1.5 * rng.standard_normal((most, dimension))
        yield (f"projections onto {count} × {dimension}", 4, most,
               lambda size, hull=hull, targets=targets: (lambda: minnorm.project(hull, targets[:size]), None, 1))
        yield (f"membership in {count} × {dimension}", 4, most,
               lambda size, hull=hull, targets=targets: membership(hull, targets[:size]))


def measure(rng, least, most, runs_of, seconds):
    """Rows of a size, MinNorm's time and the baseline's. The sizes of a series take turns, as the solvers do."""
    start = least * rng.uniform(1, GROWTH)
    sizes = np.unique(np.int64(start * GROWTH ** np.arange(np.log(most / start) / np.log(GROWTH))))
    entries = {size: runs_of(size) for size in sizes}
    runs = {(size, side): run for size in sizes for side, run in enumerate(entries[size][:2]) if run}
    best = dict.fromkeys(runs, np.inf)
    for _ in range(5):
        for (size, side), run in runs.items():
            best[size, side] = min(best[size, side], timing.best_of(run, seconds / len(runs) / 5) / entries[size][2])
    return np.array([(size, best[size, 0], best.get((size, 1), np.nan)) for size in sizes])


def findings(title, rows):
    for size, own, baseline in rows:
        if baseline < own:
            yield [title, f"{size:.0f}", f"the baseline is {own / baseline:.2f} times as fast"]
    for (size, own, _), (larger, later, _) in zip(rows, rows[1:]):
        if later > MOST_RISE * own or own > MOST_FALL * later:
            yield [title, f"{size:.0f} to {larger:.0f}", f"{report.duration(own)} to {report.duration(later)}"]


def draw(results, path):
    from matplotlib.figure import Figure

    figure = Figure((13, 8), layout="constrained")
    for axes, (title, rows) in zip(figure.subplots(4, 6).flat, results.items()):
        axes.loglog(rows[:, 0], rows[:, 1], label="MinNorm")
        axes.loglog(rows[:, 0], rows[:, 2], color="0.6", label="baseline")
        axes.set_title(title, fontsize=8)
        axes.tick_params(labelsize=7)
    figure.axes[0].legend(fontsize=7)
    figure.supylabel("seconds")
    figure.savefig(path, dpi=80)


def run(settings):
    rng = np.random.default_rng(settings.seed)
    results = {title: measure(rng, *rest, settings.seconds / 4) for title, *rest in series(rng)}
    report.table(["Series", "Size", "Finding"], [it for title, rows in results.items() for it in findings(title, rows)])
    draw(results, settings.sweep)
