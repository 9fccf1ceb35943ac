"""Times MinNorm beside its peers, and checks every answer. build/benchmark.sh builds what this needs and runs it."""

import argparse
import warnings

import minnorm
import numpy as np

import collisions
import cones
import extras
import jobs
import primitives
import queries
import report
import scenes
import solvers
import sparse
import supports
import sweep
import timing
import workloads


def parse():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="workload", help=f"any of {', '.join(MEASURES)}")
    parser.add_argument("--daqp", help="path of a DAQP shared library (0.9)")
    parser.add_argument("--opengjk", help="path of an openGJK shared library in double precision")
    parser.add_argument("--collision", nargs=2, action="append", default=[], metavar=("NAME", "PATH"),
                        help="a collision library that is wrapped as collision.hpp describes")
    parser.add_argument("--meshes", help="a JSON object of vertex lists for the robot workload")
    parser.add_argument("--peers", nargs="*", help="only these peers")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=4, help="time spent racing on each workload")
    parser.add_argument("--limit", type=float, default=10, help="seconds after which a peer is stopped")
    parser.add_argument("--chart", help="write a picture of the ratios here")
    parser.add_argument("--series", default="", help="sweep only the series whose titles match this expression")
    parser.add_argument("--sweep", metavar="PICTURE", help="look for cliffs instead, and write a picture here")
    settings = parser.parse_args()
    for name in set(settings.names) - MEASURES.keys():
        parser.error(f"there is no workload {name}")
    return settings


def certified(kind, instances):
    """The true distances, their scales and the mean passes, from results that pass an independent check."""
    results = [solvers.OWN[kind](*parts) for parts in instances]
    passes = np.mean([result.passes for result in results])
    if kind == "project":
        (hull, targets), = instances
        kind, instances, passes = "pair", [(hull, query[None]) for query in targets], passes / len(targets)
        results = [minnorm.closest_pair(*parts) for parts in instances]
    for result, parts in zip(results, instances):
        if kind == "polyhedron":
            (a, b), x, y = parts, result.point, result.multipliers
            dual = b @ y / np.linalg.norm(np.maximum(a.T @ y, 0))
            valid = min((a @ x - b).min(), x.min(), y.min(), dual - np.linalg.norm(x)) > -1e-11
        else:
            valid = minnorm.verify(result, *parts)
        if not valid or result.status != "optimal":
            raise SystemExit(f"wrong answer: {result} {valid}")
    return np.array([it.distance for it in results]), np.array([it.scale for it in results]), passes


def measure(name, settings):
    rng = np.random.default_rng(settings.seed)
    kind, instances = workloads.MAKERS[name](rng, settings.meshes)
    truth, scales, passes = certified(kind, instances)

    def error(distances, own=False):
        worst = np.max(np.abs(np.reshape(distances, (-1, len(truth))) - truth) / scales)
        if own and not worst <= 1e-12:
            raise SystemExit(f"{name}: a timed answer is off by {worst:.1e} of the scale")
        return worst

    entrants = {"MinNorm": lambda: solvers.own(kind, instances)} | {
        peer: prepare for peer, prepare in solvers.peers(kind, instances, settings).items()
        if settings.peers is None or peer in settings.peers}
    trials = {entrant: timing.trial(prepare, settings.limit) for entrant, prepare in entrants.items()}
    quickest = min((it.seconds for peer, it in trials.items() if it and peer != "MinNorm"), default=np.inf)
    variants, yardsticks = extras.variants(name, kind, instances, rng), extras.yardsticks(name, kind, instances)
    best = timing.race({
        **{it: entrants[it]()[0] for it in entrants if trials[it] and trials[it].seconds < max(3 * quickest, 0.5)},
        **{variant: run for variant, ((run, _), _) in variants.items()},
        **{yardstick: run for yardstick, (run, _) in yardsticks.items()},
    }, settings.seconds)
    count = len(instances)
    lines = [
        report.Line(entrant, None, is_peer=True) if trial is None else report.Line(
            entrant, best.get(entrant, trial.seconds) / count, error(trial.distances, entrant == "MinNorm"),
            trial.peak_bytes, passes if entrant == "MinNorm" else None, entrant != "MinNorm")
        for entrant, trial in trials.items()]
    lines += [report.Line(f"MinNorm, {variant}", best[variant] / count / repeats, error(read(run()), True))
              for variant, ((run, read), repeats) in variants.items()]
    lines += [report.Line(yardstick, best[yardstick] / count) for yardstick, (_, count) in yardsticks.items()]
    return {name: lines}


# Each workload's function, which gives the lines of one table or more.
MEASURES = {
    **dict.fromkeys(workloads.MAKERS, measure),
    **dict.fromkeys(supports.SHAPES, supports.measure),
    **dict.fromkeys(queries.MAKERS, queries.measure),
    **dict.fromkeys(jobs.MAKERS, jobs.measure),
    **dict.fromkeys(cones.CONES, cones.measure_cone),
    **dict.fromkeys(cones.TASKS, cones.measure_tasks),
    **dict.fromkeys(sparse.SIZES, sparse.measure),
    **dict.fromkeys(collisions.SHAPES, collisions.measure),
    **dict.fromkeys(primitives.PAIRINGS, primitives.measure),
    **dict.fromkeys(scenes.SIZES, scenes.measure),
}


def main():
    settings = parse()
    print(f"MinNorm {minnorm.__version__}, {minnorm.instruction_level()}\n")
    if settings.sweep:
        sweep.run(settings)
        return
    results = {}
    for name in settings.names or MEASURES:
        for title, lines in MEASURES[name](name, settings).items():
            results[title] = lines
            report.details(title, lines)
    report.summary(results)
    if not settings.names:
        warnings.simplefilter("ignore", minnorm.LimitWarning)
        growth = extras.recursion_growth(np.random.default_rng(settings.seed))
        report.table(["support", "recursive", "max_depth=1", "auto"], [[it or "limit" for it in row] for row in growth])
    if settings.chart:
        report.chart(results, settings.chart)


if __name__ == "__main__":
    main()
