// The part of minnorm.h that this package calls.
import { fileURLToPath } from "node:url";
import koffi from "koffi";

function fields(type: string, ...names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, type]));
}

const points = koffi.struct({
  data: "void *",
  ...fields("int64_t", "count", "dimension", "rowStride", "columnStride"),
  ...fields("int32_t", "element", "reserved"),
  ...fields("void *", "rotation", "translation"),
});

// The library reads no further than the stated size, so the later fields are left out.
export const options = koffi.struct({
  size: "size_t",
  ...fields("int32_t", "method", "threads"),
  tol: "double",
  maxIterations: "int64_t",
  cutoff: "double",
  ...fields("int32_t", "useCutoff", "maxDepth"),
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

// Opening the library through its loader has the system pick the instruction level.
const library = koffi.load(fileURLToPath(new URL(`../native/${process.platform}-${process.arch}/libminnorm_loader.so`, import.meta.url)));
const view = koffi.pointer(points);
const rest = [koffi.pointer(options), "void *", "size_t", koffi.inout(koffi.pointer(result))];

export const version = library.func("minnorm_version", "str", []);
export const instructionLevel = library.func("minnorm_instruction_level", "str", []);
export const statusName = library.func("minnorm_status_name", "str", ["int32_t"]);
export const minNormPoint = library.func("minnorm_min_norm_point", "int32_t", [view, ...rest]);
export const closestPair = library.func("minnorm_closest_pair", "int32_t", [view, view, ...rest]);
