namespace MinNorm.Methods.Wolfe;

/// <summary>
/// The lower half of a certificate: the direction with the best lower bound so far, and the input's size, which bounds
/// its rounding. Lengths are times the unit.
/// </summary>
internal struct SeparatingPlane
{
    public readonly long Dimension;

    /// <summary>The power of two by which the input is multiplied.</summary>
    public double Unit;

    public Row Direction;

    /// <summary>The least height along <see cref="Direction"/>, as computed.</summary>
    public double Lowest;

    public double Scale;

    /// <summary>The most by which rounding can have raised <see cref="Lowest"/>.</summary>
    public double HeightError;

    /// <summary>The most by which rounding can have moved a combination of rotated points.</summary>
    public double PoseError;

    /// <summary>Every number has been seen.</summary>
    public bool IsSurveyed;

    /// <summary>Ignore the tolerance and the cutoff, and solve to rounding.</summary>
    public bool IsThorough;

    private bool _isRescaled;

    public SeparatingPlane(ref Run run, long dimension)
    {
        Dimension = dimension;
        Unit = 1;
        Lowest = double.NegativeInfinity;
        Direction = run.TakeRow(dimension);
    }

    /// <summary>The survey found finite numbers at a scale that needs no other unit.</summary>
    public readonly bool IsSafe => _isRescaled || Thresholds.IsSafe(Scale);

    /// <summary>
    /// A height that no point is below, rounding included, if the direction were exactly a unit vector.
    /// </summary>
    public readonly double Floor => Lowest - HeightError;

    /// <summary>Forgets everything, for a new unit that a full check of the input has chosen.</summary>
    public void Restart(double unit)
    {
        Unit = unit;
        Lowest = double.NegativeInfinity;
        _isRescaled = true;
        IsSurveyed = false;
        Scale = 0;
        HeightError = 0;
        PoseError = 0;
    }

    /// <summary>Takes in a hull's greatest squared length in its own frame.</summary>
    public void Survey(in Points view, double greatestSquare)
    {
        double radius = Math.Sqrt(greatestSquare);
        double shift = Shapes.Survey.Shift(view, Unit);
        double terms = radius + shift;
        if (view.Rotation.Exists)
        {
            // Turning the direction and then measuring are two sums of products, each on numbers up to stretch ×
            // radius.
            double stretch = Shapes.Survey.Stretch(view);
            terms = (2 * stretch * radius) + shift;
            radius = Shapes.Survey.IsUsable(stretch) ? radius * stretch / Math.Sqrt(Dimension) : double.NaN;
            PoseError += Thresholds.Sum(Dimension) * terms;
        }

        Scale = Math.Max(Scale, radius + shift);
        HeightError += Thresholds.Sum(Dimension) * terms;
    }

    /// <summary>Keeps a direction unless an earlier one is better by more than rounding.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Note(Row direction, double lowest, double factor = 1)
    {
        if (lowest >= Floor)
        {
            Lowest = lowest;
            Direction.Set(direction, factor);
        }
    }

    /// <summary>Whether the caller's own tolerance or cutoff looks met by a point of that length.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool Suffices(in Options options, double norm) =>
        (options.Tol > 0 || options.UseCutoff != 0)
        && !IsThorough
        && Bound(options, norm, HeightError, 0).Judge(options, Unit, Status.PrecisionLimit, options.Tol > 0)
            != Status.PrecisionLimit;

    public readonly HullBounds Bound(in Options options, double norm, double rounding, double mass)
    {
        double size = PoseError > 0 ? 2 * Dimension * Math.Sqrt(Dimension) : Dimension;
        return new HullBounds(
            norm,
            rounding + PoseError,
            Floor,
            mass,
            Scale,
            Dimension,
            Thresholds.Tolerance(options, size)
        );
    }
}
