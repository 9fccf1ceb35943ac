import { MinNormError } from "./errors.js";
import * as library from "./library.js";

/** Null and undefined stand for the default. */
export interface Options {
  method?: "auto" | "recursive" | null;
  /** Stop once the bounds are within this times the scale. */
  tol?: number | null;
  /** Stop once the bounds put the distance on one side of this length. */
  cutoff?: number | null;
  /** In up to three dimensions: shapes that overlap get minus their penetration depth as the distance. */
  signed?: boolean | null;
  maxIterations?: number | null;
  /** Recursive: calls at this depth solve their faces by factorisation. */
  maxDepth?: number | null;
  threads?: number | null;
}

export interface GramOptions extends Options {
  /** The most by which an entry may be off, over the two points' lengths, where that is more than its type's rounding. */
  gramError?: number | null;
  /** False vouches that the matrix is symmetric and positive semidefinite, which saves factorising it. */
  check?: boolean | null;
}

export function gramSettings({ gramError, check }: GramOptions): object {
  return { gramError: gramError ?? 0, trustGram: check === false ? 1 : 0 };
}

/** The library checks the ranges, once the numbers fit its fields. */
export function pack(options: Options): object {
  const stated = Object.fromEntries(Object.entries(options).map(([name, value]) => [name, value ?? undefined]));
  const { method = "auto", tol = 0, cutoff, signed, maxIterations = 0, maxDepth = 0, threads = 0, ...unknown } = stated;
  for (const name of Object.keys(unknown)) {
    throw new MinNormError("bad_option", `${name}: is not an option`);
  }
  for (const [name, value] of Object.entries({ maxIterations, maxDepth, threads })) {
    if (!Number.isSafeInteger(value) || (name !== "maxIterations" && (value | 0) !== value)) {
      throw new MinNormError("bad_option", `${name}: must be an integer in range`);
    }
  }
  return {
    size: library.sizeOf(library.options),
    method: ["auto", "recursive"].indexOf(method),
    cutoff: cutoff ?? 0,
    useCutoff: cutoff === undefined ? 0 : 1,
    signedDistance: signed ? 1 : 0,
    tol, maxIterations, maxDepth, threads,
  };
}
