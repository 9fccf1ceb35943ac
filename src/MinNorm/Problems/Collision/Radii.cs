namespace MinNorm.Problems.Collision;

/// <summary>
/// Turns the answer for two hulls into that for the hulls grown by balls. A signed distance falls by the sum of the
/// radii, and each closest point moves along the direction to its own surface.
/// </summary>
internal readonly record struct Radii(double P, double Q)
{
    public double Sum => P + Q;

    [MethodImpl(AggressiveInlining)]
    public static Radii Of(OneOrTwo<Points> sets) => new(sets.P.Radius, sets.HasQ ? sets.Q.Radius : 0);

    /// <summary>The result must have the point and the direction.</summary>
    public void Apply(bool isSigned, long dimension, ref Result result)
    {
        double radius = Sum;
        if (radius == 0 || double.IsNaN(result.Distance))
        {
            return;
        }

        double floor = isSigned ? double.NegativeInfinity : 0;
        double slack = 4 * Thresholds.Roundoff * radius;

        Bounds bounds = new(
            Math.Max(Math.BitDecrement(result.LowerBound - radius - slack), floor),
            Math.Max(Math.BitIncrement(result.UpperBound - radius + slack), floor)
        );
        bool touches = !isSigned && bounds.Lower == 0 && result.Distance - radius <= Thresholds.Negligible * radius;
        result.Scale += Math.Max(P, Q);
        result.Offset = touches ? 0 : result.Offset + ((Q - P) / 2);

        // Shapes that overlap meet where the radii divide the line between the hulls.
        double unit = Thresholds.UnitFor(result.Scale);
        double square = 0;
        for (long j = 0; j < dimension; j++)
        {
            double along = touches ? result.Point[j] / radius : result.Direction[j];
            result.PointP.Put(j, result.PointP.Exists ? result.PointP[j] - (P * along) : 0);
            result.PointQ.Put(j, result.PointQ.Exists ? result.PointQ[j] + (Q * along) : 0);
            result.Point[j] = touches ? 0 : result.Point[j] - (radius * along);
            result.Direction[j] = touches ? 0 : along;
            square += result.Point[j] * unit * (result.Point[j] * unit);
        }

        // The point is in the difference of the two shapes, to rounding, so Lemma 3.3 holds for it if they are apart.
        double rounding = Thresholds.Sum(dimension + 64) * 2 * result.Scale * unit;
        double length = Math.Sqrt(square) + rounding;
        double lower = bounds.Lower * unit;
        double error =
            lower > 0 ? new Bounds(lower, length).PointError : length - lower + Math.Max(bounds.Upper * unit, 0);
        bounds.Write(
            ref result,
            touches ? 0 : Math.Max(result.Distance - radius, floor),
            Math.BitIncrement((error + (2 * rounding)) / unit)
        );
    }
}
