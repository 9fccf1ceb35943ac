using MinNorm.Certificates;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Depth;

/// <summary>
/// The penetration depth, by the expanding polytope algorithm: push out the nearest triangle of a <see cref="Surface"/>
/// until P − Q ends there too. Every direction that is tried bounds the depth from above, and the surface bounds it
/// from below. In fewer than three dimensions P − Q is drawn out into a prism, whose ends are further than any side.
/// </summary>
internal struct DepthSearch
{
    /// <summary>Corners that fit the stack. A shallow overlap takes about ten.</summary>
    public const int FirstCapacity = 48;

    /// <summary>Roundings, each relative to the reach, in the height of a corner along a normal.</summary>
    private const int HeightRoundings = 8;

    /// <summary>Roundings in a corner or in a support map's height; a pose's are included.</summary>
    private const int CornerRoundings = 32;

    public Surface Surface;

    /// <summary>The direction, out of P − Q, along which it ends soonest; and where.</summary>
    public Vec3 Outward;
    public double Extent;

    /// <summary>The greatest least level that the surface has had.</summary>
    public double Level;

    /// <summary>The nearest triangle, if the surface ends there too; otherwise -1.</summary>
    public int Final;
    public double FinalExtent;

    public long Steps;

    private readonly long _dimension;
    private readonly double _reach;
    private readonly double _scale;
    private readonly double _unit;

    /// <summary>The reach is the sum of the two hulls' greatest lengths, and the scale the greater one.</summary>
    [MethodImpl(AggressiveInlining)]
    public DepthSearch(Cells<byte> memory, long dimension, double reach, double scale, double unit)
    {
        _dimension = dimension;
        _reach = reach;
        _scale = scale;
        _unit = unit;
        Extent = double.PositiveInfinity;
        Level = double.NegativeInfinity;
        Final = -1;
        Surface = new Surface(memory, FirstCapacity, Margin);
    }

    public readonly double Scale => _scale;

    public readonly double Unit => _unit;

    public readonly double Rounding => (CornerRoundings * Thresholds.Roundoff * _reach) + (2 * Margin);

    /// <summary>At most the signed distance.</summary>
    public readonly double Lower => -Extent - Rounding;

    /// <summary>At least the signed distance, if the surface proves an overlap; otherwise infinite.</summary>
    public readonly double Upper => Level > Rounding ? Rounding - Level : double.PositiveInfinity;

    /// <summary>P − Q ends so near to the origin that its depth is lost in the bounds' rounding.</summary>
    public readonly bool IsShallow => Extent <= 3 * Thresholds.Negligible * _scale;

    private readonly double Margin => HeightRoundings * Thresholds.Roundoff * _reach * (_dimension < 3 ? 4 : 1);

    /// <summary>
    /// Writes the corners of a tetrahedron that is wide along three directions in turn, unless P − Q is shallow.
    /// </summary>
    public void FindTetrahedron<TDifference>(ref Run run, in TDifference difference)
        where TDifference : struct, IDifference
    {
        Cells<Corner> corners = Surface.Corners;
        Probe(ref run, difference, new Vec3(1, 0, 0), out corners[0]);
        Probe(ref run, difference, new Vec3(-1, 0, 0), out corners[1]);
        Vec3 origin = corners[0].Point;
        Vec3 edge = corners[1].Point - origin;
        for (int i = 2; i < 4 && !IsShallow && !run.Cancelled; i++)
        {
            Vec3 across = i == 2 ? new Vec3(-edge.Y, edge.X, 0) : Surface.FineCross(edge, corners[2].Point - origin);
            across *= 1 / Math.Sqrt(across.Dot(across));
            Probe(ref run, difference, across, out corners[i]);
            Probe(ref run, difference, across * -1, out Corner opposite);
            corners[i] =
                across.Dot(corners[i].Point - origin) >= across.Dot(origin - opposite.Point) ? corners[i] : opposite;
        }
    }

    /// <summary>
    /// Grows the tetrahedron until its nearest triangle is final or the caller has enough. Returns the status to give
    /// if the bounds prove no better one. <paramref name="known"/> is an upper bound from elsewhere.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Status Expand<TDifference>(ref Run run, in TDifference difference, double known)
        where TDifference : struct, IDifference
    {
        bool hasCutoff = run.Options.UseCutoff != 0;
        for (bool isSound = Surface.TryStart(); isSound; isSound = Surface.TryGrow())
        {
            if (Surface.IsFull && !Surface.TryDouble(ref run.Arena))
            {
                return Status.MemoryLimit;
            }

            int nearest = Surface.Nearest();
            Vec3 normal = Surface.Normal(nearest);
            double level = Surface.Level(nearest);
            ref Corner corner = ref Surface.Corners[Surface.CornerCount];
            Level = double.MaxNative(Level, level);
            double extent = Probe(ref run, difference, normal, out corner);
            if (run.Cancelled)
            {
                return Status.Cancelled;
            }

            // Half of the caller's tolerance is left for the rounding of the bounds.
            if (normal.Dot(corner.Point) <= level + double.MaxNative(8 * Margin, run.Options.Tol * _scale / 2))
            {
                Final = nearest;
                FinalExtent = extent;
                return Status.PrecisionLimit;
            }

            if (
                IsShallow
                || (
                    hasCutoff
                    && Bounds.Cut(run.Options, Lower / _unit, Math.Min(Upper, known) / _unit, default) != default
                )
            )
            {
                return Status.PrecisionLimit;
            }

            if (run.Iterations + Steps >= run.Limit)
            {
                return Status.IterationLimit;
            }

            Steps++;
            run.Charge(4 * Surface.Count);
        }

        return Status.PrecisionLimit;
    }

    [MethodImpl(AggressiveInlining)]
    private double Probe<TDifference>(ref Run run, in TDifference difference, Vec3 direction, out Corner corner)
        where TDifference : struct, IDifference
    {
        Vec3 own = _dimension == 3 ? direction : WithinSpace(direction);
        double extent = difference.Farthest(ref run, own, out corner);
        run.Passes++;
        if (extent < Extent)
        {
            Extent = extent;
            Outward = own;
        }

        if (_dimension < 3)
        {
            double end = 2 * _reach;
            corner.Point = new Vec3(
                corner.Point.X,
                _dimension == 2 ? corner.Point.Y : Math.CopySign(end, direction.Y),
                Math.CopySign(end, direction.Z)
            );
        }

        return extent;
    }

    /// <summary>
    /// The unit vector along a direction's part in the hulls' own dimensions; any one if it has none.
    /// </summary>
    public readonly Vec3 WithinSpace(Vec3 direction)
    {
        Vec3 part = new(direction.X, _dimension > 1 ? direction.Y : 0, _dimension > 2 ? direction.Z : 0);
        double length = Math.Sqrt(part.Dot(part));
        return length > Thresholds.Underflow ? part * (1 / length) : new Vec3(1, 0, 0);
    }
}

/// <summary>Stack memory for a surface of the first capacity.</summary>
[InlineArray(Length)]
internal struct SurfaceStorage
{
    /// <summary>
    /// In doubles: <see cref="Surface.Bytes"/> of <see cref="DepthSearch.FirstCapacity"/>, and room to align.
    /// </summary>
    public const int Length = 1750;

    private double _first;

    public unsafe Cells<byte> Aligned => new((byte*)Arena.Align(Cells<double>.At(this[0])).Address);
}
