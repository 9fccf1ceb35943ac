using MinNorm.Shapes;

namespace MinNorm.Methods.Epa;

/// <summary>The point of a surface at which the depth is attained, as weights on the corners of a triangle.</summary>
internal readonly unsafe struct Witness
{
    /// <summary>The distance from the weighted sum to the point that it should be.</summary>
    public readonly double Miss;

    private readonly int _triangle;
    private readonly Vec3 _weights;

    /// <summary>The shares are in proportion to the weights.</summary>
    [MethodImpl(AggressiveInlining)]
    private Witness(in Surface surface, int triangle, Vec3 shares, Vec3 target)
    {
        shares = new Vec3(double.MaxNative(shares.X, 0), double.MaxNative(shares.Y, 0), double.MaxNative(shares.Z, 0));
        double total = shares.X + shares.Y + shares.Z;
        _triangle = triangle;
        _weights = total > 0 ? shares * (1 / total) : new Vec3(1, 0, 0);
        Vec3 apart = target
            .Plus(surface.Point(surface[triangle], 0), -_weights.X)
            .Plus(surface.Point(surface[triangle], 1), -_weights.Y)
            .Plus(surface.Point(surface[triangle], 2), -_weights.Z);
        Miss = Math.Sqrt(apart.Dot(apart));
    }

    /// <summary>The foot of the final triangle's plane, which may lie in another triangle of the same facet.</summary>
    public static Witness Of(in DepthSearch search)
    {
        ref readonly Surface surface = ref search.Surface;
        ref readonly Triangle final = ref surface[search.Final];
        Vec3 foot = final.Normal * surface.Level(search.Final);
        Vec3 a = surface.Point(final, 0) - foot;
        Vec3 b = surface.Point(final, 1) - foot;
        Vec3 c = surface.Point(final, 2) - foot;
        Vec3 areas = new(final.Normal.Dot(b.Cross(c)), final.Normal.Dot(c.Cross(a)), final.Normal.Dot(a.Cross(b)));
        Witness witness = new(surface, search.Final, areas, foot);
        return witness.Miss <= search.Rounding / 8
            ? witness
            : Walk(surface, search.Final, final.Normal * search.Scale, foot);
    }

    /// <summary>
    /// Walks to the triangle that the ray from the origin through a far point leaves by. The ray leaves after the ball of
    /// the least level and before the final plane, which meet at the foot to rounding. The volumes are exact, so the
    /// thinnest triangle gets its right weights.
    /// </summary>
    [MethodImpl(NoInlining)]
    private static Witness Walk(in Surface surface, int triangle, Vec3 far, Vec3 foot)
    {
        for (int steps = 0; ; steps++)
        {
            ref readonly Triangle at = ref surface[triangle];
            Vec3 volumes = new(
                surface.Grid.Volume(default, surface.Point(at, 1), surface.Point(at, 2), far),
                surface.Grid.Volume(default, surface.Point(at, 2), surface.Point(at, 0), far),
                surface.Grid.Volume(default, surface.Point(at, 0), surface.Point(at, 1), far)
            );
            int exit =
                volumes.X < 0 ? 1
                : volumes.Y < 0 ? 2
                : volumes.Z < 0 ? 0
                : -1;
            if (exit < 0 || steps == surface.Count)
            {
                return new Witness(surface, triangle, volumes, foot);
            }

            triangle = Edge.Triangle(at.Across[exit]);
        }
    }

    /// <summary>Writes the points. The length is the inverse of the unit.</summary>
    public void Publish(in Surface surface, Vec3 direction, double length, long dimension, ref Result result)
    {
        ref Corner a = ref surface.Corners[surface[_triangle].Corners[0]];
        ref Corner b = ref surface.Corners[surface[_triangle].Corners[1]];
        ref Corner c = ref surface.Corners[surface[_triangle].Corners[2]];
        Vec3 point = (a.Point * _weights.X).Plus(b.Point, _weights.Y).Plus(c.Point, _weights.Z);
        Vec3 pointP = (a.PointP * _weights.X).Plus(b.PointP, _weights.Y).Plus(c.PointP, _weights.Z);
        Vec3 pointQ = pointP - point;
        (point * length).Write(result.Point, dimension);
        (pointP * length).Write(result.PointP, dimension);
        (pointQ * length).Write(result.PointQ, dimension);
        result.Offset = (direction.Dot(pointP) + direction.Dot(pointQ)) / 2 * length;
    }

    [MethodImpl(AggressiveInlining)]
    public void List(in DepthSearch search, RowNames rowsP, RowNames rowsQ, ref Result result)
    {
        ref readonly Triangle triangle = ref search.Surface[_triangle];
        ref Corner a = ref search.Surface.Corners[triangle.Corners[0]];
        ref Corner b = ref search.Surface.Corners[triangle.Corners[1]];
        ref Corner c = ref search.Surface.Corners[triangle.Corners[2]];
        List(rowsP, a.RowP, b.RowP, c.RowP, search.Dimension, ref result.SupportP);
        List(rowsQ, a.RowQ, b.RowQ, c.RowQ, search.Dimension, ref result.SupportQ);
    }

    /// <summary>Lists each row once. On a line all three are at one end to rounding, so two always do.</summary>
    [MethodImpl(AggressiveInlining)]
    private void List(RowNames rows, long first, long second, long third, long dimension, ref Support support)
    {
        support.Count = 0;
        if (!rows.Exist)
        {
            return;
        }

        first = rows.WithoutPadding(first);
        second = rows.WithoutPadding(second);
        third = rows.WithoutPadding(third);
        bool thirdIsFirst = third == first || dimension == 1;
        double ofThird = thirdIsFirst | (third == second) ? 0 : _weights.Z;
        double ofSecond = _weights.Y + (!thirdIsFirst & (third == second) ? _weights.Z : 0);
        double ofFirst = _weights.X + (thirdIsFirst ? _weights.Z : 0) + (second == first ? ofSecond : 0);

        AddIfAny(first, ofFirst, ref support);
        AddIfAny(second, second == first ? 0 : ofSecond, ref support);
        AddIfAny(third, ofThird, ref support);
        rows.Rename(support);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddIfAny(long row, double weight, ref Support support)
    {
        if (weight > 0)
        {
            support.Add(row, weight);
        }
    }
}
