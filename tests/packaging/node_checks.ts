// @ts-expect-error The package must compile without Node's own types.
import { runInNewContext } from "node:vm";
import {
  cast, castRays, closestPair, closestPairs, contains, extremePoints, instructionLevel, MinNormError, minNormGram, minNormOracle,
  minNormPoint, minNormPolyhedron, prepare, project, projectCone, projectConeGram, Scene, shapes, verify, verifyCast,
  verifyPolyhedron, version,
} from "minnorm";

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

const cube = Float64Array.from({ length: 24 }, (_, i) => (Math.floor(i / 3) >> i % 3) & 1);
const box = prepare(cube, 3), ball = prepare(new Float64Array(3), 3, 0.25);
const quarterTurn = [0, -1, 0, 1, 0, 0, 0, 0, 1];
near([closestPair(box, cube, 3, { poseP: { rotation: quarterTurn, translation: [4, 0, 0] } }).distance], [2]);
near([minNormPoint(ball, 3, { pose: { translation: [0, 3, 4] } }).distance], [4.75]);
near(extremePoints(Float64Array.of(0, 0, 2, 0, 1, 0, 0, 2, 2, 0), 2), [0, 1, 3]);

const sunk = closestPair(ball, box, 3, { poseP: { translation: [0.5, 0.5, 0.875] }, signed: true });
near([sunk.distance, ...sunk.direction, ...sunk.pointP, ...sunk.pointQ], [-0.375, 0, 0, 1, 0.5, 0.5, 0.625, 0.5, 0.5, 1]);

const above = { poseP: { translation: [0.5, 0.5, 3.25] } };
const fall = cast(ball, box, 3, [0, 0, -4], above);
near([Number(fall.hit), fall.time, ...fall.point, ...fall.direction], [1, 0.5, 0.5, 0.5, 1, 0, 0, 1]);
near([Number(cast(ball, box, 3, [0, 0, -4], { ...above, maxTime: 0.4 }).status === "miss")], [1]);

const cold = minNormPoint(simplex, 5), warm = minNormPoint(simplex, 5, { warmStart: cold });
near([warm.distance, Number(warm.iterations < cold.iterations)], [cold.distance, 1]);
const skew = { poseP: { rotation: [0.36, 0.48, -0.8, -0.8, 0.6, 0, 0.48, 0.64, 0.6], translation: [0.4, 3, 0.1] } };
const first = closestPair(box, box, 3, skew), again = closestPair(box, box, 3, { ...skew, warmStart: first });
near([again.distance, Number(again.iterations < first.iterations)], [first.distance, 1]);

const poses = [null, { translation: [0.5, 0.5, 2] }, { translation: [0.75, 0, 0] }];
const batch = closestPairs([box, ball, cube], 3, [1, 0, 2, 0, 0, 7], { poses, signed: true, threads: 2 });
near([...batch.distances.subarray(0, 2), ...batch.directions.subarray(0, 6), batch.failures], [0.75, -0.25, 0, 0, 1, 1, 0, 0, 1]);
near([Number(`${batch.statuses} ${batch.message}`.startsWith("optimal,optimal,bad_argument pair 2"))], [1]);
near(closestPairs([box, ball, cube], 3, [1, 0], { poses, warmStart: batch }).distances, [0.75]);
near(project(square, Float64Array.of(3, 0.5, 0.25, 0.5), 2).pointsP, [1, 0.5, 0.25, 0.5]);

near(contains(square, Float64Array.of(0.5, 1, 0.5, 1.01), 2).map(Number), [1, 0]);
near(castRays(shapes.box([1, 2, 3]), Float64Array.of(0, 0, -9), Float64Array.of(0, 0, 1, 0, 0, 2), 3).times, [6, 3]);
near([cast(shapes.sphere(2), shapes.halfSpace([0, 0, 2], -1), 3, [0, 0, 1], { signed: true }).depth], [1.5]);

const rays = Float64Array.of(2, 0, 1, 1), gram = Float64Array.of(4, 2, 2, 2);
near(projectCone(rays, Float64Array.of(0, 2), 2).pointsP, [1, 1]);
near(projectConeGram(gram, Float64Array.of(0, 2), [4], 2, { check: false }).weightsP, [1, 0]);
near([minNormGram(Float64Array.of(1, 0, 0, 3), 2).distance], [Math.sqrt(0.75)]);
const set = { a: Float64Array.of(1, 1), b: [4], lower: 0, upper: [1, 9] }, inSet = minNormPolyhedron(set, 2);
near([...inSet.point, ...inSet.multipliers], [1, 3, 3, -2, 0]);
near(minNormPolyhedron({ aEq: Float64Array.of(1, 1), bEq: [0], target: [2, 0] }, 2).point, [1, -1]);
near([Number(minNormPolyhedron({ ...set, upper: 1 }, 2).status === "infeasible")], [1]);
const asked = minNormOracle((direction) => [direction[0] > 0 ? 2 : 3, direction[1] > 0 ? -1 : 1], 2);
near([...asked.point, asked.vertices.length, asked.vertices[0], ...asked.weights], [2, 0, 4, 2, 0.5, 0.5]);
refused(() => minNormOracle(() => { throw new RangeError("mine"); }, 2), "RangeError", "mine");
refused(() => minNormOracle(() => [1], 2), "dimension_mismatch", "vertex");
refused(() => minNormGram(Float64Array.of(1, 2, 2, 1), 2), "indefinite", "gram");

const verdicts = [
  verify(cold, simplex, null, 5), verify(first, box, box, 3, skew), verifyCast(fall, ball, box, 3, [0, 0, -4], above),
  verifyPolyhedron(inSet, set, 2), verify({ ...cold, upperBound: 0.4 }, simplex, null, 5), verify(first, box, box, 3),
  verifyCast(fall, ball, box, 3, [0, 0, -5], above), verifyPolyhedron(inSet, { ...set, b: [5] }, 2),
];
near(verdicts.map((it) => Number(it.valid)), [1, 1, 1, 1, 0, 0, 0, 0]);

// A rod that makes a quarter turn among 3,000 posts in a row.
const posts = Array.from({ length: 3000 }, (_, i) => ({ translation: [0, i + 1] }));
const scene = new Scene([Float64Array.of(0, 0, 2, 0)], 2, { fixed: posts.map(() => shapes.sphere(0.25, 2)), fixedPoses: posts, ignore: [2, 0] });
const path = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 0, 1, 0, 0, 0, 0, 1], swept = scene.sweep(path);
near([...scene.collides(path).map(Number), ...scene.clearance(path).distances], [0, 1, 0.75, -0.25]);
near([...scene.contacts(path.slice(9), { margin: 1 }).pairs.flat(), scene.contacts(path.slice(0, 9)).pairs.length], [0, 1, 0, 3, 0]);
near([Number(Math.abs(swept.time - Math.acos(0.25) / Math.acos(0)) < 1e-9), ...swept.pair!], [1, 0, 1]);
refused(() => scene.clearance([...path, ...Array(9).fill(NaN)]), "not_a_number", "configuration 2: shape 0");
refused(() => scene.contacts(path), "dimension_mismatch", "2 poses for 1 moving");

// Jest runs each test file in a realm of its own.
const [foreign, foreignFloats] = runInNewContext("[Float64Array.of(3, 4), Float32Array.of(6, 8)]");
near([closestPair(foreign, foreignFloats, 2, { poseQ: { translation: foreign } }).distance], [10]);

refused(() => prepare(cube, 3, -1), "bad_argument", "radius");
refused(() => prepare(new Float64Array(), 3), "empty_set", "points");
refused(() => minNormPoint(box, 2), "dimension_mismatch", "3 columns");
refused(() => minNormPoint(box, 3, { pose: { rotation: [1, 0, 0] } }), "dimension_mismatch", "rotation");
refused(() => minNormPoint(simplex, 5, { signed: true }), "bad_option", "three dimensions");
refused(() => cast(box, box, 3, [1, NaN, 0]), "not_a_number", "motion");
refused(() => closestPairs([box], 3, [0, 0], { warmStart: { ...batch, supportLength: 99 } }), "bad_option", "warmStart");
refused(() => closestPair(square, Float64Array.of(0, NaN), 2), "not_a_number", "q: NaN at row 0, column 1");
refused(() => minNormPoint(new Float64Array(), 2), "empty_set", "points");
refused(() => minNormPoint(square, 3), "dimension_mismatch", "whole rows");
refused(() => minNormPoint(square, 2, { tol: -1 }), "bad_option", "tol");
refused(() => minNormPoint(square, 2, { threads: 2 ** 32 }), "bad_option", "threads");
// @ts-expect-error A plain array is not a typed one.
refused(() => minNormPoint([1, 2], 2), "TypeError", "Float64Array");

console.log(version, instructionLevel);
