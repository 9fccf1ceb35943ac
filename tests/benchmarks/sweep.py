"""Looks for cliffs: grows one size at a time, and lists each jump, each growth beyond the job's, and each lost race."""

import itertools
import re

import numpy as np

import report
import series
import timing

GROWTH = 1.4
# The most that a size may cost over the one before it, for a linear job; and over the one after it.
MOST_RISE, MOST_FALL = 3.5, 2
# By how much the power of the size may exceed the job's, over the largest sizes. Leaving the caches adds about this.
MOST_EXCESS, LARGEST = 0.4, 6
# Memory below this is the allocator's own.
LEAST_BYTES = 2e6


def calls(one, seed, size):
    """The function on a few draws of that size, lest one decide; the baseline on the same; and their number."""
    draws = [one.make(np.random.default_rng([seed, draw]), size) for draw in range(3 if size < one.sizes[1] / 8 else 1)]
    draws = [(it[:-1], it[-1]) if isinstance(it[-1], dict) else (it, {}) for it in draws]

    def runner(function):
        return lambda: [function(*arguments, **keywords) for arguments, keywords in draws]

    applies = one.baseline and one.baseline(*draws[0][0], **draws[0][1]) is not NotImplemented
    return runner(one.function), runner(one.baseline) if applies else None, len(draws)


def measure(one, settings):
    """Rows of a size, MinNorm's time and the baseline's. The sizes take turns, as the solvers do."""
    least, most = one.sizes
    sizes = np.unique(np.int64(np.round(most / GROWTH ** np.arange(np.log(most / least) / np.log(GROWTH))))).tolist()
    entries = {size: calls(one, settings.seed, size) for size in sizes}
    runs = {(size, side): run for size in sizes for side, run in enumerate(entries[size][:2]) if run}
    best = dict.fromkeys(runs, np.inf)
    for _, ((size, side), run) in itertools.product(range(3), runs.items()):
        seconds = timing.best_of(run, settings.seconds / len(runs) / 24)
        best[size, side] = min(best[size, side], seconds / entries[size][2])
    ends = sizes[-LARGEST], sizes[-1]
    peaks = [timing.trial(lambda: (entries[size][0], lambda _: 0), 60).peak_bytes for size in ends]
    return np.array([(size, best[size, 0], best.get((size, 1), np.nan)) for size in sizes]), peaks


def findings(one, rows, peaks):
    sizes, own, baseline = rows.T
    if (lost := baseline < own).any():
        where = f"{sizes[lost].min():.0f} to {sizes[lost].max():.0f}"
        yield where, f"the baseline is up to {(own / baseline)[lost].max():.2f} times as fast"
    for (size, time, _), (larger, later, _) in zip(rows, rows[1:]):
        if later > MOST_RISE * (larger / size) ** max(one.time - 1, 0) * time or time > MOST_FALL * later:
            yield f"{size:.0f} to {larger:.0f}", f"{report.duration(time)} to {report.duration(later)}"
    where, span = f"{sizes[-LARGEST]:.0f} to {sizes[-1]:.0f}", np.log(sizes[-1] / sizes[-LARGEST])
    time = np.polyfit(np.log(sizes[-LARGEST:]), np.log(own[-LARGEST:]), 1)[0]
    memory = np.log(max(peaks[1], LEAST_BYTES) / max(peaks[0], LEAST_BYTES)) / span
    for name, power, needed in ("time", time, one.time), ("memory", memory, one.memory):
        if power > needed + MOST_EXCESS:
            yield where, f"{name} grows as the power {power:.1f}, where the job needs {needed}"


def draw(results, path):
    """One panel for each function. A baseline is dotted, in the colour of its series."""
    from matplotlib.figure import Figure

    names = list(dict.fromkeys(one.function.__name__ for one, _ in results))
    figure = Figure((15, 2.6 * -(-len(names) // 5)), layout="constrained")
    panels = {name: figure.add_subplot(-(-len(names) // 5), 5, 1 + place) for place, name in enumerate(names)}
    for one, rows in results:
        axes = panels[one.function.__name__]
        line, = axes.loglog(rows[:, 0], rows[:, 1], linewidth=1)
        axes.loglog(rows[:, 0], rows[:, 2], ":", color=line.get_color(), linewidth=1)
        axes.set_title(one.function.__name__, fontsize=10)
        axes.tick_params(labelsize=8)
    figure.supxlabel("the size that grows")
    figure.supylabel("seconds")
    figure.savefig(path, dpi=72)


def run(settings):
    results, listed = [], []
    for one in series.every(np.random.default_rng(settings.seed)):
        title = f"{one.function.__name__}: {one.title}"
        if re.search(settings.series, title):
            rows, peaks = measure(one, settings)
            results.append((one, rows))
            listed += [[title, *finding] for finding in findings(one, rows, peaks)]
    print(f"{len(results)} series\n")
    report.table(["Series", "Sizes", "Finding"], listed)
    draw(results, settings.sweep)
