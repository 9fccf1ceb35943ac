import * as library from "./library.js";

export type { Batch, BatchOptions, RayBatch, RayOptions } from "./batches.js";
export { castRays, closestPairs, contains, project, projectCone, projectConeGram } from "./batches.js";
export type { GramResult, OracleResult, Polyhedron, PolyhedronResult } from "./descriptions.js";
export { minNormGram, minNormOracle, minNormPolyhedron } from "./descriptions.js";
export { MinNormError } from "./errors.js";
export type { GramOptions, Options } from "./options.js";
export type { CastOptions, CastResult, PairOptions, PairResult, PointOptions, PointResult, Result } from "./problems.js";
export { cast, closestPair, minNormPoint } from "./problems.js";
export * as shapes from "./primitives.js";
export { type MarginOptions, Scene, type SceneBatch, type SceneOptions, type SceneParts, type SweepResult } from "./scenes.js";
export { extremePoints, type Points, type Pose, prepare, PreparedHull, type Shape } from "./shapes.js";
export { type Verdict, verify, verifyCast, verifyPolyhedron } from "./verifiers.js";

export const version: string = library.version();

/** The instruction level that the library picked when it was loaded, such as "x86-64-v3". */
export const instructionLevel: string = library.instructionLevel();
