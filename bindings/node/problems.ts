// One hull or two, and casts.
import { type Answer, sizesOf, solve } from "./answers.js";
import * as library from "./library.js";
import type { Options } from "./options.js";
import { numbers, type Pose, type Shape, view } from "./shapes.js";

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
  const { pose, ...rest } = options;
  const hull = view(points, dimension, "points", pose);
  return ofPoint(solve((...more) => library.minNormPoint(hull, ...more), sizesOf([hull]), rest));
}

/** A closest pair of points of two convex hulls. */
export function closestPair(p: Shape, q: Shape, dimension: number, options: PairOptions = {}): PairResult {
  const { poseP, poseQ, ...rest } = options;
  const views = [view(p, dimension, "p", poseP), view(q, dimension, "q", poseQ)];
  const found = solve((...more) => library.closestPair(...views, ...more), sizesOf(views), rest);
  const { violation, multipliers, multiplierRemainders, ...pair } = found;
  return pair;
}

/** The least time from 0 to maxTime at which P + time * motion touches Q. With one point in p, it casts a ray. */
export function cast(p: Shape, q: Shape, dimension: number, motion: ArrayLike<number>, options: CastOptions = {}): CastResult {
  const { poseP, poseQ, maxTime, ...rest } = options;
  const views = [view(p, dimension, "p", poseP), view(q, dimension, "q", poseQ)];
  const movement = [numbers(motion, dimension, "motion"), maxTime ?? Infinity];
  return ofCast(solve((...more) => library.cast(...views, ...movement, ...more), sizesOf(views), rest));
}

export function ofPoint(found: Answer): PointResult {
  const { status, distance, lowerBound, upperBound, pointError, scale, iterations, point, direction, hint } = found;
  const common = { status, distance, lowerBound, upperBound, pointError, scale, iterations, point, direction, hint };
  return { ...common, support: found.supportP, weights: found.weightsP };
}

export function ofCast(found: Answer): CastResult {
  const { distance, pointError, status, multipliers, multiplierRemainders, ...common } = found;
  const depth = common.violation < 0 ? -common.point.reduce((sum, it, j) => sum + it * common.direction[j], 0) : 0;
  return { ...common, status: status as CastResult["status"], hit: status === "optimal", time: distance, depth, point: common.pointQ };
}
