namespace MinNorm.Shapes;

/// <summary>
/// A convex shape in up to three dimensions, as GJK and the search for a depth see it: a lowest point along any
/// direction. Lengths are times the problem's unit.
/// </summary>
internal interface IShape
{
    /// <summary>A row names one point, so that a search which meets it again has ended.</summary>
    static abstract bool IsPolytope { get; }

    /// <summary>A pose has moved it. Only then has it an origin, and its points come with their coordinates side by side.</summary>
    static abstract bool IsPosed { get; }

    /// <summary>A point near the middle, and at least the length of any point.</summary>
    Quad Centre { get; }

    double Scale { get; }

    /// <summary>The point from which heights are measured, so that a far place does not blur them.</summary>
    Quad Origin { get; }

    /// <summary>The relative error of a height, beyond that of its sum.</summary>
    double Blur { get; }

    /// <summary>The rows that a result's support may list. A shape need have none.</summary>
    RowNames Rows { get; }

    /// <summary>Finds the lowest point. Its coordinates may wait for <see cref="Locate"/>.</summary>
    SupportPoint Lowest(Direction3 direction);

    /// <summary>
    /// Fills those in. With both searches started before either point is fetched, GJK is a tenth quicker.
    /// </summary>
    SupportPoint Locate(SupportPoint found);

    /// <summary>The point of a row that a warm start remembers, if there is one.</summary>
    bool TryGetVertex(int row, out Vec3Quad vertex);
}

/// <summary>
/// A shape's lowest point along a direction, as the field calls it. A result's "support" is something else: the
/// rows that have weights.
/// </summary>
internal readonly struct SupportPoint(Vec3Quad point, Quad packed, double height, long row)
{
    /// <summary>The point in both layouts. The compiler drops the one that is not read.</summary>
    public readonly Vec3Quad Point = point;
    public readonly Quad Packed = packed;
    public readonly double Height = height;
    public readonly long Row = row;

    [MethodImpl(AggressiveInlining)]
    public SupportPoint(Vec3Quad point, double height, long row)
        : this(point, point.Packed, height, row) { }

    [MethodImpl(AggressiveInlining)]
    public SupportPoint(double height, long row)
        : this(default, default, height, row) { }

    [MethodImpl(AggressiveInlining)]
    public SupportPoint(Quad packed, double height, long row)
        : this(new Vec3Quad(packed), packed, height, row) { }
}

/// <summary>A direction in both layouts that shapes read. The compiler drops the one that is not.</summary>
internal readonly struct Direction3(Vec3Lanes spread, Quad packed)
{
    /// <summary>Each coordinate in all lanes.</summary>
    public readonly Vec3Lanes Spread = spread;

    /// <summary>The coordinates side by side, and a zero.</summary>
    public readonly Quad Packed = packed;

    [MethodImpl(AggressiveInlining)]
    public Direction3(Vec3Lanes spread)
        : this(spread, new Vec3Quad(spread).Packed) { }

    [MethodImpl(AggressiveInlining)]
    public Direction3(Quad packed)
        : this(new Vec3Lanes(Vec3.Of(packed)), packed) { }

    [MethodImpl(AggressiveInlining)]
    public static Direction3 operator -(Direction3 direction) =>
        new(new Vec3Lanes(-direction.Spread.X, -direction.Spread.Y, -direction.Spread.Z), -direction.Packed);
}

/// <summary>The one point from which a single hull's distance is measured.</summary>
internal readonly struct OriginPoint : IShape
{
    public static bool IsPolytope => true;

    public static bool IsPosed => false;

    public Quad Centre => default;

    public double Scale => 0;

    public Quad Origin => default;

    public double Blur => 0;

    public RowNames Rows => default;

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Lowest(Direction3 direction) => default;

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Locate(SupportPoint found) => found;

    [MethodImpl(AggressiveInlining)]
    public bool TryGetVertex(int row, out Vec3Quad vertex)
    {
        vertex = default;
        return row == 0;
    }
}
