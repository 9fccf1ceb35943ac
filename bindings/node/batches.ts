// Many problems in one native call.
import { types } from "node:util";
import { type Call, flags, present } from "./answers.js";
import { checked, MinNormError } from "./errors.js";
import * as library from "./library.js";
import { type GramOptions, gramSettings, type Options, pack } from "./options.js";
import { numbers, type Points, type Pose, type Shape, shapeNumbers, view, viewsOf } from "./shapes.js";

/** One entry or packed row per item. A failed item has its error as status, and NaN as distance. */
export interface Batch {
  statuses: string[];
  /** The number of failed items, and the cause of the first. */
  failures: number;
  message: string;
  distances: Float64Array;
  lowerBounds: Float64Array;
  upperBounds: Float64Array;
  pointErrors: Float64Array;
  /** The closest points of the first shapes, or the projections. */
  pointsP: Float64Array;
  pointsQ: Float64Array;
  directions: Float64Array;
  /** The length of a row of the supports, which are padded with -1, and of the weights, which are padded with 0. */
  supportLength: number;
  supportsP: BigInt64Array;
  weightsP: Float64Array;
  supportsQ: BigInt64Array;
  weightsQ: Float64Array;
  /** Opaque. They speed up a warm start in up to three dimensions. */
  hints: Uint16Array;
}

export interface BatchOptions extends Options {
  warmStart?: Batch | null;
}

/** closestPair of shapes[pairs[2 i]] and shapes[pairs[2 i + 1]] for each i. poses has one entry per shape. */
export function closestPairs(
  shapes: Shape[], dimension: number, pairs: ArrayLike<number>, options: BatchOptions & { poses?: (Pose | null)[] | null } = {},
): Batch {
  const { poses, ...rest } = options;
  const views = viewsOf(shapes, dimension, "shapes", poses, "poses");
  const most = views.reduce((greatest, it) => Math.max(greatest, it.count), 0);
  const count = pairs.length / 2;
  const inputs = [views, views.length, shapeNumbers(pairs, "pairs"), count];
  return solveBatch((...more) => library.closestPairs(...inputs, ...more), count, rowsOf(most, dimension), rest);
}

/** The nearest point of one hull to each row of queries, as pointsP. */
export function project(points: Shape, queries: Points, dimension: number, options: BatchOptions & { pose?: Pose | null } = {}): Batch {
  const { pose, ...rest } = options;
  const hull = view(points, dimension, "points", pose);
  const targets = view(queries, dimension, "queries");
  return solveBatch((...more) => library.project(hull, targets, ...more), targets.count, rowsOf(hull.count, dimension), rest);
}

/** Whether each row of queries is in the hull, to rounding; or with a cutoff, within that distance of it. */
export function contains(points: Shape, queries: Points, dimension: number, options: Options & { pose?: Pose | null } = {}): boolean[] {
  const { pose, ...rest } = options;
  const hull = view(points, dimension, "points", pose);
  const targets = view(queries, dimension, "queries");
  return flags((...more) => library.contains(hull, targets, ...more), targets.count, rest);
}

/** The nearest non-negative combination of the rays to each row of queries, as pointsP, supportsP and weightsP. */
export function projectCone(rays: Points, queries: Points, dimension: number, options: BatchOptions = {}): Batch {
  const cone = view(rays, dimension, "rays");
  const targets = view(queries, dimension, "queries");
  return solveBatch((...more) => library.projectCone(cone, targets, ...more), targets.count, rowsOf(cone.count, dimension), options);
}

/** The same from the rays' inner products, a row of products with them for each query, and each query's squared length. It has no vectors. */
export function projectConeGram(
  gram: Points, products: Points, squares: ArrayLike<number>, order: number, options: BatchOptions & GramOptions = {},
): Batch {
  const { gramError, check, ...rest } = options;
  const rows = view(products, order, "products");
  const inputs = [view(gram, order, "gram"), rows, numbers(squares, rows.count, "squares")];
  const lengths = { vector: 0, support: order };
  return solveBatch((...more) => library.projectConeGram(...inputs, ...more), rows.count, lengths, rest, gramSettings(options));
}

/** The distances are times, pointsQ the contacts, and pointErrors what is left between each ray and the shape. */
export interface RayBatch extends Batch {
  hits: boolean[];
  times: Float64Array;
}

export interface RayOptions extends Omit<BatchOptions, "cutoff"> {
  pose?: Pose | null;
  maxTime?: number | null;
}

/** When each origin + time * motion first touches the shape. Either set has a row for each ray, or one for all. */
export function castRays(points: Shape, origins: Points, motions: Points, dimension: number, options: RayOptions = {}): RayBatch {
  const { pose, maxTime, ...rest } = options;
  const views = [view(points, dimension, "points", pose), view(origins, dimension, "origins"), view(motions, dimension, "motions")];
  const count = views[views[1].count === 1 ? 2 : 1].count;
  const batch = solveBatch((...more) => library.castRays(...views, maxTime ?? Infinity, ...more), count, rowsOf(views[0].count, dimension), rest);
  return { ...batch, hits: batch.statuses.map((it) => it === "optimal"), times: batch.distances };
}

/** The library trusts the lengths, so the earlier batch's own arrays give them. */
function warmRecord({ hints, supportsP, supportsQ, supportLength }: Batch): object {
  const capacity = hints?.length >> 3;
  const fits = (supports: unknown) => types.isBigInt64Array(supports) && supports.length === capacity * supportLength;
  if (!(types.isUint16Array(hints) && Number.isSafeInteger(supportLength) && fits(supportsP) && fits(supportsQ))) {
    throw new MinNormError("bad_option", "warmStart: must be the result of an earlier batch");
  }
  return { size: library.sizeOf(library.batch), capacity, supportCapacity: supportLength, hints, supportsP, supportsQ };
}

/** The lengths of the rows of a batch's vectors and supports. */
interface Lengths {
  vector: number;
  support: number;
}

function rowsOf(mostPoints: number, dimension: number): Lengths {
  return { vector: mostPoints > 0 ? dimension : 0, support: Math.min(mostPoints, dimension + 1) };
}

/** The call gets the options, no workspace and the batch. Settings are further fields of the library's options. */
export function solveBatch(call: Call, count: number, lengths: Lengths, options: BatchOptions, settings: object = {}): Batch {
  const { warmStart, ...rest } = options;
  const { vector: vectorCapacity, support: supportLength } = lengths;
  const doubles = (length: number) => new Float64Array(count * length);
  const arrays = {
    distances: doubles(1), lowerBounds: doubles(1), upperBounds: doubles(1), pointErrors: doubles(1),
    pointsP: doubles(vectorCapacity), pointsQ: doubles(vectorCapacity), directions: doubles(vectorCapacity),
    supportsP: new BigInt64Array(count * supportLength), weightsP: doubles(supportLength),
    supportsQ: new BigInt64Array(count * supportLength), weightsQ: doubles(supportLength),
    hints: new Uint16Array(8 * count),
  };
  const codes = new Int32Array(count);
  const sizes = { size: library.sizeOf(library.batch), capacity: count, vectorCapacity, supportCapacity: supportLength };
  const out = { ...sizes, ...present(arrays), statuses: codes, failures: 0, message: "" };
  const code = call({ ...pack(rest), ...settings, warmBatch: warmStart ? warmRecord(warmStart) : null }, null, 0, out);
  if (out.failures === 0) {
    checked(code, out.message);
  }
  const names = new Map([...new Set(codes)].map((it) => [it, library.statusName(it) as string]));
  return { statuses: Array.from(codes, (it) => names.get(it)!), failures: out.failures, message: out.message, supportLength, ...arrays };
}
