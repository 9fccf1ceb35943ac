namespace MinNorm;

/// <summary>
/// Exact shapes, centred on the origin. Each goes wherever a prepared hull does. A size of zero gives a disc, a segment
/// or a point.
/// </summary>
public static class Primitives
{
    /// <summary>The box from minus these to plus these, in any dimension.</summary>
    public static PreparedHull Box(params ReadOnlySpan<double> halfExtents) =>
        new(ShapeKind.Box, halfExtents, halfExtents.Length);

    /// <summary>The ellipsoid with these semi-axes along the coordinates, in any dimension.</summary>
    public static PreparedHull Ellipsoid(params ReadOnlySpan<double> semiAxes) =>
        new(ShapeKind.Ellipsoid, semiAxes, semiAxes.Length);

    /// <summary>A rounded point, so no pose changes its radius.</summary>
    public static PreparedHull Sphere(double radius, int dimension = 3) => new(ShapeKind.Sphere, [radius], dimension);

    /// <summary>The segment from z = −halfLength to halfLength, rounded by the radius.</summary>
    public static PreparedHull Capsule(double radius, double halfLength) =>
        new(ShapeKind.Capsule, [radius, halfLength], 3);

    /// <summary>The cylinder from z = −halfLength to halfLength.</summary>
    public static PreparedHull Cylinder(double radius, double halfLength) =>
        new(ShapeKind.Cylinder, [radius, halfLength], 3);

    /// <summary>
    /// The cone whose base of that radius is at z = −halfLength, and whose apex is at z = halfLength.
    /// </summary>
    public static PreparedHull Cone(double radius, double halfLength) => new(ShapeKind.Cone, [radius, halfLength], 3);

    /// <summary>
    /// The points with normal · x ≤ offset, in any dimension. The normal may have any length but zero.
    /// </summary>
    public static PreparedHull HalfSpace(ReadOnlySpan<double> normal, double offset = 0) =>
        new(ShapeKind.HalfSpace, [.. normal, offset], normal.Length);
}
