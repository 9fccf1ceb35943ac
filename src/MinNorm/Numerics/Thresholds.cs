namespace MinNorm.Numerics;

/// <summary>
/// Every numerical threshold. All are ratios, so a change of scale changes no decision. "Mass" is the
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
    /// Length over scale by which a simplex's heights must clear a cutoff or tolerance, so that its bounds will too.
    /// </summary>
    public const double SimplexMargin = 4 * Negligible;

    /// <summary>
    /// Violation over edge length for a constraint, 2^-45: rounded copies of one equality must not count as a
    /// contradiction.
    /// </summary>
    public const double ConstraintNoise = 1.0 / (1L << 45);

    /// <summary>
    /// The noise level, 2^-40, at which a solver that keeps cycling gives up; the promise is out of reach above it.
    /// </summary>
    public const double MostNoise = 1.0 / (1L << 40);

    /// <summary>
    /// Relative fall in distance, 2^-30, that counts as progress. Rounding alone cannot keep making it.
    /// </summary>
    public const double Progress = 1.0 / (1L << 30);

    /// <summary>
    /// Squared length left over squared length before, under which one projection has lost orthogonality.
    /// </summary>
    public const double Cancellation = 0.5;

    /// <summary>
    /// Anchor length over mass at which the anchor's rounding would swamp the answer, so the face is refactorised.
    /// </summary>
    public const double StaleAnchor = 32;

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
    /// Squared length over squared scale, 2^-44, that the recursive method's reported errors allow for rounding.
    /// </summary>
    public const double IterateRounding = 1.0 / (1L << 44);

    /// <summary>
    /// Length over scale, and the same for squares, 2^-40: far more than a cylinder's bound rounds in up to 32
    /// dimensions.
    /// </summary>
    public const double CylinderRounding = 1.0 / (1L << 40);

    /// <summary>
    /// Gram entry error over the product of the two lengths, 2^-16, that long float32 sums can explain.
    /// </summary>
    public const double GramRounding = 1.0 / (1L << 16);

    /// <summary>
    /// Norm of a polyhedron's point over its working unit at which the lifted problem is rescaled to keep its digits.
    /// </summary>
    public const double StaleUnit = 16;

    /// <summary>
    /// Gap over distance beyond which a polyhedron's bounds are not closed, however large its multipliers are; and the
    /// same over the query's length for a cone.
    /// </summary>
    public const double WidestPolyhedronGap = 1e-6;

    /// <summary>The radius that a Farkas vector must exclude, over the distance of the farthest constraint.</summary>
    public const double LeastExclusion = 1e6;

    /// <summary>
    /// Excluded radius over the working unit, 2^36, from which compensated arithmetic need not look for a point beyond
    /// it.
    /// </summary>
    public const double ClearExclusion = 1L << 36;

    /// <summary>
    /// Length over norm, 2^-100, that compensated arithmetic cannot tell from zero: 64 of its roundings.
    /// </summary>
    public const double CompensatedNoise = Noise * Noise;

    /// <summary>Slack over norm, 2^-30, below which refining a point could make it break the constraint.</summary>
    public const double NearConstraint = 1.0 / (1L << 30);

    /// <summary>
    /// Error over norm, 2^-60, at which refinement has got every digit of the doubles that are returned.
    /// </summary>
    public const double PlainRefinement = 1.0 / (1L << 60);

    /// <summary>
    /// Error over norm, 2^-85, at which a constraint through the point can be told from one that rounding has moved.
    /// </summary>
    public const double DegenerateRefinement = PlainRefinement / (1L << 25);

    /// <summary>
    /// Error after a step of refinement over that before, above which the factorisation is too inexact to go on.
    /// </summary>
    public const double Convergence = 1.0 / 64;

    /// <summary>Trailing zero bits that mark a number as exact. A rounded one has that many once in 32 times.</summary>
    public const int SpareBitsOfExactData = 5;

    /// <summary>Roundings by which a row that was computed, as a sum of others perhaps, may be off.</summary>
    public const double DataRoundings = 1024;

    /// <summary>
    /// Relative difference, 2^-90, within which a compensated number is taken for a fraction, or for zero.
    /// </summary>
    public const double FractionMatch = CompensatedNoise * 1024;

    /// <summary>
    /// 2^44: every number is within <see cref="FractionMatch"/> of some fraction with a denominator a little larger.
    /// </summary>
    public const double LargestDenominator = 1L << 44;

    /// <summary>
    /// Height over reach, 2^-46, by which a point must be beaten to leave a cell: more than its heights and the look-up
    /// round.
    /// </summary>
    public const double CellMargin = 1.0 / (1L << 46);

    /// <summary>
    /// Height over scale, 2^-36, by which a point that is lowest along some direction is a vertex beyond doubt.
    /// </summary>
    public const double ClearVertex = 1.0 / (1L << 36);

    /// <summary>
    /// Squared height of a point over the others' span, over its squared edge, 2^-26, below which a tableau loses too
    /// many digits.
    /// </summary>
    public const double TableauPivot = 1.0 / (1L << 26);

    /// <summary>
    /// Squared pivot over diagonal entry, 2^-15 in float32 and 2^-36 in float64, that is mostly rounding.
    /// </summary>
    public const double SinglePivot = 1.0 / (1L << 15);
    public const double DoublePivot = 1.0 / (1L << 36);

    /// <summary>Change of a weight, 2^-30, whose own rounding is far below that of the weights.</summary>
    public const double SmallCorrection = 1.0 / (1L << 30);

    /// <summary>The mass of the combinations that a cone's lower bound covers, over that of the answer.</summary>
    public const double CoveredMass = 2;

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
}
