// Exact shapes, centred on the origin. Each goes wherever a prepared hull does, and prepare rounds it.
import * as library from "./library.js";
import { makeShape, type PreparedHull } from "./shapes.js";

const kinds = library.ShapeKind;

/** The box from minus these to plus these, in any dimension. */
export function box(halfExtents: ArrayLike<number>): PreparedHull {
  return makeShape(kinds.box, halfExtents, halfExtents.length);
}

/** The ellipsoid with these semi-axes along the coordinates, in any dimension. */
export function ellipsoid(semiAxes: ArrayLike<number>): PreparedHull {
  return makeShape(kinds.ellipsoid, semiAxes, semiAxes.length);
}

/** A rounded point, so no pose changes its radius. */
export function sphere(radius: number, dimension = 3): PreparedHull {
  return makeShape(kinds.sphere, [radius], dimension);
}

/** The segment from z = -halfLength to halfLength, rounded by the radius. */
export function capsule(radius: number, halfLength: number): PreparedHull {
  return makeShape(kinds.capsule, [radius, halfLength], 3);
}

/** The cylinder from z = -halfLength to halfLength. */
export function cylinder(radius: number, halfLength: number): PreparedHull {
  return makeShape(kinds.cylinder, [radius, halfLength], 3);
}

/** The cone whose base of that radius is at z = -halfLength, and whose apex is at z = halfLength. */
export function cone(radius: number, halfLength: number): PreparedHull {
  return makeShape(kinds.cone, [radius, halfLength], 3);
}

/** The points with normal . x <= offset, in any dimension. */
export function halfSpace(normal: ArrayLike<number>, offset = 0): PreparedHull {
  return makeShape(kinds.halfSpace, [...Array.from(normal), offset], normal.length);
}
