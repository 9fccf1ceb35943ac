// The part of minnorm.h that this package calls.
import koffi from "koffi";
import { load } from "./load.js";

export const sizeOf = koffi.sizeof;

function fields(type: string, ...names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, type]));
}

const points = koffi.struct({
  data: "void *",
  ...fields("int64_t", "count", "dimension", "rowStride", "columnStride"),
  ...fields("int32_t", "element", "reserved"),
  ...fields("void *", "rotation", "translation"),
});

const support = koffi.struct({ ...fields("int64_t", "capacity", "count"), ...fields("void *", "indices", "weights") });

export const result = koffi.struct({
  size: "size_t",
  ...fields("int32_t", "status", "reserved"),
  ...fields("double", "distance", "lowerBound", "upperBound", "pointError", "scale", "offset", "violation"),
  ...fields("int64_t", "iterations", "passes", "refinements", "vectorCapacity"),
  ...fields("void *", "point", "direction", "pointP", "pointQ"),
  supportP: support,
  supportQ: support,
  vertices: "void *",
  multiplierCapacity: "int64_t",
  multipliers: "void *",
  hint: koffi.array("uint16_t", 8),
  message: koffi.array("char", 192, "String"),
});

export const batch = koffi.struct({
  size: "size_t",
  ...fields("int64_t", "capacity", "vectorCapacity", "supportCapacity", "failures", "passes"),
  ...fields("void *", "codes", "distances", "lowerBounds", "upperBounds", "pointErrors", "pointsP", "pointsQ"),
  ...fields("void *", "directions", "supportsP", "weightsP", "supportsQ", "weightsQ", "hints"),
  message: koffi.array("char", 192, "String"),
});

export const options = koffi.struct({
  size: "size_t",
  ...fields("int32_t", "method", "threads"),
  tol: "double",
  maxIterations: "int64_t",
  cutoff: "double",
  ...fields("int32_t", "useCutoff", "maxDepth"),
  ...fields("double", "delta1", "delta2"),
  warmStart: koffi.pointer(result),
  warmBatch: koffi.pointer(batch),
  ...fields("void *", "context", "shouldStop", "onIteration"),
  gramError: "double",
  vertexRoom: "void *",
  ...fields("int32_t", "signedDistance", "reserved"),
});

const library = load();
const view = koffi.pointer(points);
const settings = koffi.pointer(options);
const answer = koffi.inout(koffi.pointer(result));
const rest = [settings, "void *", "size_t", answer];
const restOfBatch = [settings, "void *", "size_t", koffi.inout(koffi.pointer(batch))];

export const version = library.func("minnorm_version", "str", []);
export const instructionLevel = library.func("minnorm_instruction_level", "str", []);
export const statusName = library.func("minnorm_status_name", "str", ["int32_t"]);
export const minNormPoint = library.func("minnorm_min_norm_point", "int32_t", [view, ...rest]);
export const closestPair = library.func("minnorm_closest_pair", "int32_t", [view, view, ...rest]);
export const cast = library.func("minnorm_cast", "int32_t", [view, view, "void *", "double", ...rest]);
export const project = library.func("minnorm_project", "int32_t", [view, view, ...restOfBatch]);
export const closestPairs = library.func("minnorm_closest_pairs", "int32_t", [view, "int64_t", "void *", "int64_t", ...restOfBatch]);
export const preparedSize = library.func("minnorm_prepared_size", "size_t", ["int64_t", "int64_t", "int32_t"]);
export const prepare = library.func("minnorm_prepare", "int32_t", [view, "double", settings, "void *", "size_t", view, answer]);
export const extremePoints = library.func("minnorm_extreme_points", "int32_t", [view, settings, answer]);
