// Checks of any claimed answer, by arithmetic that the solvers do not share.
import { type Call, type Claim, record } from "./answers.js";
import { describe, type Polyhedron, type PolyhedronResult } from "./descriptions.js";
import { checked, MinNormError } from "./errors.js";
import * as library from "./library.js";
import { type Options, pack } from "./options.js";
import type { CastOptions, CastResult, PairOptions, PairResult, PointOptions, PointResult } from "./problems.js";
import { numbers, type Shape, view } from "./shapes.js";

export interface Verdict {
  valid: boolean;
  /** Why the claim falls; empty if it stands. */
  reason: string;
  /** What the claim's weights and direction prove. */
  lowerBound: number;
  upperBound: number;
}

/** Checks a claim about p and q, or about p alone if q is null. Give it the poses, tol and cutoff of the solve. */
export function verify(
  claim: PointResult | PairResult, p: Shape, q: Shape | null, dimension: number,
  options: Omit<PointOptions & PairOptions, "warmStart"> = {},
): Verdict {
  const { pose, poseP, poseQ, ...rest } = options;
  const views = [view(p, dimension, "p", poseP ?? pose), q && view(q, dimension, "q", poseQ)];
  return judge((...more) => library.verify(...views, ...more), claim, rest);
}

export function verifyCast(
  claim: CastResult, p: Shape, q: Shape, dimension: number, motion: ArrayLike<number>, options: Omit<CastOptions, "warmStart"> = {},
): Verdict {
  const { poseP, poseQ, maxTime, ...rest } = options;
  const inputs = [view(p, dimension, "p", poseP), view(q, dimension, "q", poseQ), numbers(motion, dimension, "motion"), maxTime ?? Infinity];
  return judge((...more) => library.verifyCast(...inputs, ...more), { ...claim, distance: claim.time, point: undefined }, rest);
}

export function verifyPolyhedron(claim: PolyhedronResult, set: Polyhedron, dimension: number, options: Options = {}): Verdict {
  const { record: polyhedron, target } = describe(set, dimension);
  return judge((...more) => library.verifyPolyhedron(polyhedron, ...more), claim, options, { target });
}

function judge(call: Call, claim: Claim, options: Options, settings: object = {}): Verdict {
  const status = Object.values(library.Status).find((code) => library.statusName(code) === claim.status);
  if (status === undefined) {
    throw new MinNormError("bad_argument", `claim: ${claim.status} is no status`);
  }
  const { distance, lowerBound, upperBound, pointError = Infinity, scale = 0, offset = Infinity, violation = 0 } = claim;
  const stated = { ...record(claim, "claim"), status, distance, lowerBound, upperBound, pointError, scale, offset, violation };
  const proven = { size: library.sizeOf(library.result), message: "", lowerBound: 0, upperBound: 0 };
  const code = call(stated, { ...pack(options), ...settings }, proven);
  if (code !== library.Status.refuted) {
    checked(code, proven.message);
  }
  return { valid: code >= 0, reason: proven.message, lowerBound: proven.lowerBound, upperBound: proven.upperBound };
}
