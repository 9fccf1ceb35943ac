namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// Turns active constraints into a polyhedron's result. The lower bound is weak duality: for multipliers y ≥ 0, every
/// feasible x has ‖Aᵀy‖ ‖x‖ ≥ b · y. It trusts nothing about how the multipliers were found.
/// </summary>
internal struct DualCertificate
{
    /// <summary>The radius that a Farkas vector must exclude, over the distance of the farthest constraint.</summary>
    public const double LeastExclusion = 1e6;

    /// <summary>
    /// Excluded radius over the working unit, 2^36, from which compensated arithmetic need not look for a point beyond
    /// it.
    /// </summary>
    public const double ClearExclusion = 1L << 36;

    /// <summary>
    /// Relative difference, 2^-90, within which a compensated number is taken for a fraction, or for zero.
    /// </summary>
    private const double FractionMatch = Constraints.CompensatedNoise * 1024;

    /// <summary>
    /// 2^44: every number is within <see cref="FractionMatch"/> of some fraction with a denominator a little larger.
    /// </summary>
    private const double LargestDenominator = 1L << 44;

    /// <summary>The sums of the multipliers that were last published, in the constraints' unit.</summary>
    public DualSums Sums;

    private readonly CompensatedRow _normals;

    public DualCertificate(ref Run run, long dimension) => _normals = CompensatedRow.Take(ref run, dimension);

    /// <summary>Writes a point with its bounds, and returns the status that they justify.</summary>
    /// <param name="run">The call.</param>
    /// <param name="constraints">The polyhedron.</param>
    /// <param name="active">The answer. Unless its error is finite, it gets no upper bound.</param>
    /// <param name="forgiven">
    /// A violation that is put down to the rounding of the data, and is priced at the multipliers' size.
    /// </param>
    /// <param name="result">The caller's result.</param>
    public Status PublishPoint(
        ref Run run,
        in Constraints constraints,
        in ActiveConstraints active,
        double forgiven,
        ref Result result
    )
    {
        double lower = LowerBound(ref run, constraints, active);
        double norm = active.Point.Norm().High;
        double size = norm + constraints.TargetLength;
        double scale = Math.Max(Sums.NormalSizes, norm) + constraints.TargetLength;
        double tolerance = Thresholds.Tolerance(run.Options, constraints.Dimension);
        bool isRefined = double.IsFinite(active.Error);
        double noise = isRefined ? CompensatedRounding(constraints, active) : Thresholds.Sum(constraints.Dimension);
        double violation = active.Violation + (constraints.Widening / constraints.Unit) + (2 * noise * size);
        double moved = WritePoint(constraints, active, norm, ref result, out double height);
        violation = (violation + moved) * (1 + Thresholds.Sum(constraints.Dimension));

        // To first order, meeting the members exactly costs the multipliers times their residuals.
        double upper = double.PositiveInfinity;
        if (isRefined && violation <= Math.Max(tolerance, Thresholds.Promise) * size)
        {
            double leverage = norm > 0 ? Math.Max(Sums.NormalSizes, norm) / norm : 1;
            double price = leverage * (forgiven + (2 * noise * size));

            // A thin wedge magnifies a violation that is lost in the shift by the target, and no multiplier shows it.
            price += Thresholds.Roundoff * constraints.TargetLength;
            upper = (norm + active.Error + moved + price) * (1 + (4 * Thresholds.Roundoff));

            // A point that breaks rounded rows by a hair can be nearer than the exact set. The bounds then cover it too.
            lower = Math.Min(lower, norm);
        }

        double unit = constraints.Unit;
        result.ClaimNothing();
        Bounds bounds = new(lower, upper);
        bounds.Write(ref result, Math.Max(norm, lower), bounds.PointError + moved, unit);
        result.Scale = scale * unit;
        result.Violation = violation * unit;
        result.Offset = height + (result.Distance / 2);

        WriteMultipliers(ref run, constraints, active, Math.ILogB(unit), ref result);
        bool isClosed =
            bounds.Gap <= Math.Min(tolerance * scale, Math.Max(tolerance * size, Thresholds.WidestGap * norm));
        return Bounds.Of(result).Judge(run.Options, 1, isClosed, run.Shortfall);
    }

    /// <summary>
    /// Writes a Farkas vector, and returns <see cref="Status.Infeasible"/> if its doubles exclude enough.
    /// </summary>
    public Status PublishEmpty(ref Run run, in Constraints constraints, in ActiveConstraints active, ref Result result)
    {
        double enough = LeastExclusion * (constraints.Farthest / constraints.Unit);
        double denominator = CommonDenominator(active);
        for (long i = 0; i < active.Count; i++)
        {
            active.Multipliers[i] = (active.Multipliers[i] * denominator).High;
        }

        double lower = LowerBound(ref run, constraints, active);
        result.ClaimNothing();
        new Bounds(Math.Min(lower * constraints.Unit, double.MaxValue), double.PositiveInfinity).Write(
            ref result,
            double.PositiveInfinity,
            double.PositiveInfinity
        );
        result.Violation = double.PositiveInfinity;
        result.Point.Fill(0, constraints.Dimension, double.NaN);
        result.Direction.Fill(0, constraints.Dimension, 0);
        int exponent = Math.ILogB(Thresholds.UnitFor(Sums.Sides.High)) - Math.ILogB(constraints.Unit);
        WriteMultipliers(ref run, constraints, active, exponent, ref result);
        return lower > enough ? Status.Infeasible : Judge(run, result);
    }

    /// <summary>b · y of a Farkas vector.</summary>
    public readonly double Contradiction(ref Run run, in Constraints constraints, in ActiveConstraints active) =>
        active.Combine(ref run, constraints, _normals).Sides.High;

    /// <summary>The status of bounds that are not closed.</summary>
    public static Status Judge(in Run run, in Result result) =>
        Bounds.Of(result).Judge(run.Options, 1, areClosed: false, run.Shortfall);

    /// <summary>A point's bounds are as close as rounding lets them be.</summary>
    public static bool IsExact(in Constraints constraints, in Result result) =>
        result.UpperBound - result.LowerBound <= Thresholds.Negligible * (result.Distance + constraints.Target.Length);

    /// <summary>The relative error of a compensated sum over the members or the coordinates; with a target, over both.</summary>
    private static double CompensatedRounding(in Constraints constraints, in ActiveConstraints active) =>
        8
        * Thresholds.Roundoff
        * Thresholds.Sum(
            constraints.Target.Exists
                ? active.Count + constraints.Dimension
                : Math.Max(active.Count, constraints.Dimension)
        );

    /// <summary>
    /// A factor that makes every multiplier exact as a double, if they are ratios of short integers; and else one.
    /// Rows that contradict each other by a hair are refuted only by a vector that cancels them exactly.
    /// </summary>
    private static double CommonDenominator(in ActiveConstraints active)
    {
        double common = 1;
        for (long i = 0; i < active.Count && common < LargestDenominator; i++)
        {
            Compensated scaled = active.Multipliers[i] * common;
            if (active.Multipliers[i].Low != 0)
            {
                common *= Denominator(scaled * Thresholds.UnitFor(scaled.High));
            }
        }

        return common < LargestDenominator ? common : 1;
    }

    /// <summary>
    /// The denominator of the first convergent of a number's continued fraction that matches it to rounding.
    /// </summary>
    private static double Denominator(Compensated value)
    {
        double earlier = 0;
        double latest = 1;
        Compensated rest = value;
        while (latest < LargestDenominator)
        {
            Compensated multiple = value * latest;
            if (Math.Abs((multiple - Math.Round(multiple.High)).High) <= FractionMatch * latest)
            {
                break;
            }

            rest = 1 / (rest - Math.Round(rest.High));
            (earlier, latest) = (latest, (Math.Round(rest.High) * latest) + earlier);
            if (latest < 0)
            {
                earlier = -earlier;
                latest = -latest;
            }
        }

        return latest;
    }

    /// <summary>
    /// Writes the point as doubles within their bounds, and returns how far that moved it. The height is the target's,
    /// along the direction.
    /// </summary>
    private static double WritePoint(
        in Constraints constraints,
        in ActiveConstraints active,
        double norm,
        ref Result result,
        out double height
    )
    {
        long dimension = constraints.Dimension;
        (double unit, double inverse) = (constraints.Unit, constraints.InverseUnit);
        Lane squares = default;
        Lane heights = default;
        for (long j = 0; j < dimension; j += Lanes.Width)
        {
            Lane target = constraints.Target.At(j, dimension);
            (Lane lower, Lane upper) = constraints.BoundsAt(j);
            CompensatedLanes exact = active.Point.At(j).Plus(target * inverse);
            Lane dust = FractionMatch * (new Lane(norm) + Vector.Abs(target * inverse));
            Lane rounded = (exact.High * unit) & Vector.GreaterThan<double>(Vector.Abs(exact.High), dust);
            Lane coordinates = Vector.MinNative(upper, Vector.MaxNative(lower, rounded));
            Lane shift = exact.High - (coordinates * inverse) + exact.Low;
            Lane own = active.Point.High.At(j);
            Lane along = (own / norm) & Vector.GreaterThan<double>(Vector.Abs(own), new Lane(FractionMatch * norm));
            squares += shift * shift;
            heights += along * target;
            Unpadded.Write(coordinates + Lane.Zero, result.Point, j, dimension);
            Unpadded.Write(along + Lane.Zero, result.Direction, j, dimension);
        }

        height = Lanes.Sum(heights);
        return Math.Sqrt(Lanes.Sum(squares));
    }

    /// <summary>Writes the multipliers times a power of two, or fails the run if a double cannot hold one.</summary>
    private static void WriteMultipliers(
        ref Run run,
        in Constraints constraints,
        in ActiveConstraints active,
        int exponent,
        ref Result result
    )
    {
        result.Hint = default;
        result.Multipliers.Fill(0, constraints.Count, 0);
        result.Remainders.Fill(0, constraints.Count, 0);
        for (long i = 0; i < active.Count; i++)
        {
            (long number, double sign) = (active.Members[i].Number, active.Members[i].Sign);
            int shift = exponent + (number < constraints.RowCount ? Math.ILogB(constraints.ExactFactor(number)) : 0);
            result.Remainders.Put(number, Shifted(sign * active.Multipliers[i].Low, shift) + 0.0);
            if (result.Multipliers.Exists)
            {
                // Crossed bounds of one coordinate share an entry.
                result.Multipliers[number] += Shifted(sign * active.Multipliers[i].High, shift);
                if (!double.IsFinite(result.Multipliers[number]))
                {
                    constraints.RefuseAsTooShort(ref run, number);
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static double Shifted(double value, int exponent) =>
        Math.Abs(exponent) < 1000 ? value * Thresholds.PowerOfTwo(exponent) : Math.ScaleB(value, exponent);

    /// <summary>
    /// Rounding can leave the multiplier of a constraint that barely matters just below zero, where it proves nothing.
    /// </summary>
    private double LowerBound(ref Run run, in Constraints constraints, in ActiveConstraints active)
    {
        for (long i = 0; i < active.Count; i++)
        {
            if (!(active.Multipliers[i].High is > 0 and < double.PositiveInfinity))
            {
                active.Multipliers[i] = default;
            }
        }

        Sums = active.Combine(ref run, constraints, _normals);
        double rounding = CompensatedRounding(constraints, active);
        Compensated sides = Sums.Sides - (rounding * Sums.SideSizes);
        Compensated length = _normals.Norm() + (rounding * Sums.NormalSizes);
        return sides.High > 0 ? (sides / length).High * (1 - (4 * Thresholds.Roundoff)) : 0;
    }
}
