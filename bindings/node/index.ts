import koffi from "koffi";
import * as library from "./library.js";

/** Coordinates, row after row. They are read in place. */
export type Points = Float64Array | Float32Array;

/** Null and undefined stand for the default. */
export interface Options {
  method?: "auto" | "recursive" | null;
  /** Stop once the bounds are within this times the scale. */
  tol?: number | null;
  /** Stop once the bounds put the distance on one side of this length. */
  cutoff?: number | null;
  maxIterations?: number | null;
  /** Recursive: calls at this depth solve their faces by factorisation. */
  maxDepth?: number | null;
  threads?: number | null;
}

/** lowerBound <= true distance <= upperBound holds whatever the status. */
export interface Result {
  status: "optimal" | "above_cutoff" | "below_cutoff" | "iteration_limit" | "precision_limit";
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

/** Bad input. The status is the C library's name for it, such as "not_a_number". */
export class MinNormError extends Error {
  override readonly name = "MinNormError";

  constructor(readonly status: string, message: string) {
    super(message);
  }
}

export const version: string = library.version();

/** The build of the library that the loader picked, such as "x86-64-v3". */
export const instructionLevel: string = library.instructionLevel();

/** The point of the rows' convex hull that is nearest to the origin. */
export function minNormPoint(points: Points, dimension: number, options: Options = {}): PointResult {
  const { pointP, pointQ, supportP, weightsP, supportQ, weightsQ, offset, ...common } = solve([view(points, dimension, "points")], options);
  return { ...common, support: supportP, weights: weightsP };
}

/** A closest pair of points of two convex hulls. */
export function closestPair(p: Points, q: Points, dimension: number, options: Options = {}): PairResult {
  return solve([view(p, dimension, "p"), view(q, dimension, "q")], options);
}

interface View {
  data: Points;
  count: number;
  dimension: number;
  rowStride: number;
  columnStride: number;
  element: number;
}

function view(data: Points, dimension: number, name: string): View {
  if (!(data instanceof Float64Array || data instanceof Float32Array)) {
    throw new TypeError(`${name}: must be a Float64Array or Float32Array; use Float64Array.from(rows.flat())`);
  }
  if (!(Number.isSafeInteger(dimension) && dimension > 0 && data.length % dimension === 0)) {
    throw new MinNormError("dimension_mismatch", `${name}: ${data.length} numbers are not whole rows of ${dimension}`);
  }
  const size = data.BYTES_PER_ELEMENT;
  return { data, count: data.length / dimension, dimension, rowStride: dimension * size, columnStride: size, element: size === 8 ? 0 : 1 };
}

/** The library checks the ranges, once the numbers fit its fields. */
function pack(options: Options): object {
  const stated = Object.fromEntries(Object.entries(options).map(([name, value]) => [name, value ?? undefined]));
  const { method = "auto", tol = 0, cutoff, maxIterations = 0, maxDepth = 0, threads = 0, ...unknown } = stated;
  for (const name of Object.keys(unknown)) {
    throw new MinNormError("bad_option", `${name}: is not an option`);
  }
  for (const [name, value] of Object.entries({ maxIterations, maxDepth, threads })) {
    if (!Number.isSafeInteger(value) || (name !== "maxIterations" && (value | 0) !== value)) {
      throw new MinNormError("bad_option", `${name}: must be an integer in range`);
    }
  }
  const limits = { tol, cutoff: cutoff ?? 0, useCutoff: cutoff === undefined ? 0 : 1, maxIterations, maxDepth, threads };
  return { size: koffi.sizeof(library.options), method: ["auto", "recursive"].indexOf(method), ...limits };
}

function solve(views: View[], options: Options): PairResult {
  const dimension = Math.min(views[0].dimension, views[0].data.length);
  const [point, direction, pointP, pointQ] = Array.from({ length: 4 }, () => new Float64Array(dimension));
  const [p, q] = [0, 1].map((side) => {
    const capacity = Math.min(views[side]?.count ?? 0, dimension + 1);
    return { capacity, count: 0, indices: new BigInt64Array(capacity), weights: new Float64Array(capacity) };
  });
  const vectors = { point, direction, pointP, pointQ };
  const out: Record<string, any> = { size: koffi.sizeof(library.result), vectorCapacity: dimension, ...vectors, supportP: { ...p }, supportQ: { ...q } };
  const code = (views.length === 1 ? library.minNormPoint : library.closestPair)(...views, pack(options), null, 0, out);
  const status = library.statusName(code);
  if (code < 0) {
    throw new MinNormError(status, out.message);
  }
  const { distance, lowerBound, upperBound, pointError, scale, offset, iterations } = out;
  return {
    status, distance, lowerBound, upperBound, pointError, scale, offset, iterations, ...vectors,
    supportP: Array.from(p.indices.subarray(0, out.supportP.count), Number),
    weightsP: p.weights.subarray(0, out.supportP.count),
    supportQ: Array.from(q.indices.subarray(0, out.supportQ.count), Number),
    weightsQ: q.weights.subarray(0, out.supportQ.count),
  };
}
