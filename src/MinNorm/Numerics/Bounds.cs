namespace MinNorm.Numerics;

/// <summary>The two sides of a certificate with their rounding, and the status that they justify.</summary>
internal readonly struct Bounds
{
    public readonly double Lower;
    public readonly double Upper;

    /// <summary>No direction separates the sets, and the point is rounding error.</summary>
    public readonly bool Touches;

    private readonly double _norm;
    private readonly double _rounding;
    private readonly double _scale;
    private readonly double _tolerance;

    /// <param name="norm">The computed length of the computed point.</param>
    /// <param name="rounding">The most by which that point can be off the exact combination of its weights.</param>
    /// <param name="floor">At most the least height along the computed direction (Theorem 3.2).</param>
    /// <param name="mass">The size of the numbers that formed the point.</param>
    /// <param name="scale">The largest point norm.</param>
    /// <param name="terms">The longest chain of additions in a norm.</param>
    /// <param name="tolerance">Gap over scale that counts as closed.</param>
    [MethodImpl(AggressiveInlining)]
    public Bounds(double norm, double rounding, double floor, double mass, double scale, double terms, double tolerance)
    {
        // A square root halves the relative error of its sum; the direction's length is off by as much as the norm.
        double error = Thresholds.Sum(terms / 2);
        _rounding = rounding + (Thresholds.Underflow * scale);
        Lower = double.MaxNative(floor * (1 - error), 0);
        Upper = (norm + _rounding) * (1 + error);
        Touches = (Lower <= 0) & (norm <= Thresholds.Negligible * mass);
        _norm = norm;
        _scale = scale;
        _tolerance = tolerance;
    }

    public bool IsClosed => Upper - Lower <= _tolerance * _scale;

    /// <summary>The strongest status that the bounds prove, or else the given one.</summary>
    [MethodImpl(AggressiveInlining)]
    public Status Judge(in Options options, double unit, Status otherwise, bool mayClose = true) =>
        mayClose && IsClosed ? Status.Optimal : Cut(options, Lower / unit, Upper / unit, otherwise);

    /// <summary>The side of the cutoff that two bounds in the caller's units prove, or else the given status.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Status Cut(in Options options, double lower, double upper, Status otherwise) =>
        options.UseCutoff == 0 ? otherwise
        : lower > options.Cutoff ? Status.AboveCutoff
        : upper <= options.Cutoff ? Status.BelowCutoff
        : otherwise;

    /// <summary>Whether two bounds, which are times the unit, lie on one side of the caller's cutoff.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool SettlesCutoff(in Options options, double lower, double upper, double unit) =>
        options.UseCutoff != 0 && (lower / unit > options.Cutoff || upper / unit <= options.Cutoff);

    /// <summary>Writes the numbers of the result; <paramref name="length"/> is the inverse of the unit.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Publish(ref Result result, double length)
    {
        // For x in the hull, x · x* ≥ ‖x*‖², so ‖x − x*‖² ≤ ‖x‖² − ‖x*‖²: Lemma 3.3 with the proven lower bound in it.
        double error =
            (Math.Sqrt((Upper - Lower) * (Upper + Lower)) * (1 + (8 * Thresholds.Roundoff))) + (2 * _rounding);
        Publish(ref result, length, error);
    }

    /// <summary>
    /// The same with the upper bound as the point's error, which saves a square root where the bounds are far apart
    /// anyway.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void PublishRoughly(ref Result result, double length) =>
        Publish(ref result, length, Upper + (2 * _rounding));

    [MethodImpl(AggressiveInlining)]
    private void Publish(ref Result result, double length, double error)
    {
        // A product and no branch, which a batch would mispredict.
        result.Distance = double.MaxNative(_norm, Lower) * (Touches ? 0 : 1) * length;
        result.LowerBound = Lower * length;
        result.UpperBound = Upper * length;
        result.PointError = error * length;
        result.Scale = _scale * length;
        if (length < 1)
        {
            WidenSubnormals(ref result);
        }
    }

    /// <summary>Multiplying by a power of two is exact unless the product is subnormal.</summary>
    public static void WidenSubnormals(ref Result result)
    {
        result.LowerBound = double.IsSubnormal(result.LowerBound)
            ? Math.BitDecrement(result.LowerBound)
            : result.LowerBound;
        result.UpperBound = double.IsNormal(result.UpperBound)
            ? result.UpperBound
            : Math.BitIncrement(result.UpperBound);
        result.PointError = double.IsNormal(result.PointError)
            ? result.PointError
            : Math.BitIncrement(result.PointError);
    }
}
