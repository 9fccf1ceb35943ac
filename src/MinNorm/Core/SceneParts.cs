namespace MinNorm.Core;

/// <summary>
/// What a scene is made of, in two or three dimensions. Its shapes are numbered through the moving ones and then the
/// fixed ones. Each moving shape is tested against every other shape, but for the ignored pairs.
/// </summary>
internal struct SceneParts
{
    /// <summary>The size of this struct as the caller compiled it.</summary>
    public nuint Size;

    /// <summary>Points or prepared shapes. Their poses come with each query.</summary>
    [ReadOnly]
    public Ptr<Points> MovingShapes;

    /// <summary>Their number, which is at least one.</summary>
    public long MovingCount;

    /// <summary>Points or prepared shapes, each with its pose.</summary>
    [ReadOnly]
    public Ptr<Points> FixedShapes;

    /// <summary>Their number.</summary>
    public long FixedCount;

    /// <summary>Two shape numbers per pair, in either order.</summary>
    [ReadOnly]
    public Ptr<long> Ignored;

    /// <summary>The number of those pairs.</summary>
    public long IgnoredCount;

    public readonly long Count => MovingCount + FixedCount;

    public readonly ref readonly Points this[long shape] =>
        ref shape < MovingCount ? ref MovingShapes[shape] : ref FixedShapes[shape - MovingCount];
}
