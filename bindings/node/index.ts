import * as library from "./library.js";

export { type Batch, type BatchOptions, castRays, closestPairs, project, type RayBatch, type RayOptions } from "./batches.js";
export { MinNormError } from "./errors.js";
export type { Options } from "./options.js";
export type { CastOptions, CastResult, PairOptions, PairResult, PointOptions, PointResult, Result } from "./problems.js";
export { cast, closestPair, minNormPoint } from "./problems.js";
export * as shapes from "./primitives.js";
export { extremePoints, type Points, type Pose, prepare, PreparedHull, type Shape } from "./shapes.js";

export const version: string = library.version();

/** The build of the library that the loader picked, such as "x86-64-v3". */
export const instructionLevel: string = library.instructionLevel();
