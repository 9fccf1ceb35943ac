namespace MinNorm.Problems.Cones;

/// <summary>
/// One query's weights, and the bounds that they and a direction prove. All lengths are in the query's own scaling.
/// </summary>
/// <remarks>
/// Let a unit vector u have u · r ≥ −ε ‖r‖ for every ray. A combination x whose weights times lengths sum to m then has
/// ‖x − y‖ ≥ u · (x − y) ≥ −u · y − ε m. Rounding keeps ε above zero, so the lower bound is for a stated m.
/// </remarks>
internal struct ConeCertificate(ref Run run, in Rays rays)
{
    /// <summary>The mass of the combinations that a cone's lower bound covers, over that of the answer.</summary>
    public const double CoveredMass = 2;

    /// <summary>Exponents by which a weight may differ from one and stay a normal double.</summary>
    private const int MostExponent = 900;

    public readonly Row Query = run.TakeRow(rays.Dimension);
    public Scaling Scaling;

    /// <summary>The rays that may have weights, and a weight for every ray, which counts only for those.</summary>
    public readonly Ptr<int> Members = run.Take<int>(rays.Count);
    public readonly Row Weights = run.TakeRow(rays.Count);
    public long Count;

    /// <summary>The combination less the query, and the rays' heights along the last direction.</summary>
    public readonly Row Residual = run.TakeRow(rays.Dimension);
    public readonly Row Heights = run.TakeRow(rays.Count);

    public double Norm;
    public Bounds Bounds;

    /// <summary>The query's length, plus each weight times its ray's.</summary>
    public double Mass;

    private readonly Rays _rays = rays;
    private Row _direction;
    private double _directionLength;

    /// <summary>The sizes of all terms that went into the residual, each times the length of its sum.</summary>
    private double _rounding;

    public static double Bytes(double count, double rowBytes) => (20 * count) + (2 * rowBytes) + (8 * Arena.Alignment);

    /// <summary>Forms the residual of the present weights.</summary>
    public void Combine()
    {
        Residual.Set(Query, -1);
        _rays.Add(Members, Count, Weights, Residual);
        Mass = Weigh(Weights) + Scaling.Length;
        _rounding = Thresholds.Sum(Count) * Mass;
    }

    /// <summary>
    /// Changes the members' weights. The residual is updated and not formed again, so that it becomes orthogonal to
    /// them beyond its own rounding.
    /// </summary>
    public void Correct(Row changes)
    {
        double length = Residual.Norm();
        for (long k = 0; k < Count; k++)
        {
            Weights[Members[k]] += changes[Members[k]];
        }

        _rays.Add(Members, Count, changes, Residual);
        Mass = Weigh(Weights) + Scaling.Length;
        _rounding += (Thresholds.Sum(Count) * (Weigh(changes) + length)) + (Thresholds.Roundoff * Mass);
    }

    /// <summary>Finds the bounds, along a direction of any length. A negative weight leaves no upper one.</summary>
    public void Evaluate(Row direction)
    {
        double error = Thresholds.Sum(_rays.Dimension);
        _direction = direction;
        _directionLength = direction.Norm();
        _rays.Measure(direction, Heights);
        Lane lowest = default;
        for (long i = 0; i < Heights.Length; i += Lanes.Width)
        {
            lowest = Lanes.Lesser(Heights.At(i) * _rays.Inverses.At(i), lowest);
        }

        double tilt = (-Lanes.Least(lowest) / _directionLength) + error;
        double height = (-direction.Dot(Query) / _directionLength) - (error * Scaling.Length);
        double floor = height - (tilt * CoveredMass * Mass * (1 + (2 * error)));
        Norm = Residual.Norm();
        double upper = (Norm + _rounding + (Thresholds.Underflow * Mass)) * (1 + error);
        for (long k = 0; k < Count; k++)
        {
            upper = Weights[Members[k]] >= 0 ? upper : double.PositiveInfinity;
        }

        Bounds = new Bounds(floor > 0 && _directionLength > Thresholds.Underflow ? floor * (1 - error) : 0, upper);
    }

    public void EvaluateResidual(ref Run run)
    {
        Evaluate(Residual);
        run.Passes += 2;
        run.Charge(2 * _rays.Count * _rays.Dimension);
    }

    /// <summary>The bounds allow for the worst rounding of a sum, which no correction can lessen.</summary>
    public readonly bool IsRightToRounding =>
        IsClosed(
            Math.Min(
                Thresholds.Negligible + (6 * Thresholds.Sum(_rays.Dimension)),
                Thresholds.Tolerance(default, _rays.Dimension)
            )
        );

    /// <summary>Large weights excuse only so much.</summary>
    public static bool AreClosed(Bounds bounds, double tolerance, double mass, double queryLength) =>
        bounds.Gap <= Math.Min(tolerance * mass, Math.Max(tolerance, Thresholds.WidestGap) * queryLength);

    public readonly bool IsClosed(double tolerance) => AreClosed(Bounds, tolerance, Mass, Scaling.Length);

    public readonly bool Touches => Bounds.Lower == 0 && Norm <= Thresholds.Negligible * Mass;

    /// <summary>Writes the numbers and the weights in the caller's units, or fails the run.</summary>
    public readonly void Publish(ref Run run, ref Result result)
    {
        double distance = Touches ? 0 : Math.Min(Math.Max(Norm, Bounds.Lower), Bounds.Upper);
        Bounds.Write(ref result, distance, Bounds.PointError + (2 * _rounding), CallersLength);
        result.Hint = default;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;

        for (long k = 0; k < Count; k++)
        {
            int ray = Members[k];
            int exponent = _rays.Exponents[ray] - Scaling.Exponent;
            if (Math.Abs(exponent) > MostExponent)
            {
                run.Fail(Status.TooLarge, "rays", "row # and the query differ in length by more than 1e270", ray);
                return;
            }

            double weight = Weights[ray] * Thresholds.PowerOfTwo(exponent);
            if (weight > 0 && result.SupportP.IsWanted)
            {
                result.SupportP.Add(ray, weight);
            }
        }
    }

    /// <summary>It spoils the query.</summary>
    public readonly void PublishVectors(ref Result result)
    {
        double length = CallersLength;
        _direction.Write(
            result.Direction,
            _rays.Dimension,
            Touches || _directionLength == 0 ? 0 : 1 / _directionLength
        );
        Query.Write(result.PointQ, _rays.Dimension, length);
        Query.Add(Residual, 1);
        Query.Write(result.PointP, _rays.Dimension, length);
    }

    /// <summary>The inverse of the query's scaling.</summary>
    private readonly double CallersLength =>
        Math.Abs(Scaling.Exponent) < 1000
            ? Thresholds.PowerOfTwo(-Scaling.Exponent)
            : Math.ScaleB(1, -Scaling.Exponent);

    private readonly double Weigh(Row weights)
    {
        double mass = 0;
        for (long k = 0; k < Count; k++)
        {
            mass += Math.Abs(weights[Members[k]]) * _rays.Lengths[Members[k]];
        }

        return mass;
    }
}
