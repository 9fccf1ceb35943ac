namespace MinNorm.Numerics;

/// <summary>What a point in the hulls and the least height along a direction prove, with their rounding.</summary>
internal readonly struct HullBounds
{
    /// <summary>No direction separates the sets, and the point is rounding error.</summary>
    public readonly bool Touches;

    private readonly Bounds _bounds;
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
    public HullBounds(
        double norm,
        double rounding,
        double floor,
        double mass,
        double scale,
        double terms,
        double tolerance
    )
    {
        // A square root halves the relative error of its sum; the direction's length is off by as much as the norm.
        double error = Thresholds.Sum(terms / 2);
        _rounding = rounding + (Thresholds.Underflow * scale);
        _bounds = new Bounds(double.MaxNative(floor * (1 - error), 0), (norm + _rounding) * (1 + error));
        Touches = (_bounds.Lower <= 0) & (norm <= Thresholds.Negligible * mass);
        _norm = norm;
        _scale = scale;
        _tolerance = tolerance;
    }

    /// <inheritdoc cref="Bounds.Judge"/>
    [MethodImpl(AggressiveInlining)]
    public Status Judge(in Options options, double unit, Status otherwise, bool mayClose = true) =>
        _bounds.Judge(options, unit, mayClose && _bounds.Gap <= _tolerance * _scale, otherwise);

    /// <summary>Writes the numbers of the result. The length is the inverse of the unit.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Publish(ref Result result, double length) =>
        Publish(ref result, length, _bounds.PointError, Touches ? 0 : 1);

    /// <summary>
    /// The same for sets that are proved apart. The upper bound as the point's error saves a square root.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void PublishRoughly(ref Result result, double length) => Publish(ref result, length, _bounds.Upper, 1);

    [MethodImpl(AggressiveInlining)]
    private void Publish(ref Result result, double length, double error, int isApart)
    {
        // A product and no branch, which a batch would mispredict.
        double distance = double.MaxNative(_norm, _bounds.Lower) * isApart;
        result.Scale = _scale * length;
        _bounds.Write(ref result, distance, error + (2 * _rounding), length);
    }
}
