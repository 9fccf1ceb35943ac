namespace MinNorm.Numerics;

/// <summary>
/// A lower and an upper bound, each times the problem's unit. Every problem judges its bounds here, and every
/// number that bounds an answer reaches a result through <see cref="Write"/>.
/// </summary>
internal readonly record struct Bounds(double Lower, double Upper)
{
    public double Gap => Upper - Lower;

    /// <summary>
    /// At least the distance from a feasible point whose length is within the bounds to the shortest one, x*. Such an x
    /// has x · x* ≥ ‖x*‖², so ‖x − x*‖² ≤ ‖x‖² − ‖x*‖²: Lemma 3.3 with the proven lower bound in it.
    /// </summary>
    public double PointError
    {
        [MethodImpl(AggressiveInlining)]
        get => Math.Sqrt(Math.Abs(Gap) * (Upper + Lower)) * (1 + (8 * Thresholds.Roundoff));
    }

    /// <summary>Those that a result holds, whose unit is one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Bounds Of(in Result result) => new(result.LowerBound, result.UpperBound);

    /// <summary>The strongest status that the bounds prove, or else the given one.</summary>
    [MethodImpl(AggressiveInlining)]
    public Status Judge(in Options options, double unit, bool areClosed, Status otherwise) =>
        areClosed ? Status.Optimal
        : options.UseCutoff == 0 ? otherwise
        : Lower / unit > options.Cutoff ? Status.AboveCutoff
        : Upper / unit <= options.Cutoff ? Status.BelowCutoff
        : otherwise;

    /// <summary>Whether both lie on one side of the caller's cutoff.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool SettleCutoff(in Options options, double unit) =>
        Judge(options, unit, areClosed: false, Status.PrecisionLimit) != Status.PrecisionLimit;

    /// <summary>Writes the bounds, a distance and a point's error. The length is the inverse of the unit.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Write(ref Result result, double distance, double pointError, double length = 1)
    {
        result.Distance = distance * length;
        result.LowerBound = Lower * length;
        result.UpperBound = Upper * length;
        result.PointError = pointError * length;
        if (length < 1)
        {
            WidenSubnormals(ref result, Lower < 0);
        }
    }

    /// <summary>Multiplying by a power of two is exact unless the product is subnormal.</summary>
    private static void WidenSubnormals(ref Result result, bool isNegative)
    {
        if (double.IsSubnormal(result.LowerBound) || (isNegative && result.LowerBound == 0))
        {
            result.LowerBound = Math.BitDecrement(result.LowerBound);
        }

        result.UpperBound = Raised(result.UpperBound);
        result.PointError = Raised(result.PointError);

        static double Raised(double bound) => double.IsNormal(bound) ? bound : Math.BitIncrement(bound);
    }
}
