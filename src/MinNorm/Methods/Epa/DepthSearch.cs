using MinNorm.Shapes;

namespace MinNorm.Methods.Epa;

/// <summary>
/// The penetration depth, by the expanding polytope algorithm: push out the nearest triangle of a <see cref="Surface"/>
/// until P − Q ends there too. Every direction that is tried bounds the depth from above, and the surface bounds it
/// from below. In fewer than three dimensions P − Q is drawn out into a prism, whose ends are further than any side.
/// </summary>
internal struct DepthSearch
{
    /// <summary>Corners that fit the stack. A shallow overlap takes about ten.</summary>
    public const int FirstCapacity = 48;

    /// <summary>The most corners: some 200 MB. Only round shapes with a common centre come near it.</summary>
    public const int MostCorners = FirstCapacity << 14;

    /// <summary>Roundings in a corner or in a support point's height; a pose's are included.</summary>
    private const int CornerRoundings = 32;

    /// <summary>Multiplications that a step counts as, towards the next poll.</summary>
    private const int StepCharge = 1024;

    public Surface Surface;

    /// <summary>The direction, out of P − Q, along which it ends soonest; and where.</summary>
    public Vec3 Outward;
    public double Extent;

    /// <summary>The surface's least level.</summary>
    public double Level;

    /// <summary>The nearest triangle, if the surface ends there too; otherwise -1.</summary>
    public int Final;
    public double FinalExtent;

    public long Steps;

    /// <summary>A proved depth at which to stop.</summary>
    public double Goal;

    private readonly long _dimension;
    private readonly double _reach;
    private readonly double _scale;
    private readonly double _unit;

    /// <summary>
    /// The most by which a level is off. A prism's corners are up to three times as long as the reach.
    /// </summary>
    private readonly double _margin;

    /// <summary>The reach is the sum of the two hulls' greatest lengths, and the scale the greater one.</summary>
    [MethodImpl(AggressiveInlining)]
    public DepthSearch(Ptr<byte> memory, long dimension, double reach, double scale, double unit)
    {
        _dimension = dimension;
        _reach = reach;
        _scale = scale;
        _unit = unit;
        _margin = Surface.LevelRoundings * Thresholds.Roundoff * reach * (dimension < 3 ? 3 : 1);
        Extent = double.PositiveInfinity;
        Level = double.NegativeInfinity;
        Goal = double.PositiveInfinity;
        Final = -1;
        Surface = new Surface(memory, FirstCapacity, reach);
    }

    public readonly long Dimension => _dimension;

    public readonly double Scale => _scale;

    public readonly double Unit => _unit;

    public readonly double Rounding => (CornerRoundings * Thresholds.Roundoff * _reach) + _margin;

    /// <summary>At most the signed distance.</summary>
    public readonly double Lower => -Extent - Rounding;

    /// <summary>At least the signed distance, if the surface proves an overlap; otherwise infinite.</summary>
    public readonly double Upper
    {
        [MethodImpl(AggressiveInlining)]
        get => Level > Rounding ? Rounding - Level : double.PositiveInfinity;
    }

    /// <summary>P − Q ends so near to the origin that its depth is lost in the bounds' rounding.</summary>
    public readonly bool IsShallow => Extent <= 3 * Thresholds.Negligible * _scale;

    /// <summary>
    /// Writes the corners of a tetrahedron that is wide along three directions in turn, unless P − Q is shallow.
    /// </summary>
    public void FindTetrahedron<TP, TQ>(ref Run run, ref MinkowskiDifference<TP, TQ> shapes)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Ptr<Corner> corners = Surface.Corners;
        Probe(ref run, ref shapes, new Vec3(1, 0, 0), out corners[0]);
        Probe(ref run, ref shapes, new Vec3(-1, 0, 0), out corners[1]);
        Vec3 origin = corners[0].Point;
        Vec3 edge = corners[1].Point - origin;
        for (int i = 2; i < 4 && !IsShallow && !run.Cancelled; i++)
        {
            Vec3 across =
                i == 2 ? new Vec3(-edge.Y, edge.X, 0) : Surface.Grid.Normal(origin, corners[1].Point, corners[2].Point);
            across *= 1 / Math.Sqrt(across.Dot(across));
            Probe(ref run, ref shapes, across, out corners[i]);
            Probe(ref run, ref shapes, across * -1, out Corner opposite);
            corners[i] =
                across.Dot(corners[i].Point - origin) >= across.Dot(origin - opposite.Point) ? corners[i] : opposite;
        }
    }

    /// <summary>
    /// Grows the tetrahedron until its nearest triangle is final or the caller has enough. Returns the status to give
    /// if the bounds prove no better one. <paramref name="known"/> is an upper bound from elsewhere.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Status Expand<TP, TQ>(
        ref Run run,
        in Options options,
        ref MinkowskiDifference<TP, TQ> shapes,
        double known,
        int mostCorners
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        if (!Surface.TryStart())
        {
            return Status.PrecisionLimit;
        }

        while (TryMakeRoom(ref run, mostCorners))
        {
            Outcome outcome = Step(ref run, options, ref shapes, known, levelIsUnproved: false);
            if (!outcome.FallsBack)
            {
                return outcome.Status;
            }
        }

        return Status.MemoryLimit;
    }

    [MethodImpl(AggressiveInlining)]
    public bool TryMakeRoom(ref Run run, int mostCorners) =>
        Surface.CornerCount < Surface.Capacity || (Surface.Capacity < mostCorners && Surface.TryDouble(ref run.Arena));

    /// <summary>
    /// Pushes out the nearest triangle. It falls back to its caller's loop, or ends the search as <see cref="Expand"/>
    /// does.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Outcome Step<TP, TQ>(
        ref Run run,
        in Options options,
        ref MinkowskiDifference<TP, TQ> shapes,
        double known,
        bool levelIsUnproved
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        int nearest = Surface.Nearest();
        Vec3 normal = Surface[nearest].Normal;
        ref Corner corner = ref Surface.Corners[Surface.CornerCount];
        Level = Surface.Level(nearest);
        if (!MinkowskiDifference<TP, TQ>.IsPolytope && Level - Rounding >= Goal)
        {
            return Status.Optimal;
        }

        double extent = Probe(ref run, ref shapes, normal, out corner);
        if (run.Cancelled)
        {
            return Status.Cancelled;
        }

        if (normal.Dot(corner.Point) <= Level + Slack(options))
        {
            Final = nearest;
            FinalExtent = extent;
            return Status.PrecisionLimit;
        }

        if (IsShallow || (!levelIsUnproved && new Bounds(Lower, Math.Min(Upper, known)).SettleCutoff(options, _unit)))
        {
            return Status.PrecisionLimit;
        }

        if (run.Iterations + Steps >= run.Limit)
        {
            return Status.IterationLimit;
        }

        Steps++;
        run.Charge(StepCharge);
        Surface.Grow(nearest, out _, out _);
        return Outcome.FallBack;
    }

    /// <summary>Goes back to the first tetrahedron. The best direction stays.</summary>
    public void Restart()
    {
        Surface.Restart();
        Level = double.NegativeInfinity;
        Final = -1;
    }

    /// <summary>Keeps a unit direction if P − Q ends sooner along it.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Note(Vec3 outward, double extent)
    {
        if (extent < Extent)
        {
            Extent = extent;
            Outward = outward;
        }
    }

    /// <summary>
    /// How far P − Q may reach beyond a final triangle. A corner that is higher is above it in exact arithmetic too. Half
    /// of the caller's tolerance counts, once the surface holds the origin and so proves an overlap.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly double Slack(in Options options) =>
        double.MaxNative(4 * _margin, Level > Rounding ? (options.Tol * _scale / 2) - (2 * Rounding) : 0);

    [MethodImpl(AggressiveInlining)]
    private double Probe<TP, TQ>(ref Run run, ref MinkowskiDifference<TP, TQ> shapes, Vec3 direction, out Corner corner)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Vec3 own = _dimension == 3 ? direction : WithinSpace(direction);
        Vec3 against = own * -1;
        Direction3 inwards = new(new Vec3Lanes(against), against.AsQuad());
        shapes.Lowest(inwards, out SupportPoint p, out SupportPoint q);
        Vec3 point = shapes.Locate(p, q, out _, out Quad pointP).Point;
        corner = new Corner
        {
            Point = point,
            PointP = Vec3.Of(pointP),
            RowP = p.Row,
            RowQ = q.Row,
        };
        double extent = -shapes.Height(inwards.Packed, p.Height, q.Height, out double blur) + blur;
        run.Passes++;
        Note(own, extent);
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
    public const int Length = 1176;

    private double _first;

    public unsafe Ptr<byte> Aligned => new((byte*)Arena.Align(Ptr<double>.At(this[0])).Address);
}
