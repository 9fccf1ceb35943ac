// The problems that have one answer.
import { checked } from "./errors.js";
import * as library from "./library.js";
import { type Options, pack } from "./options.js";
import { numbers, type Pose, type Shape, type View, view } from "./shapes.js";

/** lowerBound <= true distance <= upperBound holds whatever the status. */
export interface Result {
  status: "optimal" | "above_cutoff" | "below_cutoff" | "iteration_limit" | "precision_limit" | "memory_limit";
  distance: number;
  lowerBound: number;
  upperBound: number;
  /** At least the distance from the point to the true one. */
  pointError: number;
  /** The largest point norm. */
  scale: number;
  iterations: number;
  /** The minimum-norm point; for two hulls, pointP - pointQ. */
  point: Float64Array;
  /** The unit vector that proves the lower bound; zero if the sets touch. */
  direction: Float64Array;
  /** Opaque. It speeds up a warm start in up to three dimensions. */
  hint: Uint16Array;
}

export interface PointResult extends Result {
  support: number[];
  weights: Float64Array;
}

export interface PairResult extends Result {
  pointP: Float64Array;
  pointQ: Float64Array;
  supportP: number[];
  weightsP: Float64Array;
  supportQ: number[];
  weightsQ: Float64Array;
  /** The maximum-margin plane is direction . x = offset. */
  offset: number;
}

/** The bounds are for the time, which is infinite for a miss. The direction is the normal at the contact. */
export interface CastResult extends Omit<PairResult, "status" | "distance" | "pointError"> {
  status: "optimal" | "miss" | "iteration_limit" | "precision_limit";
  hit: boolean;
  time: number;
  /** The contact. */
  point: Float64Array;
  /** At least the distance between the shapes at the time. */
  violation: number;
  /** With signed, how far shapes that start in contact overlap. Moving P that far along the direction parts them. */
  depth: number;
}

export interface PointOptions extends Options {
  pose?: Pose | null;
  warmStart?: PointResult | null;
}

export interface PairOptions extends Options {
  poseP?: Pose | null;
  poseQ?: Pose | null;
  warmStart?: PairResult | CastResult | null;
}

export interface CastOptions extends Omit<PairOptions, "cutoff"> {
  maxTime?: number | null;
}

/** The point of the rows' convex hull that is nearest to the origin. */
export function minNormPoint(points: Shape, dimension: number, options: PointOptions = {}): PointResult {
  const { pose, warmStart, ...rest } = options;
  const earlier = warmStart && { ...warmStart, supportP: warmStart.support, weightsP: warmStart.weights };
  const found = solve(library.minNormPoint, [view(points, dimension, "points", pose)], [], rest, earlier);
  const { pointP, pointQ, supportP, weightsP, supportQ, weightsQ, offset, violation, ...common } = found;
  return { ...common, support: supportP, weights: weightsP };
}

/** A closest pair of points of two convex hulls. */
export function closestPair(p: Shape, q: Shape, dimension: number, options: PairOptions = {}): PairResult {
  const { poseP, poseQ, warmStart, ...rest } = options;
  const views = [view(p, dimension, "p", poseP), view(q, dimension, "q", poseQ)];
  const { violation, ...pair } = solve(library.closestPair, views, [], rest, warmStart);
  return pair;
}

/** The least time from 0 to maxTime at which P + time * motion touches Q. With one point in p, it casts a ray. */
export function cast(p: Shape, q: Shape, dimension: number, motion: ArrayLike<number>, options: CastOptions = {}): CastResult {
  const { poseP, poseQ, warmStart, maxTime, ...rest } = options;
  const views = [view(p, dimension, "p", poseP), view(q, dimension, "q", poseQ)];
  const movement = [numbers(motion, dimension, "motion"), maxTime ?? Infinity];
  const { distance, pointError, status, ...common } = solve(library.cast, views, movement, rest, warmStart);
  const depth = common.violation < 0 ? -common.point.reduce((sum, it, j) => sum + it * common.direction[j], 0) : 0;
  return { ...common, status: status as CastResult["status"], hit: status === "optimal", time: distance, depth, point: common.pointQ };
}

type Earlier = Partial<Omit<PairResult, "status">>;

function warmRecord(earlier: Earlier): object {
  const support = (rows: number[] = [], weights?: Float64Array) => ({
    capacity: rows.length,
    count: rows.length,
    indices: BigInt64Array.from(rows, BigInt),
    weights: numbers(weights ?? [], rows.length, "warmStart's weights"),
  });
  return {
    size: library.sizeOf(library.result),
    supportP: support(earlier.supportP, earlier.weightsP),
    supportQ: support(earlier.supportQ, earlier.weightsQ),
    hint: Uint16Array.from(numbers(earlier.hint!, 8, "warmStart's hint")),
  };
}

function solve(
  call: (...values: unknown[]) => number, views: View[], more: unknown[], options: Options, earlier?: Earlier | null,
): PairResult & { violation: number } {
  const dimension = views[0].count > 0 ? views[0].dimension : 0;
  const [point, direction, pointP, pointQ] = Array.from({ length: 4 }, () => new Float64Array(dimension));
  const [p, q] = [0, 1].map((side) => {
    const capacity = Math.min(views[side]?.count ?? 0, dimension + 1);
    return { capacity, count: 0, indices: new BigInt64Array(capacity), weights: new Float64Array(capacity) };
  });
  const vectors = { point, direction, pointP, pointQ };
  const out: Record<string, any> = { size: library.sizeOf(library.result), vectorCapacity: dimension, ...vectors, supportP: { ...p }, supportQ: { ...q } };
  const settings = { ...pack(options), warmStart: earlier ? warmRecord(earlier) : null };
  const status = checked(call(...views, ...more, settings, null, 0, out), out.message) as Result["status"];
  const { distance, lowerBound, upperBound, pointError, scale, offset, violation, iterations, hint } = out;
  return {
    status, distance, lowerBound, upperBound, pointError, scale, offset, violation, iterations, hint, ...vectors,
    supportP: Array.from(p.indices.subarray(0, out.supportP.count), Number),
    weightsP: p.weights.subarray(0, out.supportP.count),
    supportQ: Array.from(q.indices.subarray(0, out.supportQ.count), Number),
    weightsQ: q.weights.subarray(0, out.supportQ.count),
  };
}
