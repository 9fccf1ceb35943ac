namespace MinNorm;

/// <summary>
/// The set of x with A x ≥ B, AEq x = BEq and x between Lower and Upper. Every part may be left empty.
/// </summary>
/// <param name="dimension">The length of x.</param>
public readonly ref struct ConstraintSet(int dimension)
{
    /// <summary>The length of x.</summary>
    public int Dimension { get; } = dimension;

    /// <summary>One inequality per row.</summary>
    public PointSet A { get; init; }

    /// <summary>One number per row of A, minus infinity for none.</summary>
    public ReadOnlySpan<double> B { get; init; }

    /// <summary>One equality per row.</summary>
    public PointSet AEq { get; init; }

    /// <summary>One number per row of AEq.</summary>
    public ReadOnlySpan<double> BEq { get; init; }

    /// <summary>A bound per coordinate, minus infinity for none.</summary>
    public ReadOnlySpan<double> Lower { get; init; }

    /// <summary>A bound per coordinate, infinity for none.</summary>
    public ReadOnlySpan<double> Upper { get; init; }

    /// <summary>The point to be nearest to; empty for the origin.</summary>
    public ReadOnlySpan<double> Target { get; init; }
}
