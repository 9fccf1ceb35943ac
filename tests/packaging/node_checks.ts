import { closestPair, instructionLevel, MinNormError, minNormPoint, version } from "minnorm";

function near(actual: ArrayLike<number>, expected: number[]): void {
  if (actual.length !== expected.length || !expected.every((value, i) => Math.abs(value - actual[i]) < 1e-14)) {
    throw new Error(`${Array.from(actual)} is not ${expected}`);
  }
}

function refused(call: () => unknown, status: string, words: string): void {
  try {
    call();
  } catch (error) {
    if (error instanceof Error && (error instanceof MinNormError ? error.status : error.name) === status && error.message.includes(words)) {
      return;
    }
    throw error;
  }
  throw new Error(`no ${status}`);
}

const square = Float64Array.of(99, 0, 0, 1, 0, 0, 1, 1, 1).subarray(1);
const pair = closestPair(square, Float32Array.of(4, 5, 9, 9), 2);
near([pair.distance, pair.offset, ...pair.pointP, ...pair.pointQ, ...pair.direction], [5, -3.9, 1, 1, 4, 5, -0.6, -0.8]);
near([...pair.supportP, ...pair.weightsP, ...pair.supportQ, ...pair.weightsQ], [3, 1, 0, 1]);

const simplex = Float64Array.from({ length: 25 }, (_, i) => (i % 6 === 0 ? 1 : 0));
for (const method of ["auto", "recursive"] as const) {
  const one = minNormPoint(simplex, 5, { method, threads: 2 });
  near([one.lowerBound, one.upperBound, ...one.weights], [Math.sqrt(0.2), Math.sqrt(0.2), 0.2, 0.2, 0.2, 0.2, 0.2]);
}
const statuses = [{ maxIterations: 1 }, { cutoff: 0.9 }].map((options) => minNormPoint(simplex, 5, options).status);
near(statuses.map((status) => ["iteration_limit", "below_cutoff"].indexOf(status)), [0, 1]);
near([minNormPoint(simplex, 5, { cutoff: null, tol: null, threads: null, method: null }).lowerBound], [Math.sqrt(0.2)]);

refused(() => closestPair(square, Float64Array.of(0, NaN), 2), "not_a_number", "q: NaN at row 0, column 1");
refused(() => minNormPoint(new Float64Array(), 2), "empty_set", "points");
refused(() => minNormPoint(square, 3), "dimension_mismatch", "whole rows");
refused(() => minNormPoint(square, 2, { tol: -1 }), "bad_option", "tol");
refused(() => minNormPoint(square, 2, { threads: 2 ** 32 }), "bad_option", "threads");
// @ts-expect-error A plain array is not a typed one.
refused(() => minNormPoint([1, 2], 2), "TypeError", "Float64Array");

console.log(version, instructionLevel);
