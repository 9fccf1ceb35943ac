using MinNorm.Shapes;

namespace MinNorm.Methods.Epa;

/// <summary>Turns what a <see cref="DepthSearch"/> has found into a result.</summary>
internal static class DepthCertificate
{
    /// <summary>
    /// Writes the whole result and returns true, if the search has proved an overlap and closed the bounds on it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static bool TryPublishClosed(
        in Options options,
        in DepthSearch search,
        RowNames rowsP,
        RowNames rowsQ,
        ref Result result
    )
    {
        double allowed = Thresholds.Tolerance(options, 3) * search.Scale;
        if (search.Final < 0 || !(search.Upper - search.Lower <= allowed))
        {
            return false;
        }

        // The final normal's own extent is the lower bound, so that the direction proves it and fits the points.
        Witness witness = Witness.Of(search);
        double lower = -search.FinalExtent - search.Rounding;
        if (!(search.Upper - lower <= allowed && witness.Miss <= Thresholds.Promise / 2 * search.Scale))
        {
            return false;
        }

        Vec3 normal = search.Surface[search.Final].Normal;
        Vec3 direction = (search.Dimension == 3 ? normal : search.WithinSpace(normal)) * -1;
        witness.Publish(search.Surface, direction, 1 / search.Unit, search.Dimension, ref result);
        witness.List(search, rowsP, rowsQ, ref result);
        direction.Write(result.Direction, search.Dimension);
        result.Scale = search.Scale / search.Unit;
        WriteBounds(-search.Surface.Level(search.Final), lower, search.Upper, search.Unit, ref result);
        return true;
    }

    /// <summary>
    /// Amends the result of the plain solve, whose points touch, by the best direction and the bounds so far. Returns
    /// the status that those prove, or else the given one.
    /// </summary>
    public static Status Amend(in Options options, in DepthSearch search, Status otherwise, ref Result result)
    {
        Vec3 direction = search.Outward * -1;
        double upper = Math.Min(search.Upper, result.UpperBound * search.Unit);
        double lower = Math.Min(search.Lower, upper);
        double middle = 0;
        for (int side = 0; side < 2; side++)
        {
            Ptr<double> point = side == 0 ? result.PointP : result.PointQ;
            middle += point.Exists ? direction.Dot(Vec3.Read(point, search.Dimension)) / 2 : 0;
        }

        direction.Write(result.Direction, search.Dimension);
        result.Offset = middle;
        WriteBounds(result.Distance * search.Unit, lower, upper, search.Unit, ref result);

        // Only at a depth of next to nothing are touching points the deepest ones.
        double allowed = Thresholds.Tolerance(options, 3) * search.Scale;
        bool isClosed = upper - lower <= allowed && -lower <= allowed;
        return Bounds.Of(result).Judge(options, 1, isClosed, otherwise);
    }

    /// <summary>
    /// The status for <see cref="Amend"/>, from those with which the plain solve and the search ended.
    /// </summary>
    public static Status Shortfall(in Run run, Status plain, Status search) =>
        run.Cancelled ? Status.Cancelled
        : plain == Status.IterationLimit ? plain
        : search is Status.Optimal or Status.BelowCutoff ? Status.PrecisionLimit
        : search;

    /// <summary>
    /// Several directions may be equally deep, so the point's error is only bounded by the two lengths.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void WriteBounds(double distance, double lower, double upper, double unit, ref Result result)
    {
        double error = 2 * (Math.Abs(lower) + double.MaxNative(upper, 0));
        new Bounds(lower, upper).Write(
            ref result,
            double.MinNative(double.MaxNative(distance, lower), upper),
            error,
            1 / unit
        );
    }
}
