// Point sets, prepared hulls and poses, as the library's views.
import { types } from "node:util";
import { checked, MinNormError } from "./errors.js";
import * as library from "./library.js";

/** Coordinates, row after row. They are read in place. */
export type Points = Float64Array | Float32Array;

export type Shape = Points | PreparedHull;

/** Point v stands for rotation v + translation. The rotation is given row after row. */
export interface Pose {
  rotation?: ArrayLike<number> | null;
  translation?: ArrayLike<number> | null;
}

export interface View {
  data: Points | Uint8Array;
  count: number;
  dimension: number;
  rowStride: number;
  columnStride: number;
  element: number;
  rotation?: Float64Array | null;
  translation?: Float64Array | null;
}

const preparedViews = new WeakMap<object, View>();
const madeShapes = new WeakSet<object>();

/** A checked and indexed copy of some points, made by prepare. It never changes. */
export class PreparedHull {
  readonly count: number;

  readonly radius: number;

  constructor(points: Shape, readonly dimension: number, radius = 0) {
    const plain = view(points, dimension, "points");
    const size = library.preparedSize(plain.count, dimension, plain.element);
    fill(this, size, (...rest) => library.prepare(plain, radius, null, ...rest));
    this.count = plain.count;
    this.radius = radius + (madeShapes.has(points) ? (points as PreparedHull).radius : 0);
    if (madeShapes.has(points)) {
      madeShapes.add(this);
    }
    Object.freeze(this);
  }
}

function fill(hull: object, size: number | bigint, call: (...rest: unknown[]) => number): View {
  const data = new Uint8Array(Number(size) || 1);
  const made = { count: 0, dimension: 0 };
  const out = { size: library.sizeOf(library.result), message: "" };
  checked(call(data, data.length, made, out), out.message);
  const own = { data, count: made.count, dimension: made.dimension, rowStride: 0, columnStride: 0, element: library.Element.prepared };
  preparedViews.set(hull, own);
  return own;
}

export function makeShape(kind: number, sizes: ArrayLike<number>, dimension: number): PreparedHull {
  if (!Number.isSafeInteger(dimension)) {
    throw new MinNormError("bad_argument", "dimension: must be an integer; give a box, an ellipsoid or a half-space an array");
  }
  const shape = Object.create(PreparedHull.prototype);
  const given = Float64Array.from(sizes);
  const { count } = fill(shape, library.shapeSize(dimension), (...rest) => library.prepareShape(kind, given, dimension, 0, ...rest));
  const isRound = kind === library.ShapeKind.sphere || kind === library.ShapeKind.capsule;
  madeShapes.add(shape);
  return Object.freeze(Object.assign(shape, { count, dimension, radius: isRound ? given[0] : 0 }));
}

/**
 * Checks, copies and indexes the points once. A radius adds a ball: one point makes a sphere, and two a capsule.
 * One of the exact shapes is rounded by that much more.
 */
export function prepare(points: Shape, dimension: number, radius = 0): PreparedHull {
  return new PreparedHull(points, dimension, radius);
}

/** The sorted row numbers of the hull's vertices, with the first of each set of duplicates. */
export function extremePoints(points: Shape, dimension: number): number[] {
  const plain = view(points, dimension, "points");
  const indices = new BigInt64Array(plain.count);
  const out = { size: library.sizeOf(library.result), supportP: { capacity: plain.count, count: 0, indices }, message: "" };
  checked(library.extremePoints(plain, null, out), out.message);
  return Array.from(indices.subarray(0, out.supportP.count), Number);
}

export function view(shape: Shape, dimension: number, name: string, pose?: Pose | null): View {
  const own = preparedViews.get(shape) ?? rows(shape as Points, dimension, name);
  if (own.dimension !== dimension) {
    throw new MinNormError("dimension_mismatch", `${name}: has ${own.dimension} columns where ${dimension} are expected`);
  }
  const { rotation, translation, ...unknown } = pose ?? {};
  if (Object.keys(unknown).length > 0) {
    throw new MinNormError("bad_argument", `${name}: a pose has only a rotation and a translation`);
  }
  return {
    ...own,
    rotation: rotation == null ? null : numbers(rotation, dimension * dimension, `${name}'s rotation`),
    translation: translation == null ? null : numbers(translation, dimension, `${name}'s translation`),
  };
}

export function viewsOf(shapes: Shape[], dimension: number, name: string, poses?: (Pose | null)[] | null, posesName = ""): View[] {
  if (poses && poses.length !== shapes.length) {
    throw new MinNormError("bad_argument", `${posesName}: has ${poses.length} entries for ${shapes.length} shapes`);
  }
  return shapes.map((shape, i) => view(shape, dimension, `${name}[${i}]`, poses?.[i]));
}

export function shapeNumbers(pairs: ArrayLike<number>, name: string): BigInt64Array {
  if (pairs.length % 2 !== 0 || !Array.from(pairs).every(Number.isSafeInteger)) {
    throw new MinNormError("bad_argument", `${name}: must be two shape numbers per pair, one after another`);
  }
  return BigInt64Array.from(Array.from(pairs), BigInt);
}

export function numbers(values: ArrayLike<number>, count: number, name: string): Float64Array {
  if (values?.length !== count) {
    throw new MinNormError("dimension_mismatch", `${name}: has ${values?.length} numbers where ${count} are expected`);
  }
  return types.isFloat64Array(values) ? values : Float64Array.from(values);
}

function rows(data: Points, dimension: number, name: string): View {
  if (!(types.isFloat64Array(data) || types.isFloat32Array(data))) {
    throw new TypeError(`${name}: must be a Float64Array or Float32Array; use Float64Array.from(rows.flat())`);
  }
  if (!(Number.isSafeInteger(dimension) && dimension > 0 && data.length % dimension === 0)) {
    throw new MinNormError("dimension_mismatch", `${name}: ${data.length} numbers are not whole rows of ${dimension}`);
  }
  const size = data.BYTES_PER_ELEMENT;
  const element = types.isFloat64Array(data) ? library.Element.float64 : library.Element.float32;
  return { data, count: data.length / dimension, dimension, rowStride: dimension * size, columnStride: size, element };
}
