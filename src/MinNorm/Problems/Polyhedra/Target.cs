namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// The point y that a polyhedron's answer is nearest to. With x = y + z, each a · x ≥ b becomes a · z ≥ b − a · y. Near
/// the constraint that difference cancels, so a · y is kept in compensated arithmetic.
/// </summary>
internal struct Target
{
    /// <summary>The length of y. The data's rounding is relative to it, however near the answer is.</summary>
    public double Length;

    private readonly Ptr<double> _coordinates;

    /// <summary>The point times a power of two, and its height along each row.</summary>
    private readonly Row _scaled;
    private readonly Ptr<Compensated> _heights;
    private double _unit;

    public Target(ref Run run, long rowCount, long dimension)
    {
        _coordinates = run.Options.Target;
        _scaled = Exists ? run.TakeRow(dimension) : default;
        _heights = Exists ? run.Take<Compensated>(rowCount) : default;
    }

    public readonly bool Exists => _coordinates.Exists;

    public readonly double this[long j] => Exists ? _coordinates[j] : 0;

    [MethodImpl(AggressiveInlining)]
    public readonly Lane At(long first, long dimension) => Unpadded.Read(_coordinates, first, dimension, 0);

    public static double Bytes(double count, double rowBytes) => (16 * count) + rowBytes + Arena.Alignment;

    public void Survey(ref Run run, long dimension)
    {
        if (Exists && Checks.Numbers(ref run, _coordinates, dimension, "target"))
        {
            _scaled.Read(Points.Of(_coordinates, 1, dimension, dimension), 0, 0, dimension, 1);
            _unit = Thresholds.UnitFor(_scaled.Largest());
            _scaled.Set(_scaled, _unit);
            Length = _scaled.Norm() / _unit;
        }
    }

    /// <summary>The rows' lengths must be known.</summary>
    public readonly void Measure(ref Run run, in Constraints constraints) =>
        constraints.MeasureExactly(ref run, _scaled, _heights);

    /// <summary>The height along a row that has been measured, in a unit that is a power of two.</summary>
    public readonly Compensated Height(long row, double unit)
    {
        double factor = Length > 0 ? 1 / (_unit * unit) : 0;
        return new Compensated(_heights[row].High * factor, _heights[row].Low * factor);
    }
}
