namespace MinNorm.Core;

/// <summary>The kind of set whose shortest point is sought. Each value is its number of hulls.</summary>
internal enum Geometry
{
    /// <summary>The combinations of rays from an apex, with weights of any sum.</summary>
    Cone = 0,

    /// <summary>Problem N1.</summary>
    OneHull = 1,

    /// <summary>Problem N2. Side 0 is the hull P, and side 1 the hull Q.</summary>
    TwoHulls = 2,
}

internal static class GeometryFacts
{
    [MethodImpl(AggressiveInlining)]
    public static int HullCount(this Geometry geometry) => (int)geometry;
}
