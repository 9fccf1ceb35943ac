namespace MinNorm.Numerics;

/// <summary>
/// The thresholds that several layers share; the others stand beside their code. All are ratios, so a change of scale changes no decision. "Mass" is the
/// weighted mean length of the support points, summed over both hulls: the size of the numbers that formed the answer.
/// </summary>
internal static class Thresholds
{
    /// <summary>The relative error of one rounded operation, 2^-53.</summary>
    public const double Roundoff = 1.0 / (1L << 53);

    /// <summary>Gap over scale that <see cref="Status.Optimal"/> promises by default.</summary>
    public const double Promise = 1e-12;

    /// <summary>
    /// Gap over scale per coordinate, which takes over above 1,000 dimensions: a scan's rounding grows with them.
    /// </summary>
    public const double PromisePerCoordinate = 1e-15;

    /// <summary>
    /// Length over mass, 2^-43. A point this short is rounding error, and a gap this small is closed.
    /// </summary>
    public const double Negligible = 1.0 / (1L << 43);

    /// <summary>Violation over edge length, 2^-50, below which a point cannot be told from the face's plane.</summary>
    public const double Noise = 1.0 / (1L << 50);

    /// <summary>The same for the closed-form simplex, 2^-47, whose directions are a little less exact.</summary>
    public const double SimplexNoise = 1.0 / (1L << 47);

    /// <summary>
    /// Relative fall in distance, 2^-30, that counts as progress. Rounding alone cannot keep making it.
    /// </summary>
    public const double Progress = 1.0 / (1L << 30);

    /// <summary>
    /// Lengths from its inverse up to 2^80 have eighth powers far from overflow. Other inputs are scaled by a power of
    /// two.
    /// </summary>
    public const double SafeLength = 1.0 * (1L << 40) * (1L << 40);

    /// <summary>
    /// Length over scale, 2^-300, that covers everything that squares can lose to underflow at a safe scale.
    /// </summary>
    public const double Underflow = 1 / (SafeLength * SafeLength * SafeLength * (1L << 60));

    /// <summary>
    /// Gap over distance beyond which a polyhedron's bounds are not closed, however large its multipliers are; and the
    /// same over the query's length for a cone.
    /// </summary>
    public const double WidestGap = 1e-6;

    /// <summary>
    /// Squared pivot over diagonal entry, 2^-15 in float32 and 2^-36 in float64, that is mostly rounding.
    /// </summary>
    public const double SinglePivot = 1.0 / (1L << 15);
    public const double DoublePivot = 1.0 / (1L << 36);

    /// <summary>Gap over scale that counts as closed.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Tolerance(in Options options, double dimension) =>
        options.Tol > 0 ? options.Tol : double.MaxNative(Promise, PromisePerCoordinate * dimension);

    /// <summary>
    /// The relative error of a sum of products in any order, with room for the few operations around it.
    /// </summary>
    public static double Sum(double terms) => (terms + 8) * Roundoff * (1 + (1.0 / 1024));

    [MethodImpl(AggressiveInlining)]
    public static bool IsSafe(double length) => length is >= 1 / SafeLength and <= SafeLength;

    /// <summary>The power of two that brings a magnitude near one.</summary>
    public static double UnitFor(double magnitude) =>
        magnitude > 0 ? Math.ScaleB(1, -Math.Max(Math.ILogB(magnitude), -1000)) : 1;

    /// <summary>For exponents of normal numbers.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((exponent + 1023L) << 52);

    /// <summary>The greatest power of two that is at most a positive normal number.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double PowerOfTwoBelow(double value) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & (0x7FFL << 52));
}
