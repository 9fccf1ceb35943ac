// Calls that fill one result, and results as the library reads them back.
import { checked } from "./errors.js";
import * as library from "./library.js";
import { type Options, pack } from "./options.js";
import type { PairResult, Result } from "./problems.js";
import { numbers, type View } from "./shapes.js";

export type Call = (...values: unknown[]) => number;

/** Every field that a problem may have. */
export interface Answer extends PairResult {
  violation: number;
  multipliers: Float64Array;
  multiplierRemainders: Float64Array;
}

/** The lengths of an answer's arrays. */
export interface Sizes {
  dimension: number;
  supports?: number[];
  multipliers?: number;
}

/** Any result, or what a caller claims in its place. */
export type Claim = Partial<Omit<Answer, "status">> & { status?: string; support?: number[]; weights?: Float64Array };

export function sizesOf(views: View[]): Sizes {
  const dimension = views[0].count > 0 ? views[0].dimension : 0;
  return { dimension, supports: views.map((it) => Math.min(it.count, dimension + 1)) };
}

/** The library trusts the lengths, so the claim's own arrays give them. */
export function record(claim: Claim, name: string): Record<string, unknown> {
  const support = (rows: number[] = [], weights?: Float64Array) => ({
    capacity: rows.length,
    count: rows.length,
    indices: BigInt64Array.from(rows, BigInt),
    weights: numbers(weights ?? [], rows.length, `${name}'s weights`),
  });
  const optional = (values: Float64Array | undefined, count: number, part: string) =>
    values?.length ? numbers(values, count, `${name}'s ${part}`) : null;
  const vectorCapacity = claim.direction?.length ?? 0, multiplierCapacity = claim.multipliers?.length ?? 0;
  return {
    size: library.sizeOf(library.result), vectorCapacity, multiplierCapacity,
    point: optional(claim.point, vectorCapacity, "point"),
    direction: optional(claim.direction, vectorCapacity, "direction"),
    pointP: optional(claim.pointP, vectorCapacity, "pointP"),
    pointQ: optional(claim.pointQ, vectorCapacity, "pointQ"),
    supportP: support(claim.supportP ?? claim.support, claim.weightsP ?? claim.weights),
    supportQ: support(claim.supportQ, claim.weightsQ),
    multipliers: optional(claim.multipliers, multiplierCapacity, "multipliers"),
    multiplierRemainders: optional(claim.multiplierRemainders, multiplierCapacity, "multiplierRemainders"),
    hint: Uint16Array.from(numbers(claim.hint ?? new Uint16Array(8), 8, `${name}'s hint`)),
  };
}

/** The call gets the options, no workspace and the result. Settings are further fields of the library's options. */
export function solve(call: Call, sizes: Sizes, options: Options & { warmStart?: Claim | null }, settings: object = {}): Answer {
  const { warmStart, ...rest } = options;
  const [point, direction, pointP, pointQ] = Array.from({ length: 4 }, () => new Float64Array(sizes.dimension));
  const [multipliers, multiplierRemainders] = Array.from({ length: 2 }, () => new Float64Array(sizes.multipliers ?? 0));
  const [p, q] = [0, 1].map((side) => {
    const capacity = sizes.supports?.[side] ?? 0;
    return { capacity, count: 0, indices: new BigInt64Array(capacity), weights: new Float64Array(capacity) };
  });
  const arrays = { point, direction, pointP, pointQ, multipliers, multiplierRemainders };
  const out: Record<string, any> = {
    size: library.sizeOf(library.result), vectorCapacity: sizes.dimension, multiplierCapacity: multipliers.length,
    ...present(arrays), supportP: present(p), supportQ: present(q),
  };
  const packed = { ...pack(rest), ...settings, warmStart: warmStart ? record(warmStart, "warmStart") : null };
  const status = checked(call(packed, null, 0, out), out.message) as Result["status"];
  const { distance, lowerBound, upperBound, pointError, scale, offset, violation, iterations, hint } = out;
  return {
    status, distance, lowerBound, upperBound, pointError, scale, offset, violation, iterations, hint, ...arrays,
    supportP: Array.from(p.indices.subarray(0, out.supportP.count), Number),
    weightsP: p.weights.subarray(0, out.supportP.count),
    supportQ: Array.from(q.indices.subarray(0, out.supportQ.count), Number),
    weightsQ: q.weights.subarray(0, out.supportQ.count),
  };
}

/** One flag for each of that many items, from a call that takes the options, no workspace, the flags and a result. */
export function flags(call: Call, count: number, options: Options): boolean[] {
  const bytes = new Uint8Array(count);
  const out = { size: library.sizeOf(library.result), message: "" };
  checked(call(pack(options), null, 0, bytes, out), out.message);
  return Array.from(bytes, Boolean);
}

/** An empty array stands for an absent buffer. */
export function present(fields: Record<string, unknown>): object {
  return Object.fromEntries(Object.entries(fields).filter(([, it]) => !ArrayBuffer.isView(it) || it.byteLength > 0));
}
