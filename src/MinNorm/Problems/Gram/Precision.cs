namespace MinNorm.Problems.Gram;

/// <summary>
/// What the type of a Gram matrix says of its entries. Errors are shares of the product of the two points' lengths.
/// </summary>
/// <param name="Rounding">The error of storing an entry.</param>
/// <param name="Hidden">The error of computing it, which the matrix need not show.</param>
/// <param name="LeastNormal">The least entry that is stored to full precision.</param>
internal readonly record struct Precision(double Rounding, double Hidden, double LeastNormal)
{
    /// <summary>
    /// Gram entry error over the product of the two lengths, 2^-16, that long float32 sums can explain.
    /// </summary>
    public const double GramRounding = 1.0 / (1L << 16);

    public const double SingleRoundoff = 1.0 / (1 << 24);

    /// <summary>Roundings in an entry that was summed in float32, pairwise or in blocks.</summary>
    private const int SumRoundings = 8;

    private const double LeastSingle = 1.1754943508222875e-38;

    /// <summary>The precision of a type, or the caller's own if that is worse.</summary>
    public static Precision Of(Element element, double statedError)
    {
        Precision own = element switch
        {
            Element.Float32 => new Precision(SingleRoundoff, SumRoundings * SingleRoundoff, LeastSingle),
            Element.Float16 => OfHalf(1.0 / (1 << 11), 1.0 / (1 << 14)),
            Element.Bfloat16 => OfHalf(1.0 / (1 << 8), LeastSingle),
            _ => new Precision(0, 0, double.Epsilon / Thresholds.Roundoff),
        };
        return statedError > own.Rounding + own.Hidden ? own with { Rounding = statedError, Hidden = 0 } : own;
    }

    /// <summary>The greatest asymmetry that rounding explains.</summary>
    public double MostAsymmetry => Math.Max(GramRounding, 2 * (Rounding + Hidden));

    /// <summary>
    /// The greatest shift of the diagonal that rounding explains. Independent errors move an eigenvalue by about the
    /// square root of the order. Those of storing equal entries agree, and can move it by the order itself.
    /// </summary>
    public double MostShift(long order) => Math.Max(GramRounding * Math.Sqrt(order), (Rounding * order) + Hidden);

    /// <summary>A mixed-precision product rounds both factors to the half type, and sums in float32.</summary>
    private static Precision OfHalf(double roundoff, double leastNormal) =>
        new(roundoff, (2 * roundoff * (1 + (2 * roundoff))) + ((SumRoundings + 1) * SingleRoundoff), leastNormal);
}
