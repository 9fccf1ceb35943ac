// Sets that are described by inner products, by inequalities or by an oracle.
import koffi from "koffi";
import { solve } from "./answers.js";
import { MinNormError } from "./errors.js";
import * as library from "./library.js";
import { type GramOptions, gramSettings, type Options } from "./options.js";
import { ofPoint, type PointResult, type Result } from "./problems.js";
import { numbers, type Points, view } from "./shapes.js";

export type GramResult = Omit<PointResult, "point" | "direction">;

/** The x with a x >= b, aEq x = bEq and lower <= x <= upper. Matrices are given row after row, and every part is optional. */
export interface Polyhedron {
  a?: Points | null;
  b?: ArrayLike<number> | null;
  aEq?: Points | null;
  bEq?: ArrayLike<number> | null;
  lower?: ArrayLike<number> | number | null;
  upper?: ArrayLike<number> | number | null;
  /** The point to be nearest to, in place of the origin. */
  target?: ArrayLike<number> | null;
}

export interface PolyhedronResult extends Omit<Result, "status"> {
  status: Result["status"] | "infeasible";
  /** At least the greatest distance from the point to a constraint that it breaks. */
  violation: number;
  /** One per inequality, equality and coordinate. For an empty set they are a Farkas vector. */
  multipliers: Float64Array;
  /** What rounding took from each. A very thin wedge's proof needs these digits. */
  multiplierRemainders: Float64Array;
}

export interface OracleResult extends PointResult {
  /** The vertices that the weights belong to, row after row. */
  vertices: Float64Array;
}

/** The weights of the shortest combination of some points, from the matrix of their inner products. */
export function minNormGram(gram: Points, order: number, options: GramOptions & { warmStart?: GramResult | null } = {}): GramResult {
  const { gramError, check, ...rest } = options;
  const matrix = view(gram, order, "gram");
  const found = solve((...more) => library.minNormGram(matrix, ...more), { dimension: 0, supports: [matrix.count] }, rest, gramSettings(options));
  const { point, direction, ...weighted } = ofPoint(found);
  return weighted;
}

/** The point of a polyhedron that is nearest to its target or the origin. */
export function minNormPolyhedron(
  set: Polyhedron, dimension: number, options: Options & { warmStart?: PolyhedronResult | null } = {},
): PolyhedronResult {
  const { record, target } = describe(set, dimension);
  const sizes = { dimension, multipliers: record.a.count + record.aEq.count + dimension };
  const found = solve((...more) => library.minNormPolyhedron(record, ...more), sizes, options, { target });
  const { pointP, pointQ, supportP, weightsP, supportQ, weightsQ, offset, ...own } = found;
  return own;
}

export function describe(set: Polyhedron, dimension: number) {
  const { a, b, aEq, bEq, lower, upper, target, ...unknown } = set;
  for (const name of Object.keys(unknown)) {
    throw new MinNormError("bad_argument", `${name}: is no part of a polyhedron`);
  }
  const rows = view(a ?? new Float64Array(), dimension, "a"), equalities = view(aEq ?? new Float64Array(), dimension, "aEq");
  const vector = (given: Polyhedron["lower"], name: string) =>
    given == null ? null : typeof given === "number" ? new Float64Array(dimension).fill(given) : numbers(given, dimension, name);
  const record = {
    size: library.sizeOf(library.polyhedron),
    a: rows, b: numbers(b ?? [], rows.count, "b"), aEq: equalities, bEq: numbers(bEq ?? [], equalities.count, "bEq"),
    lower: vector(lower, "lower"), upper: vector(upper, "upper"),
  };
  return { record, target: vector(target, "target") };
}

const oracleType = koffi.pointer(koffi.proto("int32_t", ["void *", "void *", "void *"]));

/** The shortest point of a polytope whose oracle gives a vertex that minimises direction . vertex. Its exception reaches the caller. */
export function minNormOracle(oracle: (direction: Float64Array) => ArrayLike<number>, dimension: number, options: Options = {}): OracleResult {
  if (!(Number.isSafeInteger(dimension) && dimension > 0)) {
    throw new MinNormError("bad_argument", "dimension: must be a positive integer");
  }
  const vector = koffi.array("double", dimension, "Typed");
  const thrown: unknown[] = [];
  const lowestVertex = koffi.register((_: unknown, direction: unknown, vertex: unknown) => {
    try {
      koffi.encode(vertex, vector, numbers(oracle(koffi.decode(direction, vector)), dimension, "the oracle's vertex"));
    } catch (error) {
      thrown.push(error);
    }
    return thrown.length;
  }, oracleType);
  // Pages of it that no vertex reaches cost no memory.
  const room = new Float64Array(dimension * Math.min(dimension + 1, Math.ceil(2 ** 28 / dimension)));
  const record = { size: library.sizeOf(library.oracle), dimension, lowestVertex };
  const call = (settings: unknown, workspace: unknown, size: unknown, out: unknown) =>
    library.minNormOracle(record, settings, workspace, size, Object.assign(out as object, { vertices: room }));
  try {
    const found = ofPoint(solve(call, { dimension, supports: [room.length / dimension] }, options));
    return { ...found, vertices: room.slice(0, found.support.length * dimension) };
  } catch (error) {
    throw thrown.length > 0 ? thrown[0] : error;
  } finally {
    koffi.unregister(lowestVertex);
  }
}
