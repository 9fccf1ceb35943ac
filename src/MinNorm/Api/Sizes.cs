namespace MinNorm;

/// <summary>The lengths of the arrays of one problem's answer.</summary>
/// <param name="Point">The point and the direction.</param>
/// <param name="Closest">The two closest points.</param>
/// <param name="SupportP">The most rows of the first set.</param>
/// <param name="SupportQ">The most rows of the second set.</param>
/// <param name="Multipliers">The multipliers, and their remainders.</param>
internal readonly record struct Sizes(
    int Point,
    int Closest = 0,
    int SupportP = 0,
    int SupportQ = 0,
    int Multipliers = 0
)
{
    public static Sizes Of(in PointSet points) => new(points.Dimension, SupportP: Room(points));

    [MethodImpl(AggressiveInlining)]
    public static Sizes Of(in PointSet p, in PointSet q) =>
        new(p.Dimension, p.Dimension, Room(p), (int)Math.Min(q.Count, p.Dimension + 1L));

    public static Sizes Of(in ConstraintSet set) =>
        new(Math.Max(set.Dimension, 0), Multipliers: checked(set.A.Count + set.AEq.Count + Math.Max(set.Dimension, 0)));

    public static Sizes OfRows(in PointSet rows) => new(0, SupportP: Math.Max(rows.Count, 1));

    public static Sizes Of(Scene scene) =>
        new(scene.Dimension, scene.Dimension, scene.Dimension + 1, scene.Dimension + 1);

    public static Sizes OfOracle(int dimension) => new(Math.Max(dimension, 0), SupportP: Math.Max(dimension, 0) + 1);

    [MethodImpl(AggressiveInlining)]
    public static int Room(in PointSet points) => (int)Math.Min(points.Count, points.Dimension + 1L);

    public static int Rays(in PointSet origins, in PointSet motions) =>
        origins.Count == 1 ? motions.Count : origins.Count;

    /// <summary>The kind of call that a workspace is sized for.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Problem Kind(Problem ofHulls, bool hasPrimitive) => hasPrimitive ? Problem.Shapes : ofHulls;

    public static int Dimension(ReadOnlySpan<Shape> shapes)
    {
        int dimension = 0;
        foreach (ref readonly Shape shape in shapes)
        {
            dimension = Math.Max(dimension, shape.Dimension);
        }

        return dimension;
    }

    public Solution Allocate() =>
        new()
        {
            Point = Array<double>(Point),
            Direction = Array<double>(Point),
            PointP = Array<double>(Closest),
            PointQ = Array<double>(Closest),
            SupportP = Array<long>(SupportP),
            WeightsP = Array<double>(SupportP),
            SupportQ = Array<long>(SupportQ),
            WeightsQ = Array<double>(SupportQ),
            Multipliers = Array<double>(Multipliers),
            MultiplierRemainders = Array<double>(Multipliers),
        };

    private static T[] Array<T>(int length) => length == 0 ? [] : new T[length];
}
