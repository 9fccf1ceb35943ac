namespace MinNorm.Methods.Epa;

/// <summary>A vertex of P − Q in the world frame, with the point of P and the two rows that it came from.</summary>
internal struct Corner
{
    public Vec3 Point;
    public Vec3 PointP;
    public long RowP;
    public long RowQ;
}

/// <summary>All that the search for a depth asks of P − Q. Lengths are times the unit.</summary>
internal interface IDifference
{
    /// <summary>
    /// Finds the farthest vertex along a unit direction. Returns at least every vertex's height, apart from the
    /// rounding of a sum.
    /// </summary>
    double Farthest(ref Run run, Vec3 direction, out Corner corner);
}
