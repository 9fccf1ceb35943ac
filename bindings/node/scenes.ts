// Moving shapes among fixed ones.
import { type Call, flags, solve } from "./answers.js";
import { type Batch, solveBatch } from "./batches.js";
import { checked, MinNormError } from "./errors.js";
import * as library from "./library.js";
import type { Options } from "./options.js";
import { type CastResult, ofCast } from "./problems.js";
import { numbers, type Pose, type Shape, shapeNumbers, viewsOf } from "./shapes.js";

export interface SceneParts {
  fixed?: Shape[] | null;
  fixedPoses?: (Pose | null)[] | null;
  /** Two shape numbers for each pair that is never tested, one after another. */
  ignore?: ArrayLike<number> | null;
}

export type SceneOptions = Pick<Options, "tol" | "maxIterations" | "threads">;

/** A negative margin allows that much overlap. */
export interface MarginOptions extends SceneOptions {
  margin?: number | null;
}

/** The distances are signed. */
export interface SceneBatch extends Pick<Batch, "statuses" | "distances" | "lowerBounds" | "upperBounds" | "pointsP" | "pointsQ" | "directions"> {
  /** The two shapes' numbers of each item; -1 where there is no pair to test. */
  pairs: [number, number][];
}

export interface SweepResult extends CastResult {
  pair: [number, number] | null;
}

/**
 * Shapes in two or three dimensions, numbered through the moving ones and then the fixed ones. Each moving shape is
 * tested against every other shape, but for the ignored pairs. It keeps its own copies and never changes.
 *
 * Poses are homogeneous matrices of order dimension + 1, row after row: one for each moving shape, configuration after
 * configuration.
 */
export class Scene {
  readonly movingCount: number;

  readonly #buffer: Uint8Array;

  constructor(moving: Shape[], readonly dimension: number, parts: SceneParts = {}) {
    const { fixed, fixedPoses, ignore, ...unknown } = parts;
    for (const name of Object.keys(unknown)) {
      throw new MinNormError("bad_argument", `${name}: is no part of a scene`);
    }
    const ignored = shapeNumbers(ignore ?? [], "ignore");
    const record = {
      size: library.sizeOf(library.sceneParts),
      movingShapes: viewsOf(moving, dimension, "moving"), movingCount: moving.length,
      fixedShapes: viewsOf(fixed ?? [], dimension, "fixed", fixedPoses, "fixedPoses"), fixedCount: fixed?.length ?? 0,
      ignored, ignoredCount: ignored.length / 2,
    };
    this.#buffer = new Uint8Array(Number(library.sceneSize(record)) || 1);
    const out = { size: library.sizeOf(library.result), message: "" };
    checked(library.prepareScene(record, null, this.#buffer, this.#buffer.length, out), out.message);
    this.movingCount = moving.length;
    Object.freeze(this);
  }

  /** For each configuration, false if every pair is proved to be further apart than the margin, and else true. */
  collides(poses: ArrayLike<number>, { margin, ...options }: MarginOptions = {}): boolean[] {
    const { inputs, configurations } = this.#read(poses, "poses");
    return flags((...more) => library.sceneCollides(...inputs, margin ?? 0, ...more), configurations, options);
  }

  /** For each configuration, the least signed distance, with bounds that hold for all its pairs. */
  clearance(poses: ArrayLike<number>, options: SceneOptions = {}): SceneBatch {
    const { inputs, configurations } = this.#read(poses, "poses");
    const pairs = new BigInt64Array(2 * configurations);
    return this.#solve((settings, _, size, out) => library.sceneClearance(...inputs, settings, null, size, pairs, out), pairs, options);
  }

  /** All pairs of one configuration that are not proved to be further apart than the margin, in order. */
  contacts(poses: ArrayLike<number>, { margin, ...options }: MarginOptions = {}): SceneBatch {
    const inputs = [...this.#read(poses, "poses").inputs, margin ?? 0];
    const count = new BigInt64Array(1);
    // With no room, it only counts them. Any other error comes again.
    library.sceneContacts(...inputs, null, null, 0, null, count, { size: library.sizeOf(library.batch) });
    const pairs = new BigInt64Array(2 * Number(count[0]));
    return this.#solve((settings, _, size, out) => library.sceneContacts(...inputs, settings, null, size, pairs, count, out), pairs, options);
  }

  /**
   * The first time along a path of rigid configurations at which a pair comes within the margin, or proof of none. Time
   * counts waypoints from 0. Between two, each shape's origin moves in a straight line, and it turns about that at a
   * constant rate by the shortest rotation.
   */
  sweep(path: ArrayLike<number>, { margin, ...options }: MarginOptions = {}): SweepResult {
    const inputs = [...this.#read(path, "path").inputs, margin ?? 0];
    const pair = new BigInt64Array(2);
    const call: Call = (settings, _, size, out) => library.sceneSweep(...inputs, settings, null, size, pair, out);
    const found = ofCast(solve(call, { dimension: this.dimension, supports: [4, 4] }, options));
    return { ...found, pair: found.hit ? [Number(pair[0]), Number(pair[1])] : null };
  }

  #read(poses: ArrayLike<number>, name: string): { inputs: unknown[]; configurations: number } {
    const count = poses.length / (this.dimension + 1) ** 2;
    if (!Number.isInteger(count)) {
      throw new MinNormError("dimension_mismatch", `${name}: ${poses.length} numbers are not whole matrices of order ${this.dimension + 1}`);
    }
    return { inputs: [this.#buffer, numbers(poses, poses.length, name), count], configurations: Math.floor(count / this.movingCount) };
  }

  /** A planner must not read past a bad pose, so a failed item is an error here. */
  #solve(call: Call, pairs: BigInt64Array, options: SceneOptions): SceneBatch {
    const strict: Call = (...values) => {
      const code = call(...values);
      checked(code, (values[3] as Batch).message);
      return code;
    };
    const batch = solveBatch(strict, pairs.length / 2, { vector: this.dimension, support: 0 }, options);
    const { statuses, distances, lowerBounds, upperBounds, pointsP, pointsQ, directions } = batch;
    const listed = statuses.map((_, i): [number, number] => [Number(pairs[2 * i]), Number(pairs[2 * i + 1])]);
    return { statuses, distances, lowerBounds, upperBounds, pointsP, pointsQ, directions, pairs: listed };
  }
}
